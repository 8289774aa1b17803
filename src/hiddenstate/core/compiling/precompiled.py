"""Start numba's cache from the code that was compiled when the package was built.

The names of the files hold the fingerprint of their sources and the version of Python. numba itself
passes over code from another version of numba, or for another processor.
"""

from contextlib import suppress
from functools import cache
from pathlib import Path

from hiddenstate.files import atomic

_FOLDER = Path(__file__).parents[2] / "precompiled"


def copy_precompiled(kernel: str, cache_folder: Path) -> None:
    """`kernel` is how the names of its files begin. What numba has cached there already stays."""
    for index in _indexes():
        if index.name.startswith(kernel) and not (cache_folder / index.name).exists():
            with suppress(OSError):
                # The index goes last, so that no other process finds it without its code.
                for file in [*_FOLDER.glob(f"{index.stem}.*.nbc"), index]:
                    with atomic(cache_folder / file.name) as draft:
                        draft.write_bytes(file.read_bytes())


@cache
def _indexes() -> list[Path]:
    return list(_FOLDER.glob("*.nbi"))
