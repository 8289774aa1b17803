"""What a reader asks first: do a paper's main results hold, and how many errors has it?

The README, the report and the page all take their answer from here.
"""

from collections.abc import Collection
from typing import Any, NamedTuple

import pandas as pd

from hiddenstate.replication.engine.catalogue import catalogue


class Group(NamedTuple):
    heading: str
    meaning: str


# Every claim is in one of these. The first four are the weights.
GROUPS = {
    "result": Group("Results that fail", "A theorem, remark or table does not hold as stated."),
    "formula": Group("Formulas to mend", "Coding it as printed gives wrong numbers."),
    "slip": Group("Slips", "A misprint by which no reader is misled."),
    "scope": Group(
        "Limits of scope",
        "It holds under a hypothesis that the paper's own model does not meet. This is no error.",
    ),
    "inherited": Group("Inherited", "It fails only through errors that are counted already."),
    "inconclusive": Group("Inconclusive", "The evidence cannot tell."),
    "reproduced": Group("Reproduced", "It holds as printed."),
}


class MainResult(NamedTuple):
    id: str
    title: str
    verdict: str
    basis: str


class Standing(NamedTuple):
    paper: str
    title: str
    answer: str  # to "do its main results hold?"
    main: list[MainResult]
    counts: dict[str, int]  # by group
    members: dict[str, list[str]]  # the ids in each group


def group_of(claim: Any) -> str:
    """Of a row of claims.csv. A failure that no one has weighed counts as the heaviest."""
    if claim.verdict in ("reproduced", "inconclusive"):
        return str(claim.verdict)
    return "inherited" if claim.follows_from else claim.weight or "result"


def standings(claims: pd.DataFrame) -> list[Standing]:
    """For each paper, without our own claims. An empty cell must be empty text."""
    by_paper = []
    for paper, own in claims[claims.source != "ours"].groupby("paper", sort=False):
        rows = own.loc[own.main == "yes", list(MainResult._fields)].to_numpy()
        main = [MainResult(*row) for row in rows]
        groups = pd.Series(map(group_of, own.itertuples()), own["id"])
        members = {group: list(groups.index[groups == group]) for group in GROUPS}
        counts = {group: len(ids) for group, ids in members.items()}
        title = catalogue(str(paper)).title
        answer = _answer({claim.verdict for claim in main})
        by_paper.append(Standing(str(paper), title, answer, main, counts, members))
    return by_paper


def _answer(verdicts: Collection[str]) -> str:
    some_hold = "reproduced" in verdicts or "corrected" in verdicts
    if "not-reproduced" in verdicts:
        return "In part" if some_hold else "No"
    if "inconclusive" in verdicts or not verdicts:
        return "Not all settled" if some_hold else "Not settled"
    return "Yes, once corrected" if "corrected" in verdicts else "Yes"
