"""The three problems. Arrays have the replicate first and the rung of the ladder second."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from hiddenstate.replication.papers.small_noise.models import (
    constant_model,
    grid,
    shrinking_times,
    varying_model,
)
from scipy.special import ndtr

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.simulation import simulate_system
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import Arrays, AtTwoSteps, Experiment, stack
from hiddenstate.replication.papers.small_noise.settings import Schedule, Settings
from hiddenstate.small_noise import SmallNoise
from hiddenstate.small_noise.adaptive import Record, plug_in, random_start_problem
from hiddenstate.small_noise.model import index_of, step_law
from hiddenstate.small_noise.preliminary import drift_by_slopes

LAMN_SHIFT = 1.0
# The recurrent forms are identities, so a few paths of each chunk show them.
_RECURRENT_PATHS = 3


class Ladder(AtTwoSteps):
    """One independent path for each ε. Estimates and filters come from one call of the library."""

    def __init__(self, name: str, settings: Settings, schedule: Schedule, theta: float) -> None:
        super().__init__(name, schedule.replicates, 250)
        self.settings, self.schedule, self.theta = settings, schedule, theta

    @abstractmethod
    def model(self, epsilon: float) -> SmallNoise: ...

    @abstractmethod
    def draw_start(self, rng: np.random.Generator) -> float: ...

    @abstractmethod
    def measure(self, model: SmallNoise, X: Array, times: Array, start: Array) -> Arrays: ...

    def extra_times(self, epsilon: float) -> list[float]:
        return []

    def true_start(self, start: Array) -> dict[str, Array | float]:
        return {"start": start}

    def times(self, epsilon: float, halved: bool) -> Array:
        return grid(self.settings, self.schedule, halved, self.extra_times(epsilon))

    def simulate(self, streams: Sequence[np.random.Generator]) -> Arrays:
        paths: Arrays = {"start": np.array([self.draw_start(rng) for rng in streams])}
        for epsilon in self.schedule.epsilons:
            times = self.times(epsilon, True)
            law = step_law(self.model(epsilon), times)
            system = differentiate(law, {"start": 0.0, "theta": self.theta})
            noise = np.array([simulate_system(system, len(times) - 1, rng)[0] for rng in streams])
            x = paths["start"][:, None] * law.mean_increments(np.array([self.theta])) + noise
            paths[epsilon] = np.pad(np.cumsum(x, axis=1), ((0, 0), (1, 0)))
        return paths

    def coarsen(self, paths: Arrays) -> Arrays:
        return paths | {
            epsilon: paths[epsilon][
                :, np.isin(self.times(epsilon, True), self.times(epsilon, False))
            ]
            for epsilon in self.schedule.epsilons
        }

    def estimate_at(self, paths: Arrays, halved: bool) -> Arrays:
        rungs = [
            self.measure(
                self.model(epsilon), paths[epsilon], self.times(epsilon, halved), paths["start"]
            )
            for epsilon in self.schedule.epsilons
        ]
        return stack(rungs) | {"start": paths["start"]}

    def filter_at(self, paths: Arrays, estimates: Arrays, halved: bool) -> Arrays:
        """Each adaptive filter less the filter that knows the parameters, over ε."""
        true = []
        for epsilon in self.schedule.epsilons:
            times = self.times(epsilon, halved)
            known = {"theta": self.theta, **self.true_start(paths["start"])}
            system = differentiate(step_law(self.model(epsilon), times), known)
            true.append(run_filter(np.diff(paths[epsilon]), system, self.places(times)).mean)
        scale = np.array(self.schedule.epsilons)[:, None]
        return {
            key[1:]: (values - np.stack(true, axis=1)) / scale
            for key, values in estimates.items()
            if key.startswith("_")
        }

    def places(self, times: Array) -> list[int]:
        return [index_of(times, t) for t in self.schedule.times]


class InitialValue(Ladder):
    """The start is drawn from the uniform prior of the lower bound. The MLE's law ignores it."""

    def __init__(self, settings: Settings) -> None:
        super().__init__("sn-initial-value", settings, settings.initial_value, settings.joint.theta)
        self.ends = settings.joint.start + settings.initial_value.radius * np.array([-1, 1])

    def model(self, epsilon: float) -> SmallNoise:
        return varying_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return rng.uniform(self.ends[0], self.ends[1])

    def measure(self, model: SmallNoise, X: Array, times: Array, start: Array) -> Arrays:
        explicit = small_noise.estimate_start(model, X, times, theta=self.theta)
        recurrent = small_noise.estimate_start(model, X, times, theta=self.theta, recurrent=True)
        at = self.places(explicit.times)
        mle, spread, adaptive, sensitivity = (part[:, at] for part in explicit[1:])
        # The posterior is the MLE's normal law, cut to the prior's interval.
        low, high = ((end - mle) / spread for end in self.ends)
        shift = (np.exp(-(low**2) / 2) - np.exp(-(high**2) / 2)) / np.sqrt(2 * np.pi)
        shift *= spread / (ndtr(high) - ndtr(low))
        return {
            "MLE": (mle - start[:, None]) / model.epsilon,
            "explicit": mle,
            "recurrent": recurrent.estimates[:, at],
            "_filter": adaptive,
            "_Bayes filter": adaptive + shift * sensitivity,
        }


class Joint(Ladder):
    def __init__(self, settings: Settings) -> None:
        super().__init__("sn-joint", settings, settings.joint, settings.joint.theta)

    def model(self, epsilon: float) -> SmallNoise:
        return varying_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.settings.joint.start

    def extra_times(self, epsilon: float) -> list[float]:
        return [epsilon ** (2 / 3)]

    def measure(self, model: SmallNoise, X: Array, times: Array, start: Array) -> Arrays:
        p = self.settings.joint

        def estimate(paths: Array, **form: bool) -> small_noise.adaptive.AdaptiveEstimate:
            return small_noise.estimate_start_and_drift(
                model,
                paths,
                times,
                start=_pair(p.start_interval),
                theta=_pair(p.theta_interval),
                learning=p.learning,
                restart=p.restart,
                **form,
            )

        fit, by_limit = estimate(X), estimate(X, deterministic=True)
        recurrent = np.full_like(by_limit.estimates, np.nan)
        few = estimate(X[:_RECURRENT_PATHS], deterministic=True, recurrent=True)
        recurrent[:_RECURRENT_PATHS] = few.estimates
        at, truth = self.places(fit.times), np.array([p.start, p.theta])
        return {
            "preliminary": fit.preliminary - truth,
            "ṁ": (fit.estimates[:, at] - truth) / model.epsilon,
            "ẏ": (by_limit.estimates[:, at] - truth) / model.epsilon,
            "explicit": by_limit.estimates[:, at],
            "recurrent": recurrent[:, at],
            "_filter": fit.filter[:, at],
        }


class RandomStart(Ladder):
    def __init__(self, settings: Settings) -> None:
        self.p = settings.random_start
        super().__init__("sn-random-start", settings, self.p, self.p.theta)

    def model(self, epsilon: float) -> SmallNoise:
        return constant_model(self.settings, epsilon)

    def draw_start(self, rng: np.random.Generator) -> float:
        return self.p.start_sd * rng.standard_normal()

    def true_start(self, start: Array) -> dict[str, Array | float]:
        return {"start": 0.0, "start_var": self.p.start_sd**2}

    def extra_times(self, epsilon: float) -> list[float]:
        starts = [
            self.p.learning / 2,
            3 * self.p.learning / 4,
            *shrinking_times(self.settings, epsilon),
        ]
        return [t + shift for t in starts for shift in (0, epsilon ** (2 / 3))]

    def measure(self, model: SmallNoise, X: Array, times: Array, start: Array) -> Arrays:
        p, interval = self.p, _pair(self.p.theta_interval)
        fit = small_noise.estimate_drift(
            model,
            X,
            times,
            start_sd=p.start_sd,
            theta=interval,
            learning=p.learning,
            restart=p.restart,
        )
        at = self.places(fit.times)
        mle = small_noise.maximum_likelihood(
            model,
            X,
            times,
            start_sd=p.start_sd,
            theta=interval,
            after=p.learning,
            guess=fit.estimates[:, -1],
        )
        return self._at_truth(model, X, times, start) | {
            "moments": drift_by_slopes(model, X, times, p.learning / 2, 3 * p.learning / 4)
            - p.theta,
            "shrinking": drift_by_slopes(
                model, X, times, *shrinking_times(self.settings, model.epsilon)
            )
            - p.theta,
            "one-step": (fit.estimates[:, at, 0] - p.theta) / model.epsilon,
            "MLE": (mle - p.theta) / model.epsilon,
            "_filter": fit.filter[:, at],
            "_printed filter": self._started_at_learning(model, X, times),
        }

    def _started_at_learning(self, model: SmallNoise, X: Array, times: Array) -> Array:
        """§2.2.2 as printed: the filter leaves τ from the preliminary estimate."""
        p, interval, first = self.p, _pair(self.p.theta_interval), index_of(times, self.p.learning)
        fit = small_noise.estimate_drift(
            model,
            X,
            times,
            start_sd=p.start_sd,
            theta=interval,
            learning=p.learning,
            restart=times[first + 1],
        )
        estimates = np.concatenate([fit.preliminary[:, None], fit.estimates], axis=1)
        record = Record(model, np.diff(X), times, first, first)
        return plug_in(record, random_start_problem(p.start_sd, interval), estimates)[
            :, self.places(times[first:])
        ]

    def _at_truth(self, model: SmallNoise, X: Array, times: Array, start: Array) -> Arrays:
        """The filter at τ and the local likelihood, at the true θ and at two others."""
        p = self.p
        trials = np.array([p.theta, p.theta + LAMN_SHIFT * model.epsilon, p.theta_interval[1]])
        system = differentiate(
            step_law(model, times), {"theta": trials, **self.true_start(start)}, ["theta"]
        )
        run = run_filter(np.diff(X)[:, None], system, [index_of(times, p.learning), len(times) - 1])
        loglikelihood = np.diff(run.loglikelihood)[..., 0]
        return {
            "m": run.mean[:, ::2, 0] / start[:, None],
            "ṁ": run.mean_gradient[:, 0, 0, 0] / start,
            "Δ": model.epsilon * np.diff(run.score[:, 0, :, 0])[:, 0] / start,
            "log ratio": loglikelihood[:, 1] - loglikelihood[:, 0],
        }


def _pair(interval: Sequence[float]) -> tuple[float, float]:
    return interval[0], interval[1]


def experiments(settings: Settings) -> list[Experiment]:
    return [InitialValue(settings), Joint(settings), RandomStart(settings)]
