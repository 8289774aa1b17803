"""Which files and libraries a job depends on. Snakemake does not follow imports by itself."""

import ast
from collections.abc import Iterable
from functools import cache
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from hiddenstate.replication.engine.published import PACKAGE

_PAPERS = PACKAGE / "replication/papers"
# Where a package is installed under another name than it is imported by.
_DISTRIBUTIONS = {"yaml": "pyyaml", "dateutil": "python-dateutil", "PIL": "pillow"}


def of_modules(*modules: str) -> list[str]:
    """The files of these modules of hiddenstate, and of all that they import from it."""
    return imported_by(*_files(f"hiddenstate.{module}" for module in modules))


def of_paper(paper: str) -> list[str]:
    folder = _PAPERS / paper
    return [*imported_by(*folder.rglob("*.py")), *map(str, folder.glob("inventory.yaml"))]


def imported_by(*scripts: Path) -> list[str]:
    reached, waiting = set(), list(scripts)
    while waiting:
        path = waiting.pop()
        if path not in reached:
            reached.add(path)
            waiting += _files(_imports(path))
    if PACKAGE / "datasets.py" in reached:
        reached.update(data_files())
    return sorted(map(str, reached))


def data_files() -> list[Path]:
    return sorted(path for path in (PACKAGE / "data").iterdir() if path.is_file())


def libraries_of(files: Iterable[str]) -> str:
    """The installed versions of what these files import from beyond hiddenstate."""
    modules = [name for file in files if file.endswith(".py") for name in _imports(Path(file))]
    return versions({module.partition(".")[0] for module in modules} - {"hiddenstate"})


def versions(packages: Iterable[str]) -> str:
    """Of these packages and of all that they require. The standard library's have none."""
    by_name: dict[str, str] = {}
    waiting = [_DISTRIBUTIONS.get(package, package) for package in packages]
    while waiting:
        name = canonicalize_name(waiting.pop())
        if name not in by_name and (installed := _installed(name)):
            by_name[name], required = installed
            waiting += required
    return " ".join(f"{name}=={version}" for name, version in sorted(by_name.items()))


@cache
def _installed(name: str) -> tuple[str, list[str]] | None:
    try:
        distribution = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return None
    requirements = [
        Requirement(line) for line in distribution.requires or () if "extra" not in line
    ]
    needed = [
        requirement.name
        for requirement in requirements
        if not requirement.marker or requirement.marker.evaluate()
    ]
    return distribution.version, needed


@cache
def _imports(path: Path) -> list[str]:
    modules = []
    waiting: list[ast.AST] = [ast.parse(path.read_text(encoding="utf-8"))]
    while waiting:
        node = waiting.pop()
        if isinstance(node, ast.Import):
            modules += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom) and node.module:
            modules += [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
        else:
            # An import is a statement, so no expression can hold one.
            waiting += [
                child for child in ast.iter_child_nodes(node) if not isinstance(child, ast.expr)
            ]
    return modules


def _files(modules: Iterable[str]) -> list[Path]:
    return [path for module in modules if (path := file_of(module))]


@cache
def file_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != "hiddenstate":
        return None
    base = PACKAGE.joinpath(*parts)
    candidates = [base / "__init__.py", *([base.with_suffix(".py")] if parts else [])]
    # On a file system that ignores case, a class Fit must not be taken for the module fit.py.
    return next((path for path in candidates if module.islower() and path.is_file()), None)
