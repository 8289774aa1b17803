"""A check by computer algebra: a formula, less what it should equal, is identically zero."""

from collections.abc import Mapping
from dataclasses import replace

from hiddenstate.replication.judging.checks import PROVED, Band, Check
from hiddenstate.replication.judging.formulas import Expression, Formula, Notation

# The least error that is planted in any check. Algebra would see a smaller one too.
_PLANTED = 1e-7


def prove(
    quantity: str,
    claimed: Formula | Expression,
    truth: Formula | Expression | str,
    given: Mapping[str, str],
    at: Mapping[str, float],
) -> Check:
    import sympy

    from hiddenstate.replication.judging.algebra.printing import to_typst
    from hiddenstate.replication.judging.algebra.proving import compare, remainder

    formulas = [side for side in (claimed, truth) if isinstance(side, Formula)]
    notation = formulas[0].notation if formulas else Notation()

    def written_out(side: Formula | Expression | str) -> Expression:
        if isinstance(side, Formula):
            return side.expression(**given)
        return notation.expression(side, **given) if isinstance(side, str) else sympy.S(side)

    left = written_out(claimed)
    right = written_out(truth)
    point = tuple(at.items())
    rest, seen = remainder(left, right, point), compare(left, right, point)
    shown = to_typst(rest, notation.shown, sort=True)
    check = Check(quantity, "proof", seen.claimed, seen.truth, Band(0, 0), remainder=shown)
    if shown != PROVED:
        return check
    error = sympy.Rational(str(_PLANTED)) * (left if seen.claimed else 1)
    caught = compare(left + error, right, point).differs
    planted = replace(check, remainder="the planted error" if caught else PROVED)
    return check.against(f"formula {'scaled' if seen.claimed else 'shifted'}", {_PLANTED: planted})
