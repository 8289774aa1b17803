import bz2
import gzip
import io
import lzma
import tracemalloc
import zipfile

import pytest

from hiddenstate.series.reading import read_series
from hiddenstate.series.source import unpacking

TEXT = b"t,x\n1,2.5\n2,1.5\n"


def zipped(content, names=("x.csv",)):
    held = io.BytesIO()
    with zipfile.ZipFile(held, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, content)
    return held.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, zipped]


def peak_of(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("pack", PACKERS)
def test_a_compressed_file_is_read_whole_or_refused(read, pack):
    assert list(read(pack(TEXT)).series) == [2.5, 1.5]
    with pytest.raises(ValueError, match="damaged"):
        read(pack(TEXT)[:-9])


def test_an_archive_of_several_files_is_refused(read):
    with pytest.raises(ValueError, match="holds 2 files"):
        read(zipped(TEXT, ["a.csv", "b.csv"]))


def test_memory_follows_the_file(read):
    read(TEXT)
    assert peak_of(lambda: read(TEXT)) < 1e6


def test_a_file_beyond_the_limit_is_not_opened(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(unpacking.MAX_BYTES + 1)
    with pytest.raises(ValueError, match="limit"):
        read_series(tmp_path / "huge.csv")


@pytest.mark.parametrize("pack", [bytes, *PACKERS])
@pytest.mark.parametrize("limit", ["MAX_ROWS", "MAX_BYTES"])
def test_the_limits_hold_for_the_unpacked_size(read, monkeypatch, pack, limit):
    monkeypatch.setattr(unpacking, limit, 900)
    with pytest.raises(ValueError, match="limit"):
        read(pack(b"1\n" * 1000))


@pytest.mark.parametrize("line", [b"1\n", b"11"])
def test_what_unpacks_beyond_the_limits_is_never_held(read, line):
    packed = gzip.compress(line * 500_000) * 3000

    def refuse():
        with pytest.raises(ValueError, match="limit"):
            read(packed)

    assert peak_of(refuse) < 3e7
