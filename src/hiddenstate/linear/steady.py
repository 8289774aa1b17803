"""The stationary filter of a system, and the exact second moments of its derivatives.

With the innovation v, the filter and its derivative in one parameter follow

    m' = F m + K v,    ṁ' = (F − K H F) ṁ + (Ḟ − K (H F)˙) m + K̇ v.

The Fisher information and the adaptive filter's risk are both read off the variance of (m, ṁ).
Every array has a leading batch axis.
"""

from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, outer
from hiddenstate.core.kalman.matrix_recursion import limit_variance

_MOST_NEWTON_STEPS = 100
_MOST_STABILISING_STEPS = 1000
_SETTLED = 1e-11
_CANCELLED = 1e-14
_STABLE = 1 - 1e-12


class Step(NamedTuple):
    """Y' = F Y + u and X = H Y' + e, or the derivatives of these matrices."""

    transition: Array
    shock_var: Array
    observe: Array
    noise_var: Array


class Update(NamedTuple):
    """What a step of the filter does, whatever is observed."""

    gain: Array
    decay: Array  # F − K H F
    innovation_var: Array
    variance_before: Array  # of the last filtered state
    predicted_var: Array
    variance: Array


class Moments(NamedTuple):
    information: Array  # for each step
    sensitivity: Array  # E[ṁᵢ ṁⱼ] for each state: (batch, parameters, parameters, states)


def steady_update(step: Step, near: Array | None = None) -> Update:
    """Solve the algebraic Riccati equation by Newton's method on the gain (Hewer, 1971).

    It inverts only the innovation variance, so the noise and the shocks may both be singular.
    `near` is the gain of a similar system, from which it needs fewer steps.
    """
    gain = _stabilising_gain(step) if near is None else _gain_from(near, step)
    before = np.inf
    for _ in range(_MOST_NEWTON_STEPS):
        kept = np.eye(gain.shape[-2]) - gain @ step.observe
        added = _around(kept, step.shock_var) + _around(gain, step.noise_var)
        update = next_update(step, _lyapunov(kept @ step.transition, added))
        gain, spread = update.gain, np.linalg.slogdet(update.innovation_var).logabsdet
        # Each step lowers it, until only rounding is left.
        if (before - spread < _SETTLED).all():
            break
        before = np.minimum(before, spread)
    return update


def steady_moments(step: Step, slope: Step) -> Moments:
    """For one step that is repeated. `slope` has the parameter on its second axis."""
    update = steady_update(step)
    variance_slope = _steady_variance_slope(step, slope, update)
    linear = linearise(step, slope, update, variance_slope)
    return _moments(linear, update, _joint_variance(linear, update))


def mean_moments(typical: tuple[Step, Step], steps: list[tuple[Step, Step]]) -> Moments:
    """The mean over steps that differ, for a filter that has settled on the typical one."""
    update = steady_update(typical[0])
    variance_slope = _steady_variance_slope(*typical, update)
    joint = _joint_variance(linearise(*typical, update, variance_slope), update)
    by_span = []
    for step, slope in steps:
        update = next_update(step, update.variance)
        linear = linearise(step, slope, update, variance_slope)
        by_span.append(_moments(linear, update, joint))
        joint = _around(linear.transition, joint) + _around(linear.gain, update.innovation_var)
        variance_slope = linear.variance_slope
    return Moments._make(np.mean(values, axis=0) for values in zip(*by_span, strict=True))


class Linearised(NamedTuple):
    """The step of the stacked vector (m, ṁ₁, …, ṁₚ)."""

    transition: Array
    gain: Array
    prediction_slope: Array  # the derivatives of the predicted X, as linear maps of that vector
    innovation_slope: Array
    variance_slope: Array


def next_update(step: Step, variance: Array) -> Update:
    """One step of the Riccati equation."""
    predicted = _around(step.transition, variance) + step.shock_var
    innovation_var = _around(step.observe, predicted) + step.noise_var
    try:
        gain = np.linalg.solve(innovation_var, step.observe @ predicted).mT
    except np.linalg.LinAlgError:
        raise ValueError("an output is predicted without error; give it noise or shocks") from None
    kept = np.eye(variance.shape[-1]) - gain @ step.observe
    # Joseph's form stays accurate when the noise is tiny.
    after = _around(kept, predicted) + _around(gain, step.noise_var)
    return Update(gain, kept @ step.transition, innovation_var, variance, predicted, after)


def _gain_from(near: Array, step: Step) -> Array:
    """The given gain, for the systems whose filter it makes stable."""
    gain = np.broadcast_to(near, step.observe.mT.shape).copy()
    decay = step.transition - gain @ step.observe @ step.transition
    if (unstable := _radius(decay) >= _STABLE).any():
        gain[unstable] = _stabilising_gain(Step._make(matrix[unstable] for matrix in step))
    return gain


def _radius(matrix: Array) -> Array:
    return np.abs(np.linalg.eigvals(matrix)).max(axis=-1)


def _stabilising_gain(step: Step) -> Array:
    """Zero for a stable system, and else a gain of the same system with unit variances."""
    outputs, states = step.observe.shape[-2:]
    gain, decay = np.zeros_like(step.observe.mT), step.transition
    unit, variance = step._replace(shock_var=np.eye(states), noise_var=np.eye(outputs)), 0 * decay
    for _ in range(_MOST_STABILISING_STEPS):
        if (_radius(decay) < _STABLE).all():
            return gain
        with np.errstate(all="ignore"):
            gain, decay, *_, variance = next_update(unit, variance)
        if not np.isfinite(decay).all():
            break
    raise ValueError("the filter never settles: a state that is not stable is also not observed")


def linearise(step: Step, slope: Step, update: Update, variance_slope: Array) -> Linearised:
    batch, count, states = variance_slope.shape[:3]
    transition, _, observe, _ = (matrix[:, None] for matrix in step)
    gain, decay, innovation_var, before, predicted, after = (matrix[:, None] for matrix in update)

    predicted_slope = _around(transition, variance_slope) + slope.shock_var
    predicted_slope += _symmetric(slope.transition @ before @ transition.mT)
    innovation_slope = _around(observe, predicted_slope) + slope.noise_var
    innovation_slope += _symmetric(slope.observe @ predicted @ observe.mT)
    cross_slope = observe @ predicted_slope + slope.observe @ predicted
    gain_slope = np.linalg.solve(innovation_var, cross_slope - innovation_slope @ gain.mT).mT
    # The gain is optimal, so its own change does not move the variance.
    after_slope = _around(np.eye(states) - gain @ observe, predicted_slope)
    after_slope += _around(gain, slope.noise_var) - _symmetric(gain @ slope.observe @ after)

    loading_slope = slope.observe @ transition + observe @ slope.transition
    size = (1 + count) * states
    joint = np.zeros((batch, 1 + count, states, 1 + count, states))
    joint[:, 0, :, 0] = step.transition
    joint[:, 1:, :, 0] = slope.transition - gain @ loading_slope
    prediction = np.zeros((*loading_slope.shape[:-1], 1 + count, states))
    prediction[..., 0, :] = loading_slope
    for j in range(1, 1 + count):
        joint[:, j, :, j] = decay[:, 0]
        prediction[:, j - 1, :, j] = step.observe @ step.transition
    return Linearised(
        joint.reshape(batch, size, size),
        np.concatenate([gain, gain_slope], axis=1).reshape(batch, size, -1),
        prediction.reshape(*loading_slope.shape[:-1], size),
        innovation_slope,
        after_slope,
    )


def _steady_variance_slope(step: Step, slope: Step, update: Update) -> Array:
    added = linearise(step, slope, update, np.zeros_like(slope.transition)).variance_slope
    return _lyapunov(update.decay[:, None], added)


def _joint_variance(linear: Linearised, update: Update) -> Array:
    """The limit for ṁ. A state may wander, as a level does, if no derivative follows it."""
    states = update.decay.shape[-1]
    transition = linear.transition.copy()
    followed = transition[:, states:, :states].any(axis=(0, 1))
    followed |= linear.prediction_slope[..., :states].any(axis=(0, 1, 2))
    for _ in range(states):
        followed |= transition[:, :states, :states][:, followed].any(axis=(0, 1))
    transition[:, np.flatnonzero(~followed)] = 0
    return _lyapunov(transition, _around(linear.gain, update.innovation_var))


def _moments(linear: Linearised, update: Update, joint: Array) -> Moments:
    """Iᵢⱼ = E[ẋᵢᵀ S⁻¹ ẋⱼ] + ½ tr(S⁻¹ Ṡᵢ S⁻¹ Ṡⱼ), for the prediction x of variance S."""
    batch, count, states = linear.variance_slope.shape[:3]
    precision = np.linalg.inv(update.innovation_var)[:, None]
    weighted = precision @ linear.prediction_slope @ joint[:, None]
    relative = precision @ linear.innovation_slope
    information = np.einsum("bioz,bjoz->bij", weighted, linear.prediction_slope)
    information += np.einsum("bior,bjro->bij", relative, relative) / 2
    # Where the terms cancel altogether, only their rounding is left.
    maps = np.abs(linear.prediction_slope)
    gross = (np.abs(precision) @ maps @ np.abs(joint[:, None]) * maps).sum(axis=(-1, -2))
    is_real = np.einsum("bii->bi", information) > _CANCELLED * gross
    information *= outer(is_real, is_real)
    slopes = joint[:, states:, states:].reshape(batch, count, states, count, states)
    return Moments(_symmetric(information) / 2, np.einsum("bisjs->bijs", slopes))


def _lyapunov(decay: Array, added: Array) -> Array:
    total = limit_variance(decay, added)
    if np.isfinite(total).all():
        return total
    raise ValueError(
        "there is no steady state: a parameter acts on a state that is not stable, or such a "
        "state has no shocks"
    )


def _around(left: Array, middle: Array) -> Array:
    return left @ middle @ left.mT


def _symmetric(matrix: Array) -> Array:
    return matrix + matrix.mT
