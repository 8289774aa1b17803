"""A closed form is written once. That one expression is typeset, evaluated and proved.

    AR = Notation(real="a", positive="sigma P", shown={"dP": "dot(P)"}).let(A="a * sigma**2 / P")
    DECAY = AR.formula("EE M^2", "1 / (1 - A**2)")
    DECAY(a=0.5, sigma=1, P=2), DECAY.typst, DECAY.expression()

Declaring one imports nothing, so a job that only simulates does not pay for SymPy.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any, TypeAlias

Expression: TypeAlias = Any  # of SymPy, which has no type annotations


@dataclass(frozen=True, eq=False)
class Notation:
    """A paper's symbols, as names with spaces between. A proof holds for all of their values."""

    real: str = ""
    positive: str = ""
    whole: str = ""  # 0, 1, 2 and so on
    functions: str = ""  # arbitrary ones, such as a drift
    shown: Mapping[str, str] = field(default_factory=dict)  # Typst, where the name will not do
    definitions: Mapping[str, str] = field(default_factory=dict)

    def let(self, **definitions: "str | Formula") -> "Notation":
        """With names that are typeset as symbols, and written out when evaluated or proved."""
        texts = {
            name: getattr(definition, "text", definition)
            for name, definition in definitions.items()
        }
        return replace(self, definitions={**self.definitions, **texts})  # type: ignore[dict-item]

    def formula(self, label: str, text: str) -> "Formula":
        """`text` is in Python's syntax, with SymPy's functions.

        `label` is Typst: the left side of an equation, or a statement with {} for the formula.
        """
        return Formula(self, label, text)

    def expression(self, text: str, **given: str) -> Expression:
        """With the definitions written out. `given` replaces names, and `P="P"` keeps P."""
        from hiddenstate.replication.judging.algebra.parsing import written_out

        return written_out(self, text, tuple(given.items()))


@dataclass(frozen=True, eq=False)
class Formula:
    notation: Notation
    label: str
    text: str

    def expression(self, **given: str) -> Expression:
        return self.notation.expression(self.text, **given)

    def __call__(self, **values: Any) -> Any:
        """Its value, also for arrays. A defined name may be given, and spare ones are ignored."""
        kept = tuple(sorted(set(values) & set(self.notation.definitions)))
        names, function = _compiled(self, kept)
        if missing := [name for name in names if name not in values]:
            raise TypeError(f"{self.text} needs a value for {', '.join(missing)}")
        return function(*(values[name] for name in names))

    @property
    def typst(self) -> str:
        from hiddenstate.replication.judging.algebra.parsing import as_written
        from hiddenstate.replication.judging.algebra.printing import to_typst

        body = to_typst(as_written(self.notation, self.text), self.notation.shown)
        return self.label.replace("{}", body) if "{}" in self.label else f"{self.label} = {body}"


# What a claim displays. Plain Typst is for a statement that is no closed form.
Display: TypeAlias = str | Formula | Sequence[str | Formula]


def displayed(display: Display) -> str:
    """As Typst mathematics, with one formula to a line."""
    lines = [display] if isinstance(display, str | Formula) else display
    return " \\\n".join(line if isinstance(line, str) else line.typst for line in lines)


@cache
def _compiled(formula: Formula, kept: tuple[str, ...]) -> tuple[list[str], Callable[..., Any]]:
    import sympy

    expression = formula.expression(**{name: name for name in kept})
    symbols = sorted(expression.free_symbols, key=str)
    function = sympy.lambdify(symbols, expression, ["scipy", "numpy"], cse=True, dummify=True)
    return [symbol.name for symbol in symbols], function
