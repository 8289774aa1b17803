"""What the preprint's formulas predict, as printed and as corrected, by quadrature and ODEs."""

import math
from collections.abc import Callable

import numpy as np
from scipy.integrate import quad, solve_ivp

from hiddenstate.core.arrays import Array, Value
from hiddenstate.replication.papers.small_noise.models import varying_model, wave
from hiddenstate.replication.papers.small_noise.settings import RandomStart, Settings
from hiddenstate.small_noise.theory import Limit, limit_law, noiseless, solve, start_bound


def printed_error_variance(settings: Settings) -> Array:
    """Of the integral after (15), which has γ*(s) where Φ(0, s) belongs."""
    times, theta = settings.initial_value.times, settings.joint.theta
    limit = noiseless(varying_model(settings), 1.0, theta, times[-1])
    integral = solve(lambda t, _: [(at := limit(t)).precision * at.variance**2], 0, times[-1], [0])(
        times
    )[0]
    bound = start_bound(varying_model(settings), times, theta=theta)
    return bound.filter * bound.start * integral


def stray_variance(settings: Settings) -> Array:
    """What the last term of (28) adds. It is uncorrelated with the others, being odd in w."""
    p, model = settings.joint, varying_model(settings)
    limit = noiseless(model, p.start, p.theta, p.times[-1])

    def forcing(at: Limit) -> float:
        return 2 * at.drift_slope * at.variance

    def gathering(t: float, _: Array) -> Array:
        at = limit(t)
        return at.precision * np.outer(at.sensitivity, at.sensitivity).ravel()

    def flow(t: float, values: Array) -> Array:
        """E[ξ_γ M], E[ξ_γ²] and the variance of the term."""
        at, inverse = limit(t), np.linalg.inv(information(t).reshape(2, 2))
        return np.r_[
            2 * at.decay * values[:2] + [0, forcing(at)],
            4 * at.decay * values[2] + 2 * forcing(at) * inverse[1] @ values[:2],
            2 * at.decay * values[3] + at.precision * values[2],
        ]

    information = solve(gathering, p.learning, p.times[-1], np.zeros(4))
    slope = solve(lambda t, v: 2 * (at := limit(t)).decay * v + forcing(at), 0, p.restart, [0])(
        p.restart
    )[0]
    first = limit_law(
        model, [p.restart], start=p.start, theta=p.theta, learning=p.learning, restart=p.restart
    )
    start = [0, slope, slope**2 * first.covariance[0, 1, 1], 0]
    return solve(flow, p.restart, p.times[-1], start)(p.times)[-1]


def start_of_filter(settings: Settings, theta: float) -> dict[str, float]:
    """m(τ*) on a smooth path: from (18), and from (27) with each kernel."""
    f, sigma, b, pace = map(
        wave, (settings.gain, settings.noise_sd, settings.state_sd, settings.drift)
    )
    start, end = settings.joint.start, settings.joint.restart

    def terms(t: Value, gamma: Value) -> tuple[Value, Value]:
        """A and B."""
        gain = f(t) * gamma / sigma(t) ** 2
        return np.sinh(theta) * pace(t) - f(t) * gain, gain

    def flow(t: float, values: Array) -> list[float]:
        gamma, m, free, printed, corrected = values
        A, B = terms(t, gamma)
        d_gamma = (np.sinh(theta) * pace(t) + A) * gamma + b(t) ** 2
        dA, dB = (part.imag * 1e40 for part in terms(t + 1e-40j, gamma + 1e-40j * d_gamma))
        X = math.sin(t)
        return [
            d_gamma,
            A * m + B * math.cos(t),
            A * free,
            A * printed + (dA + dB) * X,
            A * corrected + (dB - A * B) * X,
        ]

    gamma, m, free, printed, corrected = solve(flow, 0, end, [0, start, start, 0, 0])(end)
    rest = free + terms(end, gamma)[1] * math.sin(end)
    return {"oracle": m, "printed": rest - printed, "corrected": rest - corrected}


class RandomStartTheory:
    """§2.2, where Φ*(s, t) = sinh(rs)/sinh(rt)."""

    def __init__(self, p: RandomStart) -> None:
        self.p, self.precision = p, (p.gain / p.noise_sd) ** 2

    def root(self, theta: float) -> float:
        return math.sqrt(theta**2 + self.precision * self.p.state_sd**2)

    def riccati(self, epsilon: float, t: Array) -> Array:
        """γ* from d²/ε², as printed."""
        r = self.root(self.p.theta)
        steady, decay = (self.p.theta + r) / self.precision, np.exp(-2 * r * t)
        first = 1 / ((self.p.start_sd / epsilon) ** 2 - steady)
        return decay / (first + self.precision * (1 - decay) / (2 * r)) + steady

    def riccati_limit(self, t: Value) -> Value:
        r = self.root(self.p.theta)
        return (self.p.theta + r + 2 * r / np.expm1(2 * r * t)) / self.precision

    def solved_riccati(self, epsilon: float, t: Array) -> Array:
        """The equation for 1/γ*, which has no large values, solved numerically."""

        def flow(_: float, inverse: Array) -> Array:
            return self.precision - 2 * self.p.theta * inverse - self.p.state_sd**2 * inverse**2

        start = [(epsilon / self.p.start_sd) ** 2]
        return 1 / solve_ivp(flow, (0, t[-1]), start, "DOP853", t, rtol=1e-12, atol=1e-16).y[0]

    def memory(self, t: float, trial: float) -> float:
        """∫₀ᵗ Φ*(trial, s, t) exp(ϑ₀s) ds. At the true ϑ it is the limit of ṁ/y₀."""
        r = self.root(trial)
        return quad(lambda s: math.sinh(r * s) * math.exp(self.p.theta * s), 0, t)[0] / math.sinh(
            r * t
        )

    def filter_limit(self, t: float, trial: float) -> float:
        """The limit of m(trial, t)/y₀: (35), with the term that it drops."""
        return math.exp(self.p.theta * t) + (trial - self.p.theta) * self.memory(t, trial)

    def limit(self) -> Callable[[float], Limit]:
        theta = self.p.theta

        def at(t: float) -> Limit:
            gamma = self.riccati_limit(t)
            slope = np.array([self.memory(t, theta)])
            return Limit(
                theta - self.precision * gamma,
                self.precision,
                gamma,
                1.0,
                math.exp(theta * t),
                slope,
            )

        return at

    def moment_sd(self) -> float:
        """Of y₀ times the limit in Proposition 2."""
        times = self.p.learning * np.array([1 / 2, 3 / 4])
        return (
            math.hypot(*np.exp(-self.p.theta * times)) / math.sqrt(self.precision) / np.ptp(times)
        )

    def shrinking_sd(self) -> float:
        """Of y₀ times the limit in (32)."""
        return math.sqrt(2 / self.precision) / float(np.ptp(self.p.shrinking))
