"""A claim's wording, its evidence, and the verdict that follows."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, get_args

from hiddenstate.replication.judging.checks import BASES, Check
from hiddenstate.replication.judging.formulas import Display

if TYPE_CHECKING:
    from hiddenstate.replication.engine.study import Study
    from hiddenstate.replication.judging.judge import Judge

VERDICTS = ("reproduced", "corrected", "not-reproduced", "inconclusive")
FORMS = ("printed", "corrected", "context")

Weight: TypeAlias = Literal["result", "formula", "scope", "slip"]
WEIGHTS: tuple[str, ...] = get_args(Weight)


@dataclass(frozen=True)
class Evidence:
    """The checks of a claim as printed, of its correction, and of what the report adds to it."""

    printed: Sequence[Check]
    corrected: Sequence[Check] = ()
    context: Sequence[Check] = ()  # shown beside the claim; it has no say in the verdict

    def __post_init__(self) -> None:
        if not self.printed:
            raise ValueError("a claim needs at least one check")
        names = Counter((form, check.quantity) for form, check in self.forms())
        if repeated := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two checks have one name: {repeated}")

    @property
    def verdict(self) -> str:
        printed = {check.outcome for check in self.printed}
        corrected = {check.outcome for check in self.corrected}
        if "fails" not in printed:
            return "inconclusive" if "unclear" in printed else "reproduced"
        if not corrected or "fails" in corrected:
            return "not-reproduced"
        return "inconclusive" if "unclear" in corrected else "corrected"

    @property
    def supporting(self) -> Sequence[Check]:
        """The checks of the form that holds, if one does."""
        return {"reproduced": self.printed, "corrected": self.corrected}.get(self.verdict, ())

    @property
    def basis(self) -> str:
        """The weakest ground among the checks that decide. A proof's second witness does not."""
        deciding = self._deciding()
        first = [check for check in deciding if not check.is_second_witness]
        return max((check.basis for check in first or deciding), key=BASES.index)

    def _deciding(self) -> list[Check]:
        every = [*self.printed, *self.corrected]
        failed = [check for check in every if check.outcome == "fails"]
        if self.verdict == "inconclusive":
            return [check for check in every if check.outcome == "unclear"]
        return [*self.supporting, *(failed if self.verdict != "reproduced" else ())]

    def forms(self) -> Iterator[tuple[str, Check]]:
        for form in FORMS:
            for check in getattr(self, form):
                yield form, check

    def admitted(self) -> "Evidence":
        """Without spectral rungs that direct simulation contradicts, or shapes that say nothing."""
        printed, corrected, context = (_admitted(getattr(self, form)) for form in FORMS)
        refused = [
            gate for _, check in self.forms() for gate in check.agreement if gate.outcome != "holds"
        ]
        return Evidence(printed, corrected, _distinct([*context, *refused]))


def _admitted(checks: Sequence[Check]) -> list[Check]:
    standing: dict[str, Check] = {}
    agreement: list[Check] = []
    for check in checks:
        if check.only_if and (
            check.only_if not in standing or standing[check.only_if].outcome != "holds"
        ):
            continue
        if check.unextended and any(gate.outcome != "holds" for gate in check.agreement):
            # A ladder that is only too short refutes nothing.
            size = 0.0 if check.outcome == "fails" else check.ladder[-1].size
            check = replace(check.unextended, withdrawn_size=size)
        standing[check.quantity] = check
        agreement += check.agreement
    return _distinct([*standing.values(), *agreement])


def _distinct(checks: Sequence[Check]) -> list[Check]:
    return list({check.quantity: check for check in checks}.values())


Examine: TypeAlias = Callable[["Study[Any]", "Judge"], Evidence]


@dataclass(frozen=True, eq=False)
class Claim:
    id: str
    source: str
    says: str
    covers: Sequence[str]
    formula: Display
    as_printed: str
    correction: str
    corrected_formula: Display
    why: str
    evidence: str
    title: str
    main: bool
    weight: str
    follows_from: Sequence[str]
    examine: Examine = field(repr=False)

    @property
    def code(self) -> str:
        """The claim's module, from the root of the project."""
        return f"src/{self.examine.__module__.replace('.', '/')}.py"


def claim(
    id: str,
    *,
    source: str,
    says: str,
    covers: Sequence[str] = (),
    formula: Display = "",
    as_printed: str = "",
    correction: str = "",
    corrected_formula: Display = "",
    why: str = "",
    evidence: str = "checks",
    title: str = "",
    main: bool = False,
    weight: Weight | None = None,
    follows_from: Sequence[str] = (),
) -> Callable[[Examine], Claim]:
    """Declare a row of results/claims.csv.

    `source` is where the paper makes it, or "ours". `covers` names its entries in the paper's
    inventory, the main one first. `says`, `as_printed` (what fails) and `correction` are plain
    text. `formula` and `corrected_formula` are a `Formula`, a list of them, or Typst mathematics
    where there is no closed form. `why` is Typst text: the reason for the verdict, with any
    derivation. `evidence` names the table to read.

    `title` is the label that a reader knows, such as "Theorem 3: the filter's risk", and `main`
    marks one of the paper's main results. `weight` is what a failure means for a reader, and
    `follows_from` lists the claims whose errors this one only inherits.
    """
    if weight not in (None, *WEIGHTS):
        raise ValueError(f"{id}: the weight {weight!r} is not one of {', '.join(WEIGHTS)}")
    if isinstance(follows_from, str):
        raise ValueError(f"{id}: follows_from is a list of ids")
    standing = title, main, weight or "", follows_from
    words = says, covers, formula, as_printed, correction, corrected_formula, " ".join(why.split())
    return lambda examine: Claim(id, source, *words, evidence, *standing, examine)
