"""Which source files a job depends on. Snakemake does not follow imports by itself."""

import ast
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent


def sources(*modules: str) -> list[str]:
    """The files of these modules of hiddenstate, and of all that they import from it."""
    return imported_by(*(path for module in modules for path in _files(f"hiddenstate.{module}")))


def imported_by(*scripts: Path) -> list[str]:
    found, waiting = set(), list(scripts)
    while waiting:
        path = waiting.pop()
        if path not in found:
            found.add(path)
            waiting += _imports(path)
    return sorted(map(str, found))


@cache
def _imports(path: Path) -> list[Path]:
    modules = []
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
    return [file for module in modules for file in _files(module)]


def _files(module: str) -> list[Path]:
    package, *parts = module.split(".")
    base = _PACKAGE.joinpath(*parts)
    candidates = [base / "__init__.py", *([base.with_suffix(".py")] if parts else [])]
    return [path for path in candidates if package == "hiddenstate" and path.is_file()]
