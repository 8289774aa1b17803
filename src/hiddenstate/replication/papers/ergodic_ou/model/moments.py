"""§2 and §6.1: the statistics S and R, their limits, and the functions that invert them."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.ergodic_ou.moments import moment_statistics
from hiddenstate.replication.papers.ergodic_ou import derivations, formulas, oracles, printed
from hiddenstate.replication.papers.ergodic_ou.paths import (
    Increments,
    OneStep,
    Stationary,
    formula_points,
)
from hiddenstate.replication.papers.ergodic_ou.printed import Symbols
from hiddenstate.replication.papers.ergodic_ou.settings import Settings
from hiddenstate.replication.papers.stationary.identities import Identity, identities, joined
from hiddenstate.replication.toolkit import (
    Check,
    Chunk,
    Evidence,
    Formula,
    Judge,
    Study,
    claim,
    estimates,
    exact,
    mean,
)

# A shorter rung is measured on up to this many disjoint blocks of each path.
_BLOCKS = 8


class Moments(NamedTuple):
    by_rung: list[Array]  # the replicate, the block, and S and R


def in_blocks(units: Array, length: int) -> Array:
    """S and R of disjoint blocks of increments over whole units of time."""
    count = min(units.shape[1] // length, _BLOCKS)
    return moment_statistics(units[:, : count * length].reshape(len(units), count, length), 1.0)


def unit_increments(run: Stationary, x: Array) -> Array:
    return x.reshape(len(x), -1, run.count) @ np.ones(run.count) if run.count > 1 else x


@estimates(OneStep)
def moments(run: OneStep, chunk: Chunk[Increments]) -> Moments:
    units = unit_increments(run, chunk.paths.x)
    return Moments([in_blocks(units, length) for length in run.ladder])


def risk_falls(
    study: Study[Settings], judge: Judge, run: OneStep, label: str, errors: Callable[[Array], Array]
) -> Check:
    """The mean squared length of `errors(statistics)` is O(1/K)."""
    statistics = study.of(moments, run)
    risks = [mean((errors(rung) ** 2).sum(axis=-1).mean(axis=1)) for rung in statistics.by_rung]
    return judge.rate(label + run.suffix, run.ladder, risks, -1, or_steeper=True)


@claim(
    "ou-moments",
    title="§2, §6.1: the limits of S and R",
    source="§2, §6.1",
    says="The mean square S and the lag-one product R of the unit increments tend to Φ and Ξ.",
    covers=["§2, S and Φ", "§2, law of large numbers", "§6.1, S, R and their limits"],
    formula=[formulas.SQUARE_LIMIT, formulas.PRODUCT_LIMIT],
    why="""The limits are proved equal to the covariances of the increments. In both models, the
    mean squared distance from them falls as $1 slash K$ on $K$ units of time.""",
    evidence="ladders",
)
def limits(study: Study[Settings], judge: Judge) -> Evidence:
    def risk(run: OneStep, index: int) -> Check:
        limit = printed.moment_limits(run.symbols)
        label = f"mean squared error of {'SR'[index]}"
        return risk_falls(
            study, judge, run, label, lambda statistics: (statistics - limit)[..., [index]]
        )

    points = formula_points(study.settings)
    rates = [risk(run, index) for run in study.runs(OneStep) for index in range(2)]
    values = _covariance("Φ", formulas.SQUARE_LIMIT, 0), _covariance("Ξ", formulas.PRODUCT_LIMIT, 1)
    return joined(Evidence(rates), identities(judge, points, None, *values))


def _covariance(quantity: str, formula: Formula, lag: int) -> Identity:
    truth = derivations.increment_covariance(lag)
    return Identity(quantity, formula, truth, lambda p: oracles.moment_limits(p)[lag])


@claim(
    "ou-moment-mean",
    title="Proof of Proposition 1: the mean of S",
    source="Proof of Proposition 1",
    says="From any initial variance d², the mean of the statistic S is Φ and a given term of "
    "order 1/K.",
    covers=["§2, mean of S"],
    formula=formulas.MEAN_SQUARE,
    why="""$K$ times the formula is zero at $K = 0$, and rises at each $K$ by the mean square of
    that increment, which we integrate from the covariance of $Y$. So it holds by induction. A
    numerical solution of the equations for the moments is a second witness.""",
)
def exact_mean(study: Study[Settings], judge: Judge) -> Evidence:
    compare = judge.at_points(formula_points(study.settings))
    solved = [
        compare(
            f"mean of S for d² = {start:g}",
            partial(Symbols.value_of, formula=formulas.MEAN_SQUARE, d=start**0.5, K=5),
            partial(oracles.mean_statistic, start=start, length=5),
        )
        for start in study.settings.start_variances
    ]
    length = formulas.OU.expression("K")
    total = (length * formulas.MEAN_SQUARE.expression()).expand(deep=False)
    rise = total - total.subs(length, length - 1)
    proofs = [
        judge.proof(
            "the sum of K squares, less that of K − 1", rise, derivations.mean_square_of_increment()
        ),
        judge.proof("the sum of no squares", total.subs(length, 0), 0),
    ]
    return Evidence([*map(judge.witness, solved), *proofs])


@claim(
    "ou-moment-limit-in-proof",
    title="Proof of Proposition 1: the limit of S",
    source="Proof of Proposition 1",
    says="The limit of the statistic S that the proof displays is Φ. We read f³ where our copy "
    "has f⁻³.",
    covers=["§2, limit of S in the proof"],
    formula=formulas.SQUARE_LIMIT,
    why="""$Phi$ is the variance of the increment of $X$ over a unit of time. The hidden state has
    the covariance $b^2 e^(-f abs(t - s)) slash (2 f)$, whose integral over the unit square is
    $b^2 [e^(-f) - 1 + f] slash f^3$. Our copy of the paper is a machine conversion, and has
    $f^(-3)$ in the denominator of this one display. We read $f^3$: the display names the function
    $Phi$, which has $f^3$ where it is defined, in the lines just above and everywhere else. The
    checks beside this one show that the formula would be wrong with the minus sign.""",
)
def limit_in_the_proof(study: Study[Settings], judge: Judge) -> Evidence:
    judged = partial(identities, judge, formula_points(study.settings), None)
    in_our_copy = _covariance("Φ with f⁻³", formulas.SQUARE_LIMIT_IN_OUR_COPY, 0)
    return Evidence(
        judged(_covariance("Φ", formulas.SQUARE_LIMIT, 0)).printed,
        context=judged(in_our_copy).printed,
    )


def _rises(judge: Judge, label: str, values: Array) -> Check:
    least = (values[1:] / values[:-1]).min()
    return judge.witness(judge.at_least(f"{label}: least ratio of neighbours", exact(least), 1))


@claim(
    "ou-moment-decreasing",
    title="§2: Φ is decreasing",
    source="§2",
    says="The limit Φ of the mean squared increment is strictly decreasing in f, and flattest at "
    "the upper end of the parameter set.",
    covers=["§2, Φ is decreasing"],
    formula=[formulas.AS_A_MIXTURE, "inf_(f in (alpha, beta)) abs(Phi'(f)) = abs(Phi'(beta)) > 0"],
    why="""$Phi$ is identically the integral shown. At each $u$ the integrand is a product of two
    positive, falling and convex functions of $f$, so it falls and is convex too, and so is $Phi$.
    As a second witness, $Phi - sigma^2$ and the size of its slope fall over a fine grid of
    rates.""",
)
def decreasing(study: Study[Settings], judge: Judge) -> Evidence:
    falling = np.geomspace(100, 0.01, 401)
    signal = Symbols(1.0, 1.0, falling, 0.0).value_of(formulas.SQUARE_LIMIT)
    slope = -np.diff(signal) / np.diff(falling)
    return Evidence(
        [
            _rises(judge, "Φ − σ² as f falls", signal),
            _rises(judge, "−Φ′ as f falls", slope),
            judge.proof("Φ as an integral", formulas.AS_A_MIXTURE, formulas.SQUARE_LIMIT),
        ]
    )


@claim(
    "ou-ratio-increasing",
    title="§6.1: a ratio that determines f",
    source="§6.1",
    says="The ratio (S − σ²)/R tends to φ(f), which rises strictly from 1 to ∞ and so determines "
    "f.",
    covers=["§6.1, φ"],
    formula=[formulas.MOMENT_RATIO, formulas.MOMENT_RATIO_SLOPE],
    why="""The formula is identically the ratio of the two covariances. Its slope is the one shown,
    which is positive since $sinh f > f$. It tends to 1 at slow rates, and grows as $2 f$ at fast
    ones. Quadrature and a fine grid of rates are second witnesses.""",
)
def increasing(study: Study[Settings], judge: Judge) -> Evidence:
    def by_quadrature(p: Symbols) -> Value:
        variance, lag_one = oracles.moment_limits(p)
        return (variance - p.s) / lag_one

    signal = derivations.increment_covariance(0) - formulas.OU.expression("sigma**2")
    truth = signal / derivations.increment_covariance(1)
    ratio = Identity("φ", formulas.MOMENT_RATIO, truth, by_quadrature)
    phi = formulas.MOMENT_RATIO.expression()
    f = formulas.OU.expression("f")
    shape = [
        _rises(judge, "φ", formulas.MOMENT_RATIO(f=np.geomspace(1e-3, 1e4, 701))),
        judge.proof("the slope of φ", formulas.MOMENT_RATIO_SLOPE, phi.diff(f)),
        judge.proof("φ as f falls to 0", 1, phi.limit(f, 0)),
        judge.proof("φ ÷ f as f grows", 2, (phi / f).limit(f, formulas.OU.expression("oo"))),
    ]
    return joined(identities(judge, formula_points(study.settings), None, ratio), Evidence(shape))
