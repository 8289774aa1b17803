"""The experiments. Arrays have the replicate first and the rung of the ladder second."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hiddenstate import mean_reversion
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.mean_reversion.filters import extended_rows
from hiddenstate.replication.engine.experiment import Arrays, AtTwoSteps, Experiment, stack
from hiddenstate.replication.engine.settings import Sampled
from hiddenstate.replication.papers.mean_reversion import printed
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Settings

INNOVATION_SPAN = 10
LAGS = [0.008, 0.004, 0.002, 0.001]
POWERS = (1, 2, 3)


def trial_values(settings: Settings, theta: float) -> Array:
    return theta * np.linspace(settings.interval[0], settings.interval[1], settings.trial_values)


class OnExample(AtTwoSteps):
    def __init__(
        self, name: str, settings: Settings, index: int, sizes: Sampled, chunk: int
    ) -> None:
        super().__init__(f"mr-{name}-{index}", sizes.replicates, chunk)
        self.settings, self.sizes, self.p = settings, sizes, settings.examples[index]
        self.model = mean_reversion.example(self.p.alpha, self.p.epsilon)

    def step(self, halved: bool) -> float:
        return 1 / (self.sizes.steps_per_unit * (1 + halved))

    def stops(self, halved: bool) -> Indices:
        return np.array(self.sizes.ladder) * self.sizes.steps_per_unit * (1 + halved)

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        paths = [
            self.model.simulate(self.stops(True)[-1], self.step(True), self.p.theta, rng)
            for rng in streams
        ]
        return dict(zip("yx", np.swapaxes(paths, 0, 1), strict=True))

    def coarsen(self, paths: Arrays) -> Arrays:
        """The same X and V, with Y summed over the longer steps."""
        x, y = paths["x"], paths["y"]
        change = np.cumsum(x[:, 2::2] - x[:, 1::2], axis=1) * self.step(True)
        return {"x": x[:, ::2], "y": y[:, ::2] + np.pad(change, ((0, 0), (1, 0)))}


class Filtered(OnExample):
    """The paper's filter starts at X₀, as (13) has it, although X₀ is hidden."""

    def __init__(self, settings: Settings, index: int, equation: int) -> None:
        super().__init__(f"filtered-({equation})", settings, index, settings.filtered, 16)
        self.model = self.model if equation == 1 else replace(self.model, mu=0.0)

    def paper_filter(
        self, paths: Arrays, halved: bool, theta: float, factor: float, steady: bool = True
    ) -> Array:
        return mean_reversion.fixed_gain_filter(
            self.model,
            paths["y"],
            self.step(halved),
            theta,
            lipschitz=factor * theta,
            start=paths["x"][:, 0],
            steady=steady,
        ).mean

    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        def sums(theta: float, factor: float) -> Array:
            return printed.sums(
                self.paper_filter(paths, halved, theta, factor),
                self.step(halved),
                self.stops(halved),
            )

        again = [
            sums(theta, LIPSCHITZ[AS_PRINTED])
            for theta in trial_values(self.settings, self.p.theta)
        ]
        once = {("once", name): sums(self.p.theta, factor) for name, factor in LIPSCHITZ.items()}
        return once | {"again": np.stack(again, axis=2)}

    def filter_at(self, paths: Arrays, estimates: Arrays, halved: bool) -> Arrays:
        (x, y), step, theta, stops = (
            (paths["x"], paths["y"]),
            self.step(halved),
            self.p.theta,
            self.stops(halved),
        )
        filters = {
            f"(16), {name}": self.paper_filter(paths, halved, theta, k)
            for name, k in LIPSCHITZ.items()
        }
        filters[f"(13), {AS_PRINTED}"] = self.paper_filter(
            paths, halved, theta, LIPSCHITZ[AS_PRINTED], False
        )
        filters["extended"] = mean_reversion.extended_filter(self.model, y, step, theta).mean
        filters["optimal"] = mean_reversion.optimal_filter(self.model, y, step, theta).mean

        def average(values: Array) -> Array:
            return np.cumsum(values[:, 1:], axis=1)[:, stops - 1] / stops

        found: Arrays = {("moment", power): average(x**power) for power in (1, 2)}
        span = round(INNOVATION_SPAN / step)
        for name, mean in filters.items():
            found["error", name] = average((x - mean) ** 2)
            innovation = y[:, 1:] - np.cumsum(mean[:, :-1], axis=1) * step
            found["innovation", name] = (np.diff(innovation[:, ::span]) ** 2).mean(
                axis=1
            ) / INNOVATION_SPAN
        return found


class Drawn(OnExample):
    """The reading most favourable to the paper: X̂ itself follows (16), with a Wiener process."""

    def __init__(self, settings: Settings, index: int) -> None:
        super().__init__("drawn", settings, index, settings.drawn, 50)

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        noise = np.array([rng.standard_normal(self.stops(True)[-1]) for rng in streams])
        return {
            "noise": noise * self.step(True) ** 0.5,
            "fine": np.array([rng.standard_normal(4000) for rng in streams]),
        }

    def coarsen(self, paths: Arrays) -> Arrays:
        return paths | {"noise": paths["noise"][:, ::2] + paths["noise"][:, 1::2]}

    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        p, noise, found = self.p, paths["noise"], {}
        for name, factor in LIPSCHITZ.items():
            gains = np.full(noise.shape[1], printed.steady_gain(p, p.theta, factor))
            path = printed.draw(
                np.zeros(len(noise)), p.alpha * p.theta, gains, self.step(halved), noise
            )
            found["once", name] = printed.sums(path, self.step(halved), self.stops(halved))
        return found

    def filter_at(self, paths: Arrays, estimates: Arrays, halved: bool) -> Arrays:
        """Lemma 2, on (15) over a few units of time."""
        p, noise, step = self.p, paths["fine"], LAGS[-1]
        gains = printed.gain(p, step * np.arange(noise.shape[1]), leading=1.0)
        path = printed.draw(np.ones(len(noise)), p.alpha * p.theta, gains, step, noise * step**0.5)
        squares = [np.diff(path[:, :: round(lag / step)]) ** 2 for lag in LAGS]
        return {
            ("increments", power): np.transpose([(s**power).mean(axis=1) for s in squares])
            for power in POWERS
        }


class Repair(OnExample):
    def __init__(self, settings: Settings, index: int) -> None:
        super().__init__("repair", settings, index, settings.repair, 64)
        self.interval = settings.interval[0] * self.p.theta, settings.interval[1] * self.p.theta

    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        step = self.step(halved)
        return stack(
            [
                self._estimates(np.ascontiguousarray(paths["y"][:, : stop + 1]), step)
                for stop in self.stops(halved)
            ]
        )

    def _estimates(self, y: Array, step: float) -> Arrays:
        moments = mean_reversion.moment_estimate(self.model, y, step, theta=self.interval)
        estimate = partial(
            mean_reversion.estimate,
            self.model,
            y,
            step,
            theta=self.interval,
            resolution=self.settings.resolution,
        )
        one_step = estimate(method="one-step", guess=moments)
        mle = estimate(guess=one_step.estimate)
        return {
            "moments": moments,
            "one-step": one_step.estimate,
            "one-step error": one_step.standard_error,
            "MLE": mle.estimate,
            "MLE error": mle.standard_error,
            "EKF": self._quasi_likelihood(y, step),
        }

    def _quasi_likelihood(self, y: Array, step: float) -> Array:
        """The maximum of the extended filter's Gaussian likelihood, which is smooth in log θ."""
        law, ends = self.model.invariant(self.p.theta), np.log(self.interval)
        nodes = np.polynomial.chebyshev.chebpts1(8)
        thetas = np.exp(ends.mean() + nodes * np.ptp(ends) / 2)
        heights = [
            extended_rows(self.model, y, step, theta, law).loglikelihoods.sum(axis=1)
            for theta in thetas
        ]
        fits = np.polynomial.chebyshev.chebfit(nodes, np.array(heights), len(nodes) - 1)
        dense = np.linspace(-1, 1, 2001)
        best = dense[np.polynomial.chebyshev.chebval(dense, fits).argmax(axis=-1)]
        return np.exp(ends.mean() + best * np.ptp(ends) / 2)


def experiments(settings: Settings) -> list[Experiment]:
    found: list[Experiment] = []
    for index in range(len(settings.examples)):
        found += [
            Filtered(settings, index, 1),
            Filtered(settings, index, 4),
            Drawn(settings, index),
            Repair(settings, index),
        ]
    return found
