"""paper/index.html: one page on which any claim can be audited, with no network and no script."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd

from hiddenstate.replication.documents.page import numbers, plots
from hiddenstate.replication.documents.page.typeset import Typesetter
from hiddenstate.replication.documents.report import is_published_run
from hiddenstate.replication.documents.standing import GROUPS, group_of, standings
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.judging.claims import FORMS, VERDICTS, WEIGHTS
from hiddenstate.replication.judging.luck import any_of
from hiddenstate.replication.judging.planting import WEAK
from hiddenstate.replication.outputs import Results, write_text

_FOLDER = Path(__file__).parent
# A remainder of more characters than this would not help a reader. It stays in checks.csv.
_LONGEST_REMAINDER = 400


class Entry(NamedTuple):
    """A claim as the page shows it. The rows are those of the result tables."""

    row: Any
    group: str
    leading: list[Any]
    checks: list[Any]
    proofs: list[Any]
    ladders: list[plots.Ladder]
    mutants: list[Any]
    weakest: Any | None  # the deciding check that needs the largest planted error
    has_module: bool


class Atlas(NamedTuple):
    name: str
    caption: str
    image: str


class Paper(NamedTuple):
    name: str
    title: str
    reference: str
    model: str
    theirs: list[Entry]  # with the main results first
    ours: list[Entry]
    atlases: list[Atlas]
    statements: list[Any]


def build(inputs: list[Path], outputs: list[Path]) -> None:
    """The inputs are the published config and the verdicts under other seeds."""
    config, seeds = inputs
    write_text(outputs[0], render(Path("results"), seeds, is_published_run(config)))


def render(results: Path, seeds: Path, published: bool) -> str:
    claims = _read(results / "claims.csv")
    # Like the seeds' table beside it, this one comes with the project, and no run makes it.
    mutants = _read(seeds.with_name("mutants.csv"))
    papers = [_paper(name, claims, results, mutants) for name in claims.paper.unique()]
    entries = [entry for paper in papers for entry in (*paper.theirs, *paper.ours)]
    remainders = {check.remainder for entry in entries for check in entry.proofs}
    short = sorted(remainder for remainder in remainders if len(remainder) <= _LONGEST_REMAINDER)
    typesetter = Typesetter(
        [*claims.why, *(paper.model for paper in papers)],
        [*claims.formula, *claims.corrected_formula, *short],
    )
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(
        number=numbers.number,
        percent=numbers.percent,
        text=typesetter.text,
        formula=typesetter.formula,
    )
    templates.globals.update(
        with_error=numbers.with_error,
        planted=numbers.planted,
        gauge=plots.gauge,
        weak=WEAK,
        longest_remainder=_LONGEST_REMAINDER,
        groups=GROUPS,
        titles=dict(zip(claims["id"], claims.title, strict=True)),
    )
    return templates.get_template("index.html.j2").render(
        papers=papers,
        standings=standings(claims),
        verdicts=VERDICTS,
        weights=WEIGHTS,
        rules=Results(papers[0].name, results).settings()["rules"],
        seed_risk=any_of(claims.seed_risk[claims.verdict != "inconclusive"]),
        other_seeds=_other_verdicts(seeds) if published else {},
        published=published,
        math_style=typesetter.style,
    )


def _paper(name: str, claims: pd.DataFrame, root: Path, mutants: pd.DataFrame) -> Paper:
    about, results = catalogue(name), Results(name, root)
    entries = list(_entries(claims[claims.paper == name], results, mutants))
    entries.sort(key=lambda entry: entry.row.main != "yes")
    statements = _read(root / "statements.csv")
    return Paper(
        name,
        about.title,
        about.reference,
        about.model,
        [entry for entry in entries if entry.row.source != "ours"],
        [entry for entry in entries if entry.row.source == "ours"],
        list(_atlases(name, results)),
        list(statements[statements.paper == name].itertuples()),
    )


def _other_verdicts(seeds: Path) -> dict[str, list[str]]:
    """The table's first seed is the published one. A claim may not have been run under all."""
    rows = pd.read_csv(seeds, keep_default_na=False).to_numpy().tolist()
    return {name: list(filter(None, others)) for name, _, *others in rows}


def _read(path: Path) -> pd.DataFrame:
    """An empty cell of text stays empty text."""
    table = pd.read_csv(path, dtype={"remainder": str})
    numeric = (
        "predicted",
        "measured",
        "stderr",
        "holds_from",
        "detects",
        "p_value",
        "_low",
        "_high",
    )
    words = [name for name in table if not str(name).endswith(numeric)]
    return table.astype(dict.fromkeys(words, object)).fillna(dict.fromkeys(words, ""))


def _entries(claims: pd.DataFrame, results: Results, mutants: pd.DataFrame) -> Iterator[Entry]:
    every_check = _read(results.folder / "tables/checks.csv")
    rungs = results.table("ladders")
    for row in claims.itertuples():
        checks: list[Any] = list(every_check[every_check.claim == row.id].itertuples())
        leading = _leading(row, checks)
        deciding = [
            check for check in checks if check.form != "context" and check.outcome == "holds"
        ]
        own_rungs = rungs[rungs.claim == row.id]
        yield Entry(
            row,
            group_of(row),
            leading,
            checks,
            [check for check in checks if check.kind == "proof"],
            list(_ladders([*leading, *checks], own_rungs)),
            list(mutants[mutants.claim == row.id].itertuples()),
            max(deciding, key=lambda check: check.detects, default=None),
            (results.folder.parent.parent / str(row.code)).is_file(),
        )


def _leading(row: Any, checks: list[Any]) -> list[Any]:
    """The checks that claims.csv shows, with a formula and its correction at the same point."""
    by_name = {(check.form, check.quantity): check for check in checks}
    leading = [by_name["printed", row.quantity]]
    if twin := by_name.get(("corrected", row.corrected_quantity)):
        leading.append(
            twin._replace(predicted=row.corrected_predicted, measured=row.corrected_measured)
        )
    return leading


def _ladders(checks: list[Any], rungs: pd.DataFrame) -> Iterator[plots.Ladder]:
    """The first ladder of each form."""
    for form in FORMS:
        for check in (check for check in checks if check.form == form):
            own = rungs[(rungs.form == form) & (rungs.quantity == check.quantity)]
            if drawn := plots.ladder(check, own):
                yield drawn
                break


def _atlases(paper: str, results: Results) -> Iterator[Atlas]:
    for name, caption in catalogue(paper).figure_captions.items():
        if name.startswith("atlas"):
            yield Atlas(name, caption, base64.b64encode(results.figure(name).read_bytes()).decode())
