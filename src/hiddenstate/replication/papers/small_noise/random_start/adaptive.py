"""Proposition 3: the adaptive filter for a random start, and the limit (38) of its error.

Our gain follows the Riccati equation (25), where the paper puts the estimate into γ*. The two
differ by the estimate's error, which multiplies only the innovation and so vanishes in the limit.
"""

from collections.abc import Callable
from typing import NamedTuple

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Chunk, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import medians
from hiddenstate.replication.papers.small_noise.comparing import by_time, halves_of_start, normal
from hiddenstate.replication.papers.small_noise.corrected import RandomStartLimits
from hiddenstate.replication.papers.small_noise.paths import Paths, RandomStart, Sample
from hiddenstate.replication.papers.small_noise.random_start.one_step import process
from hiddenstate.replication.papers.small_noise.settings import Settings
from hiddenstate.small_noise.adaptive import plug_in


class Errors(NamedTuple):
    """Over ε, at each time of measurement."""

    as_printed: Array  # leaving τ from the preliminary estimate
    restarted: Array  # leaving τ* from the one-step estimate
    start: Array


@filters(RandomStart)
def errors(run: RandomStart, chunk: Chunk[Paths]) -> Errors:
    rungs = zip(run.samples(chunk.paths), chunk.of(process), strict=True)
    return stack([_errors(run, sample, found.estimates) for sample, found in rungs])


def _errors(run: RandomStart, sample: Sample, estimates: Array) -> Errors:
    record, true = sample.record(run.design), run.true_filter(sample).mean

    def leaving(first: int) -> Array:
        later = estimates[:, first - record.learning :]
        adaptive = plug_in(record._replace(restart=first), run.problem, later).mean
        return (adaptive[:, run.places(sample.times[first:])] - true) / sample.model.epsilon

    return Errors(leaving(record.learning), leaving(record.restart), sample.start)


@claim(
    "sn-random-adaptive",
    source="Proposition 3",
    says="The adaptive filter's error is of order ε, with a limit free of y₀.",
    covers=["Proposition 3", "Adaptive filter for a random start"],
    formula=r"m_tau^* = m(theta.alt_tau^*, tau), quad m_t^* - m(theta.alt_0, t) = O(epsilon)",
    as_printed="The filter starts at τ, from the preliminary estimate.",
    correction="Start it at some τ* > τ from the one-step estimate, as Theorem 1 does, and "
    "correct (38).",
    corrected_formula=r"m_(tau_*)^* = m(theta.alt_(tau_*)^*, tau_*), quad tau_* > tau",
    why="""At the end $tau$ of the learning interval the only estimate is the preliminary one,
    $theta.alt_tau^*$, whose error is of order $epsilon^(2 slash 3)$ by Proposition 2. The filter
    $m$ started there is wrong by its derivative in $theta.alt$ times that error. Over a fixed
    horizon it forgets its start only by a fixed factor $Phi^* (tau, t)$, so its error keeps that
    order. The proof has $Phi^* (0, tau)$, which is zero, in place of that factor, and treats the
    estimate at $tau$ as having order $epsilon$. A little later, at $tau_*$, the one-step estimate
    does have that order, and the proposition holds from there.""",
    evidence="ladders",
)
def order(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)

    def rate(scaled: Array) -> Check:
        sizes = medians(scaled[..., -1] * run.epsilons)
        return judge.rate("median error", run.epsilons, sizes, 1, or_steeper=True)

    limits = RandomStartLimits(run.design)
    sd = limits.filter_variances(limits.state)[-1] ** 0.5
    halves = halves_of_start(judge, run.design, found.restarted[..., -1], found.start[:, 0], sd)
    return Evidence([rate(found.as_printed)], [rate(found.restarted), *halves])


@claim(
    "sn-random-adaptive-limit",
    source="(38)",
    says="The limit of the adaptive filter's error is the Gaussian process (38).",
    covers=["(38)"],
    formula=r"G_tau Phi^* (0, tau) zeta_tau + integral_tau^t Phi^* (s, t) H_s zeta_s dif s",
    correction="For the filter restarted at τ*, the first term has Φ*(τ*, t), and the integrand "
    "has h = exp(ϑ₀s) for H.",
    corrected_formula=r"macron(G)_(tau_*) Phi^* (tau_*, t) zeta_(tau_*) + integral_(tau_*)^t "
    r"Phi^* (s, t) e^(theta.alt_0 s) zeta_s dif s",
    why="""Here $zeta_s$ is the limit of $y_0$ times the estimator's error over $epsilon$. It has
    infinite variance at $tau$, so we grant the formula the restart at $tau_* > tau$, and the factor
    $Phi^* (tau_*, t)$ by which the filter forgets its start. An error in $theta.alt$ moves the
    filter's drift by that error times the state $y_0 e^(theta.alt_0 s)$, as the line before in the
    proof has it. The paper calls $e^(theta.alt_0 s)$ by the small letter $h_s$, while its $H$ and
    $macron(G)$ are limits of the filter's derivative over $y_0$. The capital is probably a slip of
    the pen; read as that limit, it gives too small a spread.""",
    evidence="ladders",
)
def limit(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(errors)
    limits = RandomStartLimits(run.design)

    def checks(driver: Callable[[float], float]) -> list[Check]:
        sds, made = limits.filter_variances(driver) ** 0.5, []
        for index, time in by_time(run.design.times):
            made += normal(
                judge, run.design, f"error at {time}", found.restarted[..., index], sds[index]
            )
        return made

    return Evidence(checks(limits.memory), checks(limits.state))
