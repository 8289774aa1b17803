"""The kinds of check. Each holds, fails or is unclear, by the rules in the config."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.monte_carlo import Estimate, log_slope, mean, means
from hiddenstate.replication.settings import Rules

Outcome: TypeAlias = Literal["holds", "fails", "unclear"]

_QQ_LEVELS = (np.arange(99) + 1) / 100
_NORMAL = NormalDist()
# A ladder whose distance from its limit fell by this factor at the last rung has not failed yet.
_STILL_CLOSING = 1.5


@dataclass(frozen=True)
class Check:
    quantity: str
    kind: str
    outcome: Outcome
    predicted: float
    measured: float
    stderr: float = 0.0
    settles_at: str = ""  # for an unclear check, the size that would decide it
    ladder: Sequence[Mapping[str, float]] = field(default=(), repr=False)
    quantiles: Sequence[Mapping[str, float]] = field(default=(), repr=False)
    # For a formula: both sides at every point, and which point is shown.
    points: Sequence[tuple[float, float]] = field(default=(), repr=False)
    shown: int = -1

    def at_the_point_of(self, other: "Check") -> "Check":
        """So that a formula and its correction can be read side by side."""
        if not self.points or (self.quantity, len(self.points)) != (
            other.quantity,
            len(other.points),
        ):
            return self
        predicted, measured = self.points[other.shown]
        return replace(self, predicted=predicted, measured=measured, shown=other.shown)


class Judge:
    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self.z = _NORMAL.inv_cdf((1 + rules.confidence) / 2)

    def formula(self, quantity: str, predicted: Value, oracle: Value) -> Check:
        """A formula against an oracle at many points. The worst point is reported."""
        left, right = (np.ravel(side) for side in np.broadcast_arrays(predicted, oracle))
        # A path crosses zero, where its own size is no scale for an error.
        scale = np.maximum(np.abs(right), np.median(np.abs(right)))
        errors = np.nan_to_num(np.abs(left - right) / np.maximum(scale, 1e-300), nan=np.inf)
        holds = errors.max() <= self.rules.formula_tolerance
        # Which rounding error is the largest depends on the processor.
        shown = -1 if holds else int(np.argmax(errors >= errors.max() * (1 - 1e-6)))
        points = list(zip(left, right, strict=True))
        outcome: Outcome = "holds" if holds else "fails"
        return Check(quantity, "formula", outcome, *points[shown], points=points, shown=shown)

    def at_points(self, points: Sequence[Any]) -> Callable[..., Check]:
        """`formula`, for a formula and an oracle that are functions of a parameter point."""
        return lambda quantity, formula, oracle: self.formula(
            quantity, [formula(p) for p in points], [oracle(p) for p in points]
        )

    def limit(
        self, quantity: str, sizes: Sequence[float], rungs: Sequence[Estimate], predicted: ArrayLike
    ) -> Check:
        """Measured ÷ predicted along a ladder. The last interval decides."""
        if len(sizes) < 4:
            raise ValueError(f"{quantity}: a ladder needs at least four sizes")
        targets = np.broadcast_to(np.asarray(predicted, dtype=float), len(sizes))
        ratios = [rung.times(1 / target) for rung, target in zip(rungs, targets, strict=True)]
        margin = self.rules.limit_margin
        outcome, settles_at = self._within(ratios[-1], 1 - margin, 1 + margin)
        before, last = (abs(ratio.value - 1) for ratio in ratios[-2:])
        if last > margin and before > _STILL_CLOSING * last:
            # The ladder is too short to say. At its last pace it would reach the band here.
            rungs_more = math.log(2 * last / margin) / math.log(before / last)
            size = sizes[-1] * (sizes[-1] / sizes[-2]) ** math.ceil(rungs_more)
            outcome, settles_at = "unclear", f"size {size:.0e}"
        ladder = self._ladder(sizes, rungs, targets)
        top = rungs[-1]
        return Check(
            quantity, "limit", outcome, targets[-1], top.value, top.stderr, settles_at, ladder
        )

    def normal_limit(
        self,
        quantity: str,
        sizes: Sequence[float],
        errors: Array,
        variance: ArrayLike,
        controls: Array | None = None,
    ) -> list[Check]:
        """Errors (replicates × rungs) tend to N(0, variance): their size, then their shape."""
        risk = self.limit(quantity, sizes, means(errors**2, controls), variance)
        standard = errors / np.sqrt(variance)
        ladder = [
            {**rung, "bias": column.mean(), "coverage": (np.abs(column) < self.z).mean()}
            for rung, column in zip(risk.ladder, standard.T, strict=True)
        ]
        risk = replace(risk, ladder=ladder, quantiles=normal_quantiles(standard[:, -1]))
        if risk.outcome != "holds":
            # The errors are not at their limit, so their shape says nothing about it.
            return [risk]
        return [risk, self.shape(f"{quantity}: shape", sizes, errors, math.sqrt(2 / math.pi))]

    def shape(
        self, quantity: str, sizes: Sequence[float], errors: Array, predicted: float
    ) -> Check:
        """E|e| ÷ √(E e²), which is √(2/π) for a centred normal law. Kurtosis is noisier."""
        rungs = [mean(np.abs(rung)).over(mean(rung**2).power(0.5)) for rung in errors.T]
        return self.limit(quantity, sizes, rungs, predicted)

    def rate(
        self,
        quantity: str,
        sizes: Sequence[float],
        rungs: Sequence[Estimate],
        slope: float,
        or_steeper: bool = False,
    ) -> Check:
        """The log-log slope. With `or_steeper` the claim is a bound, which a faster fall meets."""
        measured = log_slope(sizes, rungs)
        low, high = slope - self.rules.slope_margin, slope + self.rules.slope_margin
        if or_steeper:
            low, high = (low, math.inf) if sizes[-1] < sizes[0] else (-math.inf, high)
        outcome, settles_at = self._within(measured, low, high)
        line = rungs[0].value * (np.asarray(sizes) / sizes[0]) ** slope
        ladder = self._ladder(sizes, rungs, line)
        return Check(
            quantity, "rate", outcome, slope, measured.value, measured.stderr, settles_at, ladder
        )

    def near(self, quantity: str, measured: Estimate, predicted: float) -> Check:
        """A correlation, a probability or a standardised mean, within the absolute margin."""
        margin = self.rules.absolute_margin
        return self.between(quantity, measured, predicted, predicted - margin, predicted + margin)

    def ratio(self, quantity: str, measured: Estimate, predicted: float) -> Check:
        """An exact law at one size, within the margin of a limit."""
        low, high = sorted(predicted * (1 + side * self.rules.limit_margin) for side in (-1, 1))
        return self.between(quantity, measured, predicted, low, high)

    def at_least(self, quantity: str, measured: Estimate, bound: float) -> Check:
        return self.between(quantity, measured, bound, bound, math.inf)

    def at_most(self, quantity: str, measured: Estimate, bound: float) -> Check:
        return self.between(quantity, measured, bound, -math.inf, bound)

    def between(
        self, quantity: str, measured: Estimate, predicted: float, low: float, high: float
    ) -> Check:
        outcome, settles_at = self._within(measured, low, high)
        return Check(
            quantity, "range", outcome, predicted, measured.value, measured.stderr, settles_at
        )

    def agrees(
        self, quantity: str, predicted: float, measured: float, stderr: float, figures: int
    ) -> Check:
        """One of `figures` comparisons, where `stderr` holds the sampling error of both sides."""
        reach = _NORMAL.inv_cdf(1 - self.rules.table_level / (2 * figures)) * stderr
        outcome: Outcome = "holds" if abs(measured - predicted) <= reach else "fails"
        return Check(quantity, "table", outcome, predicted, measured, stderr)

    def _within(self, estimate: Estimate, low: float, high: float) -> tuple[Outcome, str]:
        reach = self.z * estimate.stderr
        inside = min(estimate.value - low, high - estimate.value)
        if inside >= reach:
            return "holds", ""
        if not -inside <= reach:
            return "fails", ""
        needed = len(estimate.influence) * (2 * reach / max(abs(inside), reach / 100)) ** 2
        return "unclear", f"{float(f'{needed:.1g}'):.0f} replicates"

    def _ladder(
        self, sizes: Sequence[float], rungs: Sequence[Estimate], targets: Array
    ) -> list[dict[str, float]]:
        return [
            {
                "size": size,
                "predicted": target,
                "measured": rung.value,
                "stderr": rung.stderr,
                "ratio": rung.value / target,
                "low": rung.value / target - self.z * rung.stderr / abs(target),
                "high": rung.value / target + self.z * rung.stderr / abs(target),
            }
            for size, rung, target in zip(sizes, rungs, targets, strict=True)
        ]


def normal_quantiles(standard: Array) -> list[dict[str, float]]:
    """The points of a QQ plot."""
    return [
        {"level": level, "normal": _NORMAL.inv_cdf(level), "measured": value}
        for level, value in zip(_QQ_LEVELS, np.quantile(standard, _QQ_LEVELS), strict=True)
    ]
