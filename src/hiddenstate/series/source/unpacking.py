"""The bytes of a file, unpacked and within the limits."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

MAX_ROWS = 30_000_000
MAX_BYTES = 1_500_000_000
# No line may be longer than a block.
_BLOCK = 1 << 22
_ZIP = b"PK\x03\x04"
_PACKED: dict[bytes, Callable[[Any], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh[1-9]1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_DAMAGE = (OSError, EOFError, RuntimeError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)


def content_of(path: Path) -> bytes:
    """Text, or a whole workbook. gzip, bzip2, xz and a zip of one file are unpacked."""
    _check_size(path.stat().st_size)
    content = path.read_bytes() if path.is_file() else _piped(path)
    try:
        content = _unpacked(content)
    except _DAMAGE:
        raise ValueError(
            "the file is a workbook or is compressed, and is damaged, cut short or protected"
        ) from None
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or protected Excel file: save it as .xlsx or CSV")
    return content


def is_workbook(content: bytes) -> bool:
    return content.startswith(_ZIP)


def _unpacked(content: bytes) -> bytes:
    if content.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(content))
        _check_size(sum(part.file_size for part in archive.infolist()))
        names = [name for name in archive.namelist() if not re.search("^__MACOSX/|/$", name)]
        if any(name.endswith(".xml") for name in names):
            return content
        if len(names) != 1:
            raise ValueError(f"the zip archive holds {len(names)} files: unpack the one to fit")
        return _measured(lambda: archive.open(names[0]))
    for mark, opener in _PACKED.items():
        if re.match(mark, content):
            return _measured(lambda: opener(io.BytesIO(content)))  # noqa: B023
    if len(content) > MAX_ROWS:
        _check_text(io.BytesIO(content))
    return content


def _measured(opener: Callable[[], IO[bytes]]) -> bytes:
    """Unpack twice, so that what is beyond the limits is refused without being held."""
    with opener() as stream:
        _check_text(stream)
    with opener() as stream:
        content = stream.read()
    if content.startswith(_ZIP):
        raise ValueError("the file is compressed twice, or is a compressed workbook: unpack it")
    return content


def _piped(path: Path) -> bytes:
    held = io.BytesIO()
    with path.open("rb") as stream:
        for block in _blocks(stream):
            held.write(block)
    return held.getvalue()


def _blocks(stream: IO[bytes]) -> Iterator[bytes]:
    size = 0
    while block := stream.read(_BLOCK):
        size += len(block)
        _check_size(size)
        yield block


def _check_text(stream: IO[bytes]) -> None:
    rows = 0
    for block in _blocks(stream):
        codes = np.frombuffer(block, np.uint8)
        ends = np.count_nonzero(codes == ord("\n")) or np.count_nonzero(codes == ord("\r"))
        if not ends and len(block) == _BLOCK:
            raise ValueError(f"a line is longer than {_BLOCK >> 20} MB, which is the limit")
        rows += int(ends)
        # The margin is for a header.
        if rows > 1.001 * MAX_ROWS:
            raise ValueError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the file holds more than {MAX_BYTES / 1e9:g} GB, which is the limit")
