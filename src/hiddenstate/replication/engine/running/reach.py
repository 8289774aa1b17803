"""The code that some definitions can reach, found by following names from module to module.

A class counts whole. Comments, docstrings and the annotations of functions do not count, since
no result can depend on them.
"""

import ast
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

from hiddenstate.replication.engine.running.sources import file_of

# A method with this name only draws, so what it imports is no concern of a measurement.
_DRAWS = "plot"
# These decorators give a function its effect although nothing names it.
_REGISTERING = ("overload", "register", "lower", "type_callable", "typeof_impl")
_FUNCTIONS = ast.FunctionDef | ast.AsyncFunctionDef


class Reached(NamedTuple):
    statements: dict[str, list[ast.stmt]]  # by module, in the order of its file
    names: set[str]  # all that were followed, so that pointing an import elsewhere counts too
    outside: set[str]  # the packages beyond hiddenstate that they use

    def text(self) -> str:
        code = [
            f"{module} {_as_text(statement)}"
            for module in sorted(self.statements)
            for statement in self.statements[module]
        ]
        return "\n".join([*code, *sorted(self.names)])


class _Module:
    def __init__(self, name: str, source: str) -> None:
        self.name = name
        self.body = _WithoutWords().visit(ast.parse(source)).body
        self.imports: dict[str, set[str]] = defaultdict(set)
        self.definitions: dict[str, list[ast.stmt]] = defaultdict(list)
        self.effects: list[ast.stmt] = []  # they run, and count, whatever is used of the module
        for statement in self.body:
            for inner in _statements_in(statement):
                for alias, target in _imported(inner):
                    self.imports[alias].add(target)
            for defined in _defined(statement):
                self.definitions[defined].append(statement)
            if _has_effect(statement):
                self.effects.append(statement)


def reach(names: Iterable[str]) -> Reached:
    """Each name is dotted: of a definition, or of a module, which then counts whole."""
    reached: dict[_Module, set[ast.stmt]] = defaultdict(set)
    outside, seen, waiting = set(), set(), list(names)
    while waiting:
        name = waiting.pop()
        if name in seen:
            continue
        seen.add(name)
        module, attributes = _locate(name)
        if module is None:
            outside.add(name.partition(".")[0])
            continue
        if attributes:
            first, *rest = attributes
            statements = module.definitions.get(first, [])
            waiting += [".".join([target, *rest]) for target in module.imports.get(first, ())]
        else:
            statements = [
                definition for group in module.definitions.values() for definition in group
            ]
            waiting += [target for targets in module.imports.values() for target in targets]
        for statement in {*statements, *module.effects} - reached[module]:
            reached[module].add(statement)
            waiting += _names_used(module, statement)
    in_order = {
        module.name: [kept for kept in module.body if kept in chosen]
        for module, chosen in reached.items()
    }
    return Reached(in_order, seen, outside)


def _locate(name: str) -> tuple[_Module | None, list[str]]:
    """The module that a dotted name starts with, and the rest of the name."""
    parts = name.split(".")
    for length in range(len(parts), 0, -1):
        if module := _read(".".join(parts[:length])):
            return module, parts[length:]
    return None, parts


@cache
def _read(name: str) -> _Module | None:
    path = file_of(name)
    return _Module(name, path.read_text(encoding="utf-8")) if path else None


# The papers share most of their code.
_as_text = cache(ast.dump)


def _names_used(module: _Module, node: ast.AST) -> Iterator[str]:
    if isinstance(node, _FUNCTIONS) and node.name == _DRAWS:
        return
    if isinstance(node, ast.Name | ast.Attribute) and (parts := _dotted(node)):
        first, *rest = parts
        if first in module.definitions:
            yield f"{module.name}.{first}"
        # To be safe, an import inside one function is taken to serve them all.
        yield from (".".join([target, *rest]) for target in module.imports.get(first, ()))
        return
    for child in ast.iter_child_nodes(node):
        yield from _names_used(module, child)


def _dotted(node: ast.expr) -> list[str]:
    if isinstance(node, ast.Attribute):
        return (start := _dotted(node.value)) and [*start, node.attr]
    return [node.id] if isinstance(node, ast.Name) else []


def _statements_in(node: ast.AST) -> Iterator[ast.AST]:
    yield node
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield from _statements_in(child)


def _imported(node: ast.AST) -> Iterator[tuple[str, str]]:
    """Each local name that a statement imports, with what it stands for."""
    if isinstance(node, ast.Import):
        for alias in node.names:
            package = alias.name.partition(".")[0]
            yield (alias.asname, alias.name) if alias.asname else (package, package)
    elif isinstance(node, ast.ImportFrom):
        for alias in node.names:
            yield alias.asname or alias.name, f"{node.module}.{alias.name}"


def _defined(statement: ast.AST) -> list[str]:
    if isinstance(statement, _FUNCTIONS | ast.ClassDef):
        return [statement.name]
    if isinstance(statement, ast.Name):
        return [statement.id] if isinstance(statement.ctx, ast.Store) else []
    return [name for child in ast.iter_child_nodes(statement) for name in _defined(child)]


def _has_effect(statement: ast.stmt) -> bool:
    if isinstance(statement, _FUNCTIONS | ast.ClassDef):
        decorators = [
            getattr(decorator, "func", decorator) for decorator in statement.decorator_list
        ]
        return any(
            word in ast.unparse(decorator) for decorator in decorators for word in _REGISTERING
        )
    if isinstance(statement, ast.Assign):
        return any(
            isinstance(target, ast.Attribute | ast.Subscript) for target in statement.targets
        )
    if isinstance(statement, ast.If):
        return ast.unparse(statement.test) not in ("TYPE_CHECKING", "__name__ == '__main__'")
    return not isinstance(statement, ast.Import | ast.ImportFrom | ast.AnnAssign)


class _WithoutWords(ast.NodeTransformer):
    def visit_Expr(self, node: ast.Expr) -> ast.Expr | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg)

    def generic_visit(self, node: ast.AST) -> ast.AST:
        # No expression holds a docstring or an annotation, and they are most of the tree.
        return node if isinstance(node, ast.expr) else super().generic_visit(node)
