import errno
import os
import shutil
import stat
from pathlib import Path

import pytest

from hiddenstate.files import atomic


def mode_of(path):
    return stat.S_IMODE(path.stat().st_mode)


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "out" / "state.json"
    path.parent.mkdir()
    path.write_text("old")
    return path


@pytest.fixture
def far_scratch(tmp_path, monkeypatch):
    """A folder that nothing can be renamed out of, as on another file system."""
    rename = Path.replace

    def replace(source, target):
        if source.parent != target.parent:
            raise OSError(errno.EXDEV, "Invalid cross-device link")
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    return tmp_path / "scratch"


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o444])
def test_the_mode_is_kept_and_the_draft_is_private(old, mode):
    old.chmod(mode)
    with atomic(old) as draft:
        draft.write_text("new")
        assert mode_of(draft) == 0o600
    assert (old.read_text(), mode_of(old)) == ("new", mode)


def test_a_new_file_gets_the_usual_mode(old):
    with atomic(old.with_name("new.json")) as draft:
        draft.write_text("new")
    assert mode_of(old.with_name("new.json")) == mode_of(old)


def test_a_symbolic_link_is_written_through(old, tmp_path):
    link = tmp_path / "link.txt"
    link.symlink_to("out/state.json")
    with atomic(link) as draft:
        assert draft.suffix == ".txt"
        draft.write_text("new")
    assert link.is_symlink()
    assert old.read_text() == "new"


def test_only_a_regular_file_is_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="regular"), atomic(tmp_path / "pipe"):
        pass
    assert (tmp_path / "pipe").is_fifo()


def test_a_failure_loses_nothing(old):
    with pytest.raises(RuntimeError), atomic(old) as draft:
        draft.write_text("half")
        raise RuntimeError
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]


def test_scratch_on_another_file_system(old, far_scratch):
    old.chmod(0o640)
    with atomic(old, far_scratch) as draft:
        draft.write_text("new")
    assert [path.read_text() for path in old.parent.iterdir()] == ["new"]
    assert mode_of(old) == 0o640
    assert not list(far_scratch.iterdir())


def test_a_copy_that_fails_halfway_loses_nothing(old, far_scratch, monkeypatch):
    def copy_half(_, target):
        target.write_text("ha")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(shutil, "copyfile", copy_half)
    with pytest.raises(OSError, match="space"), atomic(old, far_scratch) as draft:
        draft.write_text("half")
    assert [path.read_text() for path in old.parent.iterdir()] == ["old"]
