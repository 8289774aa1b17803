"""Theorem 1: the adaptive filter (24), and the limit (28) of its error."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hiddenstate import small_noise
from hiddenstate.core.arrays import Array
from hiddenstate.core.functions import derivative
from hiddenstate.replication.papers.small_noise import corrected
from hiddenstate.replication.papers.small_noise.comparing import gaussian_at_each_time
from hiddenstate.replication.papers.small_noise.joint.filter_start import pieces
from hiddenstate.replication.papers.small_noise.joint.gain import gain_moments
from hiddenstate.replication.papers.small_noise.joint.one_step import fits
from hiddenstate.replication.papers.small_noise.models import (
    coefficients,
    grid,
    remembered,
    varying_model,
)
from hiddenstate.replication.papers.small_noise.paths import Joint, Paths, arguments_of
from hiddenstate.replication.papers.small_noise.response import at_its_limit, mean_squares
from hiddenstate.replication.papers.small_noise.settings import Joint as JointDesign
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.replication.toolkit import (
    Chunk,
    Evidence,
    Judge,
    Study,
    claim,
    filters,
    means,
    stack,
)
from hiddenstate.small_noise.theory import limit_moments, solve

# The correction is tested here too. The start and θ are given as shares of the way up their
# intervals, and τ and τ* as shares of the first time of measurement.
_OTHER_POINTS = ((0.6, 0.15, 0.2, 0.4), (0.1, 0.85, 0.7, 0.95), (0.4, 0.4, 0.4, 0.5))


class Errors(NamedTuple):
    filter: Array  # over ε, at each time of measurement


@filters(Joint)
def errors(run: Joint, chunk: Chunk[Paths]) -> Errors:
    rungs = []
    for sample, fit in zip(run.samples(chunk.paths), chunk.of(fits), strict=True):
        error = run.measured(sample, fit.filter) - run.true_filter(sample).mean
        rungs.append(Errors(error / sample.model.epsilon))
    return stack(rungs)


@claim(
    "sn-adaptive-filter",
    title="Theorem 1: the adaptive filter's error",
    main=True,
    weight="result",
    source="Theorem 1, (28)",
    says="With the initial value and the drift unknown, the adaptive filter's error over ε tends "
    "to the Gaussian process (28).",
    covers=["Theorem 1", "(24)", "Limit of the start's error", "(28)"],
    formula=r"xi_m Phi(tau_*, t) + integral_(tau_*)^t Phi(s, t) dot(a) y_s eta_(2, s) dif s \ + "
    r"integral_(tau_*)^t Phi(s, t) f / sigma xi_gamma (s) dif w(s)",
    as_printed="From the right start the error is of order ε and Gaussian, but not as in (28).",
    correction="Start the filter from the corrected (27), replace the initial term ξ_m by "
    "ẏ(τ*)ᵀη(τ*), and drop the last term of (28).",
    corrected_formula=r"dot(y)(tau_*)^top eta_(tau_*) Phi(tau_*, t) + integral_(tau_*)^t Phi(s, "
    r"t) dot(a) y_s eta_(2, s) dif s",
    why="""Write $eta_t$ for the limit of the estimator's error over $epsilon$, $y$ for the state
    without noise, and $Phi(s, t)$ for the share of an error at $s$ that the filter keeps at $t$. At
    the restart $tau_*$ the filter is the exact one at the estimate, so its error is the filter's
    gradient $dot(y)(tau_*)$ times $eta_(tau_*)$. The printed $xi_m$ differentiates (27) instead: it
    inherits that formula's kernel, and has $Phi(0, tau_*)$ for $Phi(s, tau_*)$. Afterwards the
    wrong drift adds $dot(a) y eta_2$ in each unit of time, which is the second term. The last term
    is the error of the gain, of order $epsilon$, times the innovation, also of order $epsilon$.
    Divided by $epsilon$ it still vanishes. The theorem's substance stands: the error is of order
    $epsilon$ and Gaussian. We give both forms the corrected start, without which there is no
    limit.""",
    evidence="ladders",
)
def limit(study: Study[Settings], judge: Judge) -> Evidence:
    run, error = study.one(errors)
    right = corrected.joint_limits(study.settings).filter
    last_term = gain_moments(study.settings).last_term
    wrong_start = _with_printed_start(study.settings)
    against = partial(gaussian_at_each_time, judge, run.design, "filter", error.filter)
    risks = means(error.filter[..., -1] ** 2)
    half_mended = {
        "only the last term dropped": wrong_start,
        "only ξ_m replaced": right + last_term,
    }
    context = [
        judge.limit(name, run.epsilons, risks, variance[-1])
        for name, variance in half_mended.items()
    ]
    elsewhere = [at_its_limit(judge, *point) for point in _other_points(study.settings)]
    return Evidence(against(wrong_start + last_term), [*against(right), *elsewhere], context)


@remembered
def _other_points(settings: Settings) -> list[tuple[str, float, float]]:
    """The name of each, the filter's risk at T, and its corrected limit."""
    own, made = settings.joint, []
    for start, theta, learning, restart in _OTHER_POINTS:
        point = {
            "start": np.interp(start, [0, 1], own.start_interval),
            "theta": np.interp(theta, [0, 1], own.theta_interval),
            "learning": learning * own.times[0],
            "restart": restart * own.times[0],
        }
        name = "filter at θ = ({start:.3g}, {theta:.3g}), τ = {learning:.3g}, τ* = {restart:.3g}"
        design = own.model_copy(update=point)
        (limit,) = corrected.limit_of(settings, design, own.times[-1:]).filter
        made.append((name.format(**point), _risk(settings, design), limit))
    return made


def _risk(settings: Settings, design: JointDesign) -> float:
    model = varying_model(settings, design.epsilons[-1])
    times = grid(settings, design, halved=True, extra=[model.epsilon ** (2 / 3)])

    def error(x: Array) -> Array:
        fit = small_noise.estimate_start_and_drift(model, x, times, **arguments_of(design))
        true = model.filter(x, times, start=design.start, theta=design.theta)
        return fit.filter[:, -1] - true.mean[:, -1]

    return float(mean_squares(model, times, design.start, design.theta, error))


@remembered
def _with_printed_start(settings: Settings) -> Array:
    """The variance of the first two terms of (28), with the ξ_m(ϑ₀) printed before it."""
    design, at_time = settings.joint, coefficients(settings, settings.joint.theta)

    def flow(t: float, values: Array) -> list[float]:
        return [at_time(t).a * values[0], at_time(t).f * values[0]]

    state_and_path = solve(flow, 0, design.restart, [design.start, 0])

    def start(theta: float) -> Array:
        """Φ(0, τ*), and the function whose derivative in θ₂ is the printed factor of η₂."""
        terms = pieces(settings, theta, lambda t: state_and_path(t)[1:])
        value = terms.transition * (design.start - terms.unweighted[0]) + terms.boundary[0]
        return np.array([terms.transition, value])

    first = np.array([start(design.theta)[0], derivative(start, design.theta)[1]])
    system = corrected.joint_system(settings)
    times = np.array(design.times)
    return limit_moments(system, times, design.learning, design.restart, first[None]).filter[
        :, 0, 0
    ]
