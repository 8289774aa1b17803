"""The paper's estimators and its adaptive filter, for any identifiable set of unknowns."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, as_floats, as_observations
from hiddenstate.core.kalman import likelihood
from hiddenstate.core.kalman.adaptive import plug_in_filter
from hiddenstate.core.kalman.one_step import EstimatorProcess, learning_length, stationary_one_step
from hiddenstate.core.kalman.signal_model import complete
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.core.problem import Problem
from hiddenstate.hidden_ar.law import law
from hiddenstate.hidden_ar.model import HiddenAR
from hiddenstate.hidden_ar.moments import estimate_by_moments


def moment_estimate(x: ArrayLike, problem: Problem, *, statistic: int = 1) -> Array:
    """The moment estimator of §2. `statistic` chooses among S₁, S₂, S₃ as in Remark 3."""
    return estimate_by_moments(as_observations(x), _checked(problem), statistic)


def one_step_process(
    x: ArrayLike,
    problem: Problem,
    *,
    delta: float = 0.75,
    at: ArrayLike | None = None,
    recurrent: bool = False,
) -> EstimatorProcess:
    """The one-step MLE-process, eqs. (37) and (39), or with `recurrent` eq. (54).

    It learns on the first τ = [T^δ] observations, and is reported after `at` observations
    (default: τ, …, T). As in the paper, an estimate may leave Θ.
    """
    x, problem = as_floats(x), _checked(problem)
    learning = learning_length(x.shape[-1], delta)
    preliminary = estimate_by_moments(as_observations(x[..., :learning]), problem)
    system = differentiate(law, problem.parameters(preliminary), problem.names)
    return stationary_one_step(x, system, preliminary, learning, at, recurrent)


def adaptive_filter(x: ArrayLike, problem: Problem, process: EstimatorProcess) -> Array:
    """The adaptive Kalman filter m*, eq. (52), at `process.steps`."""
    return plug_in_filter(as_observations(x), law, _checked(problem), process)


def maximum_likelihood(x: ArrayLike, problem: Problem, *, start: ArrayLike | None = None) -> Array:
    """The MLE over Θ, §5. The search climbs from `start`, or else from the best point of a grid."""
    return likelihood.maximum_likelihood(as_observations(x), law, _checked(problem), start)


def bayes_estimate(
    x: ArrayLike,
    problem: Problem,
    *,
    prior: Callable[..., Array] | None = None,
    start: ArrayLike | None = None,
) -> likelihood.Posterior:
    """The Bayes estimator of §5, and the Bayes filter of Theorem 4 at the last observation.

    `prior` is a density, up to a constant, of the unknowns by name. The default is uniform on Θ.
    The posterior is integrated around the MLE, whose search climbs from `start` if there is one.
    """
    x, problem = as_observations(x), _checked(problem)
    mode = likelihood.maximum_likelihood(x, law, problem, start)
    return likelihood.posterior_means(x, law, problem, mode, prior)


def _checked(problem: Problem) -> Problem:
    problem = complete(HiddenAR, problem)
    # An off-centre point of Θ, since persistence 0 is special.
    inside = np.array([low + 0.618 * (high - low) for low, high in problem.unknown.values()])
    HiddenAR(**problem.parameters(inside)).fisher_information(problem.names)
    return problem
