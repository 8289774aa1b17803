"""paper/index.html: one page on which any claim can be audited, with no network and no script."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from markupsafe import Markup

from hiddenstate.replication.documents.page import numbers, plots
from hiddenstate.replication.documents.page.typeset import Typeset, typeset
from hiddenstate.replication.documents.report import is_published_run
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.judging.claims import FORMS, VERDICTS
from hiddenstate.replication.judging.luck import any_of
from hiddenstate.replication.judging.planting import WEAK
from hiddenstate.replication.outputs import Results, write_text

_FOLDER = Path(__file__).parent


class Entry(NamedTuple):
    """A claim as the page shows it. The rows are those of the result tables."""

    row: Any
    words: Typeset
    leading: list[Any]
    checks: list[Any]
    ladders: list[plots.Ladder]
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
    model: Markup
    entries: list[Entry]
    atlases: list[Atlas]
    statements: list[Any]


def build(inputs: list[Path], outputs: list[Path]) -> None:
    """The inputs are the published config and the verdicts under other seeds."""
    config, seeds = inputs
    write_text(outputs[0], render(Path("results"), seeds, is_published_run(config)))


def render(results: Path, seeds: Path, published: bool) -> str:
    claims = _read(results / "claims.csv")
    statements = _read(results / "statements.csv")
    sources = dict(
        zip(claims["id"], claims[list(Typeset._fields)].to_numpy().tolist(), strict=True)
    )
    models = {name: ["", "", catalogue(name).model] for name in claims.paper.unique()}
    words, math_style = typeset(sources | models)
    papers = [
        Paper(
            name,
            catalogue(name).title,
            catalogue(name).reference,
            words[name].why,
            list(_entries(claims[claims.paper == name], Results(name, results), words)),
            list(_atlases(name, Results(name, results))),
            list(statements[statements.paper == name].itertuples()),
        )
        for name in claims.paper.unique()
    ]
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_FOLDER),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters.update(number=numbers.number, percent=numbers.percent)
    templates.globals.update(
        with_error=numbers.with_error, planted=numbers.planted, gauge=plots.gauge, weak=WEAK
    )
    return templates.get_template("index.html.j2").render(
        papers=papers,
        verdicts=VERDICTS,
        counts=claims[claims.source != "ours"].verdict.value_counts().to_dict(),
        ours=(claims.source == "ours").sum(),
        rules=Results(papers[0].name, results).settings()["rules"],
        seed_risk=any_of(claims.seed_risk),
        other_seeds=_other_verdicts(seeds) if published else {},
        published=published,
        math_style=math_style,
    )


def _other_verdicts(seeds: Path) -> dict[str, list[str]]:
    """The table's first seed is the published one."""
    return {name: others for name, _, *others in pd.read_csv(seeds).to_numpy().tolist()}


def _read(path: Path) -> pd.DataFrame:
    """An empty cell of text stays empty text."""
    table = pd.read_csv(path)
    numeric = ("predicted", "measured", "stderr", "holds_from", "detects", "_low", "_high")
    words = [name for name in table if not str(name).endswith(numeric)]
    return table.astype(dict.fromkeys(words, object)).fillna(dict.fromkeys(words, ""))


def _entries(claims: pd.DataFrame, results: Results, words: dict[str, Typeset]) -> Iterator[Entry]:
    every_check, rungs = _read(results.folder / "tables/checks.csv"), results.table("ladders")
    for row in claims.itertuples():
        checks: list[Any] = list(every_check[every_check.claim == row.id].itertuples())
        leading = _leading(row, checks)
        deciding = [each for each in checks if each.form != "context" and each.outcome == "holds"]
        own_rungs = rungs[rungs.claim == row.id]
        yield Entry(
            row,
            words[str(row.id)],
            leading,
            checks,
            list(_ladders([*leading, *checks], own_rungs)),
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
