"""A model class as the estimators see it."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Indices, Value, as_number
from hiddenstate.core.kalman.recursion import FilterRun, run_filter
from hiddenstate.core.kalman.scalar.filters import Record
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION, CUMULATIVE, SAMPLED, state_var_for
from hiddenstate.core.kalman.signal_model import parameter_names
from hiddenstate.core.kalman.system import Law, LinearSystem, differentiate
from hiddenstate.core.problem import check_names

COORDINATES = ("memory", "state_var", "noise_var", "mean")
# At uneven times the law is an array for each step, so a long series is taken in blocks.
_LAW_VALUES = 100_000


class ModelFamily(NamedTuple):
    """All the models of one class, such as `HiddenAR`, with a point of COORDINATES for each.

    Its state after a step is the signal at that step's own observation.
    """

    model_type: Any
    memory: str  # the model's name for its memory parameter
    law: Callable[..., Law]  # of the steps and the COORDINATES
    memory_range: Callable[[Array], tuple[Array, float, float]]  # steps -> grid, lowest, highest
    on_lattice: bool = False  # times must be whole steps apart
    cumulative: bool = False  # the data are increments
    preliminary: Callable[[Array, Array], Array] | None = None  # series, pinned -> a rough point

    @property
    def kind(self) -> int:
        """Which of the compiled laws is this family's."""
        return AUTOREGRESSION if self.on_lattice else CUMULATIVE if self.cumulative else SAMPLED

    def system(
        self, steps: Array, points: Array, free: Sequence[int] = (), known_var: Value = 0.0
    ) -> LinearSystem:
        def law(noise_var: Value, **others: Value) -> Law:
            return self.law(steps, noise_var=noise_var + known_var, **others)

        parameters = dict(zip(COORDINATES, np.moveaxis(points, -1, 0), strict=True))
        return differentiate(law, parameters, [COORDINATES[i] for i in free])

    def record(self, x: Array, steps: Array, mean: float) -> Record:
        """The series for the filters in lanes. `mean` is NaN if it is to be estimated."""
        with_mean = math.isnan(mean)
        x = np.ascontiguousarray(x) if with_mean else x - mean * self.unit(steps)
        steps = steps if steps.flags.carray else steps.copy()
        return Record(self.kind, x, steps, np.empty(0), np.empty((len(x), 0)), with_mean)

    def variances(self, step: float, memory: Value) -> tuple[Value, Value]:
        """What a state_var of 1, and a noise_var of 1, add to the variance of one observation."""
        if not self.cumulative:
            return 1 / state_var_for(self.kind, memory), 1.0
        law = self.law(step, memory, 1.0, 0.0, 0.0)
        return law.loading**2 * law.start_var + law.noise_var, step

    def run(
        self,
        x: Array,
        steps: Array,
        points: Array,
        free: Sequence[int] = (),
        rows: Indices | None = None,
        start: Array | None = None,
    ) -> FilterRun:
        """Filter to the end at each point. `start` carries on from an earlier run."""
        length, total = x.shape[-1], None
        block = length if len(steps) == 1 else max(_LAW_VALUES // (points.size // 4), 16)
        for first in range(0, length, block):
            part = slice(first, first + block)
            system = self.system(steps if len(steps) == 1 else steps[part], points, free)
            run = run_filter(
                x[..., part], system if start is None else system._replace(start=start), rows=rows
            )
            sums = ("squares", "log_determinant", "observed", "score", "information")
            total = (
                run
                if total is None
                else run._replace(
                    **{name: getattr(run, name) + getattr(total, name) for name in sums}
                )
            )
            start = ending(run) if first + block < length else None
        assert total is not None
        return total

    def unit(self, steps: Array) -> Value:
        """What a mean of 1 adds to each observation."""
        return steps if self.cumulative else np.ones(1)

    def resolve(self, fixed: Mapping[str, float] | None) -> dict[str, float]:
        """The fixed parameters, with gain at 1 unless state_sd is fixed in its place."""
        check_names(fixed or {}, parameter_names(self.model_type))
        fixed = {name: as_number(name, value) for name, value in (fixed or {}).items()}
        if not fixed.get("state_sd"):
            fixed.setdefault("gain", 1.0)
        # Any valid values for the rest let the model check the fixed ones.
        self.model_type(**{self.memory: 0.5, "state_sd": 1.0, "noise_var": 1.0, **fixed})
        if fixed.get("state_sd") == 0 and self.memory not in fixed:
            raise ValueError(
                f"{self.memory} is not identifiable with state_sd 0: there is no signal"
            )
        if fixed.get(self.memory) == 0 and np.isnan(self.pinned(fixed)[1:3]).all():
            raise ValueError(
                "the two variances are not identifiable without memory: the signal is white noise "
                "too, and only their sum shows"
            )
        return fixed

    def free(self, fixed: Mapping[str, float]) -> list[str]:
        return [name for name in parameter_names(self.model_type) if name not in fixed]

    def pinned(self, fixed: Mapping[str, float]) -> Array:
        """The coordinates of these parameters, with NaN for those that they leave free."""
        memory, gain, state_sd, noise_var, mean = (
            fixed.get(name, math.nan)
            for name in (self.memory, "gain", "state_sd", "noise_var", "mean")
        )
        return np.array([memory, (gain * state_sd) ** 2, noise_var, mean])

    def model(self, point: Sequence[float], fixed: Mapping[str, float]) -> Any:
        memory, signal_var, noise_var, mean = point
        parameters = {self.memory: memory, "noise_var": noise_var, "mean": mean}
        if "gain" in fixed:
            parameters["state_sd"] = math.sqrt(signal_var) / abs(fixed["gain"])
        elif signal_var > 0:
            parameters["gain"] = math.sqrt(signal_var) / fixed["state_sd"]
        else:
            raise ValueError(
                "the best gain is 0: the series shows no signal. Fix gain, not state_sd"
            )
        return self.model_type(**{**parameters, **fixed})


def typical_step(steps: Array) -> np.float64:
    """The median of the steps that are not zero, or of a thousand or two from all over."""
    if len(steps) == 1:
        return np.float64(steps[0])
    positive = steps[steps > 0]
    positive = positive[:: len(positive) // 1000 | 1]
    return np.float64(np.partition(positive, len(positive) // 2)[len(positive) // 2])


def ending(run: FilterRun) -> Array:
    """The filter and its derivatives at the end of a run, as the start of another."""
    mean = np.concatenate([run.mean[..., -1:], run.mean_gradient[..., -1, :]], axis=-1)
    variance = np.concatenate([run.variance[..., -1:], run.variance_gradient[..., -1, :]], axis=-1)
    return np.stack([mean, variance], axis=-1)


def free_coordinates(pinned: Array) -> list[int]:
    return np.flatnonzero(np.isnan(pinned.reshape(-1, 4)[0])).tolist()


class Scale(NamedTuple):
    """The centre and spread of each series. Taking them out makes the answer equivariant."""

    centre: Array
    spread: Array

    @classmethod
    def of(cls, x: Array, unit: Array) -> "Scale":
        rates = x / unit
        gaps = np.isnan(rates)
        count = x.shape[-1] - gaps.sum(axis=-1)
        rates[gaps] = 0.0
        centre = rates.sum(axis=-1) / count
        rates -= centre[:, None]
        rates[gaps] = 0.0
        return cls(centre, np.abs(rates, out=rates).sum(axis=-1) / count)

    @property
    def factors(self) -> Array:
        return self.spread[:, None] ** np.array([0, 2, 2, 1])

    def series(self, x: Array, unit: Array) -> Array:
        centred = x - self.centre[:, None] * unit
        centred /= self.spread[:, None]
        return centred

    def inwards(self, points: Array) -> Array:
        return (points - np.outer(self.centre, [0, 0, 0, 1])) / self.factors

    def outwards(self, points: Array) -> Array:
        return points * self.factors + np.outer(self.centre, [0, 0, 0, 1])
