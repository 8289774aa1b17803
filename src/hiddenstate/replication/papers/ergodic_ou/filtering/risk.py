"""Our answer to the paper's question: what the filter loses by not knowing the parameter."""

import math
from typing import NamedTuple

from hiddenstate import ergodic_ou
from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.kalman.one_step import EstimatorProcess
from hiddenstate.core.kalman.recursion import run_filter
from hiddenstate.core.kalman.steady import steady_moments
from hiddenstate.core.kalman.system import differentiate
from hiddenstate.replication.engine.experiment import Chunk, estimates, filters
from hiddenstate.replication.engine.records import stack
from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.ergodic_ou.controls import Stretch, true_scores
from hiddenstate.replication.papers.ergodic_ou.estimators.one_step import Variant, corrections
from hiddenstate.replication.papers.ergodic_ou.paths import Increments, Long
from hiddenstate.replication.papers.ergodic_ou.settings import Settings

# The filters forget to this share of their start before the window opens.
_FORGOTTEN = 1e-12


class Tails(NamedTuple):
    """Each rung's closing window with a run-in, so that the filters need not read the paths."""

    by_rung: list[Array]


@estimates(Long, kept=False)
def tails(run: Long, chunk: Chunk[Increments]) -> Tails:
    run_in = math.ceil(-math.log(_FORGOTTEN) / (run.settings.intervals.rate[0] * run.step))
    windows = (run.window(total)[0] for total in run.ladder)
    return Tails([chunk.paths.x[:, max(each[0] - run_in, 0) : each[-1]].copy() for each in windows])


@filters(Long)
def distance(run: Long, chunk: Chunk[Increments]) -> dict[str, Array]:
    """t (m̂ − m)², averaged over the closing window, with f or with b unknown."""
    rungs = []
    for rung, (total, x) in enumerate(zip(run.ladder, chunk.of(tails).by_rung, strict=True)):
        window, kept = run.window(total)
        within = window - (window[-1] - x.shape[1])
        true = run_filter(x, differentiate(run.law, run.truth), within).mean
        found = {}
        for symbol in "fb":
            start, direction = chunk.of(corrections)[Variant(symbol, run.settings.delta)]
            process = _process(run, x, symbol, start[:, rung, 0], direction[:, rung, -1], window)
            adaptive = ergodic_ou.adaptive_filter(x, run.step, run.problem(symbol), process)
            found[symbol] = (window * run.step * (adaptive - true) ** 2)[:, -kept:].mean(axis=1)
        rungs.append(found)
    return stack(rungs)


def _process(
    run: Long, x: Array, symbol: str, start: Array, direction: Array, window: Indices
) -> EstimatorProcess:
    """Eq. (3.4) through the window, from its integral up to the window's start."""
    problem, within = run.problem(symbol), window - (window[-1] - x.shape[1])
    system = differentiate(run.law, problem.parameters(start), problem.names)
    passed = run_filter(x, system, within)
    since = (passed.score - passed.score[:, :1]) / steady_moments(system).information
    estimated = start[:, None] + (direction[:, None] + since) / window[:, None]
    return EstimatorProcess(within, estimated, start, passed.mean)


@claim(
    "ou-adaptive-risk",
    source="ours",
    says="With f or b unknown, the adaptive filter differs from the true one by σ²/(a²t) in mean "
    "square.",
    formula="t EE (hat(m)_t - m_t)^2 -> sigma^2/a^2",
    why="""The paper asks for this simulation. To first order $hat(m) - m$ is $dot(m)$ times the
    error of the estimate, whose variance is $1 slash (I t)$. Since $I = a^2 EE dot(m)^2 slash
    sigma^2$, the constant does not depend on $f$ or $b$.""",
    evidence="ladders",
)
def constant(study: Study[Settings], judge: Judge) -> Evidence:
    run, found = study.one(distance)
    controls = study.of(true_scores, run)[Stretch(run.settings.delta)].controls()
    limit = run.symbols.s / run.symbols.a**2
    return Evidence(
        [
            judge.limit(
                f"t × mean squared error, {symbol}", run.ladder, means(each, controls), limit
            )
            for symbol, each in found.items()
        ]
    )
