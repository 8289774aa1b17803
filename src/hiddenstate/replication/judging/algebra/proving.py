"""Whether two expressions are equal for all values of their symbols."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import sympy
from sympy.core.function import AppliedUndef

from hiddenstate.replication.judging.formulas import Expression

_DIGITS = 60
_ROUNDING = sympy.Float("1e-40")
_TRIALS = 8
# Beyond this many operations a remainder is not worth the time that factoring it takes.
_LARGEST_FACTORED = 400

Point = tuple[tuple[str, float], ...]


class Comparison(NamedTuple):
    """The two sides at one point, which is a counterexample unless they are identical."""

    claimed: float
    truth: float
    differs: bool


@cache
def compare(claimed: Expression, truth: Expression, at: Point) -> Comparison:
    """One point at which the sides differ refutes an identity. Agreement proves nothing."""
    sides = _with_sample_functions(sympy.Tuple(claimed, truth))
    comparisons = []
    for point in _points(sides.free_symbols, dict(at)):
        left, right = (side.xreplace(point).evalf(_DIGITS, chop=_ROUNDING) for side in sides)
        if left.is_real and right.is_real:
            differs = bool(abs(left - right) > _ROUNDING * (1 + abs(right)))
            comparisons.append(Comparison(float(left), float(right), differs))
            if differs:
                return comparisons[-1]
    if not comparisons:
        raise ValueError(f"{claimed} and {truth} are real at no point tried: give one with `at`")
    return comparisons[0]


@cache
def remainder(claimed: Expression, truth: Expression, at: Point) -> Expression:
    """Their difference. It is zero only if algebra has reduced it to zero."""
    difference = claimed - truth
    if compare(claimed, truth, at).differs:
        is_small = sympy.count_ops(difference) <= _LARGEST_FACTORED
        return sympy.factor(difference) if is_small else difference
    if _vanishes(difference):
        return sympy.S.Zero
    raise ValueError(
        f"SymPy cannot reduce {difference} to zero, though it vanishes at every point tried: "
        "take a root as a coordinate, with `given`"
    )


def _vanishes(difference: Expression) -> bool:
    """The cheapest way first."""
    numerator, _ = sympy.fraction(sympy.together(difference.doit()))
    return (
        sympy.expand(numerator) == 0
        or sympy.expand(numerator.rewrite(sympy.exp)) == 0
        or sympy.simplify(difference) == 0
    )


def _with_sample_functions(sides: Expression) -> Expression:
    """An arbitrary function becomes a particular positive one, to give the sides a value."""
    kinds = sorted({call.func for call in sides.atoms(AppliedUndef)}, key=str)
    for place, kind in enumerate(kinds, start=2):

        def sample(*arguments: Expression, place: int = place) -> Expression:
            return (
                place
                + sum(argument / order for order, argument in enumerate(arguments, place)) ** 4
            )

        sides = sides.replace(kind, sample)
    return sides.doit() if kinds else sides


def _points(
    symbols: set[Expression], at: dict[str, float]
) -> Iterator[dict[Expression, Expression]]:
    """Unrelated fractions, below and above 1, and of both signs where a symbol may have both."""
    for trial in range(_TRIALS):
        point = {}
        for place, symbol in enumerate(sorted(symbols, key=str)):
            value = sympy.Rational(20 + (37 * place + 53 * trial + 11) % 71, 97)
            if symbol.name in at:
                value = sympy.Rational(str(at[symbol.name]))
            elif symbol.is_integer:
                value = sympy.Integer(2 + (place + trial) % 4)
            else:
                value *= 4 if trial > 1 and (place + trial // 2) % 3 == 0 else 1
                value *= -1 if not symbol.is_positive and trial >> (place % 3) & 1 else 1
            point[symbol] = value
        yield point
