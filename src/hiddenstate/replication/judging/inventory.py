"""Every statement that a paper makes, in its order. The claims say which ones they cover."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import yaml

from hiddenstate.replication.judging.claims import Claim


class Statement(NamedTuple):
    says: str
    reason: str = ""  # why it needs no claim
    left: str = ""  # what its claims do not test, if they cover it only in part


@cache
def inventory(paper: str) -> dict[str, Statement]:
    """By label, such as "Theorem 1" or "(37)". Our own additions have none."""
    source = files(f"hiddenstate.replication.papers.{paper}") / "inventory.yaml"
    if not source.is_file():
        return {}
    entries = yaml.load(source.read_text(encoding="utf-8"), yaml.BaseLoader)
    return {label: Statement(**entry) for label, entry in entries.items()}


def in_reading_order(paper: str, claims: Sequence[Claim]) -> list[Claim]:
    """By the place in the paper of each claim's main statement."""
    places = {label: place for place, label in enumerate(inventory(paper))}
    for claim in claims:
        if unknown := [label for label in claim.covers if label not in places]:
            raise ValueError(f"{claim.id} covers {unknown}, which the inventory of {paper} lacks")
        others = {other.id for other in claims} - {claim.id}
        if unknown := [name for name in claim.follows_from if name not in others]:
            raise ValueError(f"{claim.id} follows from {unknown}, no other claim of {paper}")

    def place(claim: Claim) -> tuple[int, str, int]:
        main = places[claim.covers[0]] if claim.covers else len(places)
        return main, claim.code, claim.examine.__code__.co_firstlineno

    return sorted(claims, key=place)
