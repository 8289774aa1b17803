"""A place for numba's compiled code when neither the install nor the home folder is writable."""

import atexit
import os
import shutil
import stat
import sys
import tempfile
from pathlib import Path


def find_a_place() -> None:
    """Call before anything is compiled. Where numba has a place of its own, it changes nothing."""
    # Windows lets a user write to their own cache folder, and has no owners to check.
    if sys.platform == "win32" or any(map(_writable, _usual_places())):
        return
    os.environ["NUMBA_CACHE_DIR"] = str(_private_folder())
    if numba := sys.modules.get("numba"):
        numba.config.reload_config()


def _usual_places() -> list[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  Path.home() raises if there is none.
    if sys.platform == "darwin":
        cache = home / "Library/Caches"
    else:
        cache = Path(os.environ.get("XDG_CACHE_HOME", home / ".cache"))
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    usual = [Path(__file__).with_name("__pycache__"), cache / "numba"]
    return [Path(chosen), *usual] if chosen else usual


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _private_folder() -> Path:
    """Cached code is run when it is loaded, so nobody else may be able to write there."""
    try:
        root = Path(tempfile.gettempdir())
    except OSError:
        root = Path("/dev/shm")  # what a read-only container has left
    folder = root / f"hiddenstate-{os.getuid()}"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        ours = stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid()
        if ours and not status.st_mode & 0o077 and _writable(folder):
            return folder
    except OSError:
        pass
    try:
        folder = Path(tempfile.mkdtemp(prefix="hiddenstate-", dir=root))
    except OSError:
        raise OSError("compiled code needs a writable folder: set NUMBA_CACHE_DIR") from None
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
