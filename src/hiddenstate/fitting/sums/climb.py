"""Fisher scoring from many starts at once.

Steps are relative, and move a coordinate c to c·(1 + δ), so that a variance can go straight toward
zero. A slow component's variance and rate lie on a ridge where their product is constant, so it is
that product which is moved.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hiddenstate.core.arrays import Array, Indices, outer
from hiddenstate.fitting.sums.box_step import box_steps
from hiddenstate.fitting.sums.likelihood import evaluate
from hiddenstate.fitting.sums.panel import Panel
from hiddenstate.fitting.sums.structure import Structure

_MOST_STEPS = 150
# A climber drops out once this many times its promised gain, and the slack, would not win.
_OPTIMISM, _FIRST_SLACK, _SLACK_DECAY = 3.0, 12.0, 0.75


class Tops(NamedTuple):
    points: Array
    loglikelihood: Array
    coefficients: Array


def climb(
    structure: Structure,
    panel: Panel,
    starts: Array,
    limits: tuple[Array, Array],
    tolerance: float,
    race: bool = False,
    patience: float = 0.0,
) -> Tops:
    """Until each promises to gain less than `tolerance`. Each start may have limits of its own.

    In a `race`, only the highest top matters, and one within `patience` of the best goes on.
    """
    low, high = (np.broadcast_to(limit, starts.shape) for limit in limits)
    climbers = _Climbers(structure, panel, np.clip(starts, low, high), low, high)
    active = np.flatnonzero(np.isfinite(climbers.height))
    for count in range(_MOST_STEPS if len(structure.free) else 0):
        trials, promise = climbers.propose(active)
        going = (promise > tolerance) & (climbers.trust[active] > 1e-4)
        if race and len(starts) > 1 and count:
            hope = _OPTIMISM * promise + _FIRST_SLACK * _SLACK_DECAY**count + patience
            going &= climbers.height[active] + hope >= climbers.height.max()
            going &= ~climbers.follows_a_better(active)
        active = active[going]
        if not len(active):
            break
        climbers.attempt(active, trials[going])
    return Tops(climbers.points, climbers.height, climbers.coefficients)


class _Climbers:
    def __init__(
        self, structure: Structure, panel: Panel, points: Array, low: Array, high: Array
    ) -> None:
        self.structure, self.panel, self.points = structure, panel, points
        free, roles = structure.free, np.array(structure.roles)
        self.low, self.high = low[:, free], high[:, free]
        self.is_gain = roles[free] == "gain"
        self.is_variance = np.isin(roles[free], ("variance", "noise"))
        self.is_period = roles[free] == "period"
        # A component's rate comes right after its variance.
        has_rate = np.isin(roles[free[1:]], ("rate", "persistence")) & (np.diff(free) == 1)
        self.sized = np.flatnonzero(has_rate)
        self.coupled = (self.low < self.high)[:, self.sized]
        evaluation = evaluate(structure, panel, points, derivatives=True)
        self.height, self.score, self.curvature, self.coefficients = evaluation[:4]
        self.trust = np.ones(len(points))

    def propose(self, active: Indices) -> tuple[Array, Array]:
        """The next points, and what a step that is fully trusted promises to gain."""
        here = self.points[active][:, self.structure.free]
        rates, coupled = here[:, self.sized + 1], self.coupled[active]
        chart = np.tile(np.eye(here.shape[1]), (len(here), 1, 1))
        chart[:, self.sized, self.sized + 1] = coupled * -0.5 / (rates + 0.5)
        score = (self.score[active, None] @ chart)[:, 0]
        curvature = chart.mT @ self.curvature[active] @ chart
        down, up = self._room(active, here, curvature)
        step = box_steps(score, curvature, down, up)
        promise = np.vecdot(step, score - (curvature @ step[..., None])[..., 0] / 2)
        trust = self.trust[active, None]
        if (trust < 1).any():
            # The shape is held back most, since the likelihood is nearly quadratic in a variance.
            reined = np.where(self.is_variance, 1.0, trust)
            step = box_steps(score, curvature, down * reined, up * reined) * np.sqrt(trust)
        moved = np.where(self.is_gain, here + step, here * (1 + step))
        new_rates = moved[:, self.sized + 1]
        moved[:, self.sized] *= np.where(coupled, _share(rates) / _share(new_rates), 1.0)
        trials = self.points[active]
        trials[:, self.structure.free] = np.clip(moved, self.low[active], self.high[active])
        return trials, promise

    def _room(self, active: Indices, here: Array, curvature: Array) -> tuple[Array, Array]:
        """How far a step may go down and up. A tiny variance may grow by a few standard errors."""
        errors = np.maximum(curvature.diagonal(axis1=1, axis2=2), 1e-24) ** -0.5
        down = np.where(self.is_variance, -0.95, np.where(self.is_period, -0.6, -0.8))
        up = np.where(
            self.is_variance, np.maximum(10.0, 2 * errors), np.where(self.is_period, 1.0, 3.0)
        )
        unit = np.where(self.is_gain, 1.0, here)
        stretch = np.where(self.is_gain, 1 + np.abs(here), 1.0)
        low, high = (self.low[active] - here) / unit, (self.high[active] - here) / unit
        return np.maximum(down * stretch, low), np.minimum(up * stretch, high)

    def attempt(self, active: Indices, trials: Array) -> None:
        around = self.coefficients[self.height.argmax()]
        evaluation = evaluate(self.structure, self.panel, trials, derivatives=True, around=around)
        rose = evaluation.loglikelihood > self.height[active]
        self.trust[active] = np.minimum(self.trust[active] * np.where(rose, 2.0, 0.25), 1.0)
        moved = active[rose]
        step = self._difference(trials[rose], self.points[moved])
        fall = self.score[moved] - evaluation.score[rose]
        self.curvature[moved] = _with_secant(evaluation.information[rose], step, fall)
        self.points[moved], self.height[moved] = trials[rose], evaluation.loglikelihood[rose]
        self.score[moved], self.coefficients[moved] = (
            evaluation.score[rose],
            evaluation.coefficients[rose],
        )

    def follows_a_better(self, active: Indices) -> NDArray[np.bool_]:
        """Whether each is within a standard error of a higher climber, by the measure of both."""
        apart = self._difference(self.points[active, None], self.points[None])
        theirs = np.einsum("abi,bij,abj->ab", apart, self.curvature, apart)
        ours = np.vecdot(apart @ self.curvature[active], apart)
        return ((np.maximum(ours, theirs) < 1) & (self.height > self.height[active, None])).any(
            axis=1
        )

    def _difference(self, points: Array, others: Array) -> Array:
        new, old = points[..., self.structure.free], others[..., self.structure.free]
        ratio = np.where(self.is_gain, 1.0, new) / np.where(self.is_gain, 1.0, old)
        return np.where(self.is_gain, new - old, np.log(ratio))


def _share(rate: Array) -> Array:
    """About the share of a component's variance that is new at each step."""
    return rate / (rate + 0.5)


def _with_secant(information: Array, step: Array, fall: Array) -> Array:
    """Where the model is wrong, the information is not the curvature: BFGS mends it along the step.

    A long step says little of the curvature at its end.
    """
    bent = (information @ step[..., None])[..., 0]
    expected, seen = np.vecdot(step, bent), np.vecdot(step, fall)
    usable = (
        (np.abs(step).max(axis=1, initial=0) < 0.5) & (seen > 0.1 * expected) & (expected > 1e-12)
    )
    expected, seen = (
        np.where(usable, curvatures, np.inf)[:, None, None] for curvatures in (expected, seen)
    )
    return information - outer(bent, bent) / expected + outer(fall, fall) / seen
