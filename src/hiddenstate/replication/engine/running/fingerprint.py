"""What a paper's paths and measurements depend on, so that no other change draws them again."""

import ast
import hashlib
import json
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.running import sources
from hiddenstate.replication.engine.running.reach import Reached, reach

_ENGINE = [
    "hiddenstate.replication.engine.stages.Stages",
    "hiddenstate.replication.engine.storage",
]
_ALL_KEYS = "<all keys>"


class Fingerprint(NamedTuple):
    config: str  # JSON: the seed, and those of the paper's settings that are read
    code: str
    libraries: str


def of_measurements(paper: str, seed: int, settings: dict[str, Any]) -> Fingerprint:
    own = f"hiddenstate.replication.papers.{paper}.settings.Settings"
    reached = reach([*_ENGINE, own, *catalogue(paper).measuring_names])
    code = hashlib.sha256(reached.text().encode())
    if "hiddenstate.datasets" in reached.statements:
        for path in sources.data_files():
            code.update(path.read_bytes())
    read = {key: settings[key] for key in keys_read(reached, settings)}
    config = json.dumps({"seed": seed, "settings": read})
    return Fingerprint(config, code.hexdigest()[:16], sources.versions(reached.outside))


def keys_read(reached: Reached, keys: Iterable[str]) -> list[str]:
    """Those that the code spells out, or all if it anywhere takes the settings as a whole."""
    statements = [statement for group in reached.statements.values() for statement in group]
    words = {"batches"}.union(*map(_words_in, statements))
    return [key for key in keys if key in words or _ALL_KEYS in words]


@cache
def _words_in(statement: ast.stmt) -> set[str]:
    words, waiting = set(), list[ast.AST]([statement])
    while waiting:
        node = waiting.pop()
        if _takes_all_settings(node):
            words.add(_ALL_KEYS)
        elif isinstance(node, ast.Attribute):
            words.add(node.attr)
        elif isinstance(node, ast.Constant):
            words.add(str(node.value))
        if not _is_validator(node):
            waiting += ast.iter_child_nodes(node)
    return words


def _is_validator(node: ast.AST) -> bool:
    """It reads a key only to refuse a bad value."""
    decorators = node.decorator_list if isinstance(node, ast.FunctionDef) else []
    return "model_validator" in "".join(map(ast.unparse, decorators))


def _takes_all_settings(node: ast.AST) -> bool:
    if isinstance(node, ast.Attribute):
        return node.attr.startswith(("model_dump", "__dict__")) and _is_settings(node.value)
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("getattr", "vars", "dict"):
        return any(map(_is_settings, node.args[:1]))
    return False


def _is_settings(node: ast.expr) -> bool:
    return getattr(node, "id", getattr(node, "attr", "")).endswith("settings")
