"""Writing a file so that readers see all of it or none."""

import errno
import os
import shutil
import stat
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic(path: str | os.PathLike[str], scratch: Path | None = None) -> Iterator[Path]:
    """A draft to write, which replaces `path` on success. It waits in `scratch`, or beside it.

    A symbolic link is followed, and a file that is replaced keeps its mode and its group.
    """
    target = Path(os.path.realpath(path))
    folder = scratch or target.parent
    for needed in (folder, target.parent):
        needed.mkdir(parents=True, exist_ok=True)
    if target.exists() and not target.is_file():
        raise OSError(f"{path} is not a regular file, so it is not replaced")
    draft = folder / f".{uuid.uuid4().hex}{Path(path).suffix}"
    try:
        if target.exists():
            # What replaces a private file must not be readable while it is written.
            draft.touch(0o600)
        yield draft
        _publish(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def _publish(draft: Path, target: Path) -> None:
    if target.exists():
        _copy_access(target.stat(), draft)
    try:
        draft.replace(target)
    except OSError as error:
        if error.errno != errno.EXDEV:
            raise
        # A rename cannot cross file systems, so a copy waits beside the target.
        with atomic(target) as nearby:
            shutil.copyfile(draft, nearby)


def _copy_access(old: os.stat_result, draft: Path) -> None:
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    # Some file systems have no modes.
    with suppress(PermissionError):
        draft.chmod(stat.S_IMODE(old.st_mode))
