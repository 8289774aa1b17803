"""Lemma 1 and (2)-(4): dropping μ from the drift."""

from hiddenstate.replication.engine.study import Study
from hiddenstate.replication.judging.checks import Check
from hiddenstate.replication.judging.claims import Evidence, claim
from hiddenstate.replication.judging.judge import Judge
from hiddenstate.replication.judging.monte_carlo import means
from hiddenstate.replication.papers.mean_reversion import oracles
from hiddenstate.replication.papers.mean_reversion.example import state_squares
from hiddenstate.replication.papers.mean_reversion.settings import Settings


@claim(
    "mr-girsanov",
    source="(2)-(4)",
    says="μ may be dropped from the drift, so that the data follow (4).",
    evidence="ladders",
)
def data_follow_the_simpler_model(study: Study[Settings], judge: Judge) -> Evidence:
    def averages(equation: int, law: int) -> list[Check]:
        return [
            judge.limit(
                f"average of X² against the law of ({law}), {run.label}",
                run.ladder,
                means(found.average),
                oracles.state_moment(run.p, law, 2),
            )
            for run, found in study.each(state_squares)
            if run.equation == equation
        ]

    return Evidence(averages(1, law=4), context=averages(1, law=1) + averages(4, law=4))
