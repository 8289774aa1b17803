"""Key numba's cache on every source that a kernel can compile.

numba watches only the file of the function that it compiled. A kernel also holds the functions and
constants that it takes from other files, so after an upgrade or an edit it would run the old code.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import CacheImpl

from hiddenstate.core.compiling.precompiled import copy_precompiled

_PACKAGE = Path(__file__).parents[2]
# Parsing each file would slow every start. The linter allows no relative imports.
_IMPORT = re.compile(
    r"^\s*(?:from (hiddenstate[\w.]*) import (\([^)]*\)|.*)|import (hiddenstate[\w.]*))", re.M
)


def watch_imported_sources() -> None:
    """Call before a kernel is defined. Functions outside this package are left to numba."""
    if _Locator not in CacheImpl._locator_classes:
        CacheImpl._locator_classes.insert(0, _Locator)


@cache
def fingerprint(file: Path) -> str:
    """Of a file of this package, and of all that it imports from the package, at any remove."""
    reached, waiting = set(), [file]
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _imported_by(path)
    sources = "\0".join(_source(path) for path in sorted(reached))
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


@cache
def _source(path: Path) -> str:
    return path.read_text(encoding="utf-8")


@cache
def _imported_by(path: Path) -> list[Path]:
    modules = []
    for parent, names, plain in _IMPORT.findall(_source(path)):
        modules += [plain or parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))]
    return [file for module in modules for file in _files_of(module)]


def _files_of(module: str) -> Iterator[Path]:
    base = _PACKAGE.joinpath(*module.split(".")[1:])
    return filter(Path.is_file, [base / "__init__.py", base.with_suffix(".py")])


class _Locator:
    """numba's own choice of folder, with the fingerprint in the names of the cached files.

    An old index is then never opened. It could name a class that has since moved.
    """

    def __init__(self, usual: Any, function: Callable[..., Any], file: Path) -> None:
        self._usual = usual
        self._fingerprint = fingerprint(file)
        name = f"{file.stem}.{re.sub('[<>]', '', function.__qualname__)}"
        self._pattern = f"{name}-*.nb[ic]"
        copy_precompiled(f"{name}-{self.get_disambiguator()}.", Path(usual.get_cache_path()))

    @classmethod
    def from_function(cls, function: Callable[..., Any], path: str) -> "_Locator | None":
        file = Path(path)
        if not (file.is_relative_to(_PACKAGE) and file.is_file()):
            return None
        for kind in CacheImpl._locator_classes:
            if kind is not cls and (usual := kind.from_function(function, path)):
                return cls(usual, function, file)
        return None

    def get_disambiguator(self) -> str:
        return f"{self._usual.get_disambiguator()}-{self._fingerprint}"

    def get_source_stamp(self) -> str:
        """Some versions of numba would take the file's time, which an install changes."""
        return self._fingerprint

    def ensure_cache_path(self) -> None:
        """numba calls this before it saves, which is the time to drop the older versions."""
        self._usual.ensure_cache_path()
        for file in Path(self._usual.get_cache_path()).glob(self._pattern):
            if self._fingerprint not in file.name:
                with suppress(OSError):
                    file.unlink()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._usual, name)
