"""Choose readings on the first row of each case, and confirm them on the rest with fresh draws.

The first round tries every way to fill the gaps in the text. The second adds one slip at a time,
to the plainest reading and to the best for each window.
"""

import argparse
import itertools
import json
import math
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numpy as np
import pandas as pd
from scipy.special import ndtri

from hiddenstate.replication.outputs import write_table
from hiddenstate.replication.papers.zakai.paths import TABLES
from hiddenstate.replication.papers.zakai.readings import Variant, family
from hiddenstate.replication.papers.zakai.search.runs import Outcomes, rerun
from hiddenstate.replication.papers.zakai.settings import Row, Settings
from hiddenstate.replication.papers.zakai.summaries import Comparison, comparisons

_GAPS: dict[str, Sequence[Any]] = {
    "lookup": ("nearest", "linear"),
    "window": ("δ", "δ + Δt"),
    **{key: get_args(Variant.__annotations__[key]) for key in ("outside", "root", "sine")},
}
_SLIPS: list[dict[str, Any]] = [
    {key: value}
    for key, kind in Variant.__annotations__.items()
    for value in get_args(kind)[1:]
    if value not in _GAPS.get(key, ())
]
# The choices that cannot touch an example's runs, which readings therefore share.
_IDLE = {
    "drift": ["outside", "root", "sine", "potential", "scheme"],
    "gbm": ["root", "sine"],
    "sine": ["outside"],
}
_DATASETS = {
    "choice": {"drift": 25, "gbm": 20, "sine": 20},
    "confirmation": {"drift": 50, "gbm": 20, "sine": 20},
}
# A figure counts as no further off than this, so that one wild miss does not decide the order.
_FURTHEST = 10.0

Rerun: TypeAlias = Callable[[Variant, Settings, str, Row, int, str, int], Outcomes]


def label(variant: Variant) -> str:
    """Its departures from the first value of each choice."""
    plain = Variant()._asdict()
    changed = [f"{key}: {value}" for key, value in variant._asdict().items() if value != plain[key]]
    return "; ".join(changed) or "plain"


def as_run_on(variant: Variant, example: str) -> Variant:
    plain = Variant()._asdict()
    variant = variant._replace(
        **{key: plain[key] for key in ["estimate", "spread", *_IDLE[example]]}
    )
    if example != "gbm" and variant.window == "δ − Δt":
        variant = variant._replace(window="Δt")
    if example != "gbm" and variant.runs == "X inside the grid":
        variant = variant._replace(runs="independent")
    return variant


def follows_the_text(variant: Variant) -> bool:
    return not any(getattr(variant, key) == value for slip in _SLIPS for key, value in slip.items())


class Search:
    def __init__(
        self, settings: Settings, seed: int, table_level: float, run: Rerun = rerun
    ) -> None:
        self.settings, self.seed, self.table_level, self._run = settings, seed, table_level, run
        self._outcomes: dict[tuple[Variant, str, int], Outcomes | None] = {}

    def tables(self) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Every reading's score, the best first, and the finalists' rows."""
        allowed = [Variant(*choices) for choices in itertools.product(*_GAPS.values())]
        scores = {variant: self.score(variant, "choice") for variant in allowed}

        def best_of(variants: Sequence[Variant]) -> Variant:
            return min(variants, key=lambda variant: scores[variant]["score"])

        def with_slips(start: Variant) -> list[Variant]:
            slipped = [start._replace(**slip) for slip in _SLIPS]
            scores.update({variant: self.score(variant, "choice") for variant in slipped})
            return slipped

        with_slips(Variant())
        finalists = []
        # One row a case says little about the window or the paths of Example 3, so both stay open.
        for window in _GAPS["window"]:
            literal = best_of([variant for variant in allowed if variant.window == window])
            slipped = best_of(
                [variant for variant in with_slips(literal) if variant.window == window]
            )
            for variant, data in itertools.product((literal, slipped), ("as printed", "solution")):
                finalists.append(variant._replace(sine=data))  # type: ignore[arg-type]
            # Its first rows also barely tell whether the cell at ±1 is kept.
            finalists.append(literal._replace(sine="solution", root="zero"))
        readings = [
            {"stage": stage, "follows_text": int(follows_the_text(variant))}
            | variant._asdict()
            | self.score(variant, stage)
            for stage, variants in (
                ("choice", scores.keys() | finalists),
                ("confirmation", finalists),
            )
            for variant in sorted(set(variants))
        ]
        rows = [
            {"reading": label(variant), "stage": stage} | figure
            for variant in finalists
            for stage in _DATASETS
            for figure in self.figures(variant, stage)
        ]
        ranked = pd.DataFrame(readings).sort_values(["stage", "score"], kind="stable")
        return ranked.round(3), pd.DataFrame(rows).round(4)

    def score(self, variant: Variant, stage: str) -> dict[str, float]:
        """The root mean square of the figures' distances, and the worst in each table."""
        figures = pd.DataFrame(self.figures(variant, stage))
        worst = figures.distance.abs().groupby(figures["table"]).max().add_prefix("worst_")
        score = math.sqrt((figures.distance**2).mean())
        # Final remark 2 would need a posterior in Example 3 that is wide enough to reach θ.
        sine = self._outcomes.get((as_run_on(variant, "sine"), "sine_a", int(stage != "choice")))
        width = {"posterior_sd_III": sine.sd.mean() if sine else math.nan}
        return {"score": score, "refused": int(figures.refused.sum()), **worst, **width}

    def figures(self, variant: Variant, stage: str) -> Iterator[dict[str, Any]]:
        """Each printed figure of the stage, with its distance from ours in standard errors."""
        rows = [
            (name, case, index)
            for name, case in self.settings.cases
            for index in ([0] if stage == "choice" else range(1, len(case.rows)))
        ]
        level = self.table_level / (2 * len(rows))
        reach = ndtri(1 - level / 2)
        for name, case, index in rows:
            where = {"table": TABLES[family(name)], "case": name, "row": index + 1}
            outcomes = self._outcomes_of(as_run_on(variant, family(name)), name, index, stage)
            for key, compared in _compared(
                variant, outcomes, case.rows[index], case.datasets, level
            ).items():
                distance = np.clip(reach * _share_of_limit(compared, key), -_FURTHEST, _FURTHEST)
                refused = int(not compared.low <= compared.printed <= compared.high)
                yield where | {
                    "figure": key,
                    **compared._asdict(),
                    "distance": distance,
                    "refused": refused,
                }

    def _outcomes_of(self, variant: Variant, name: str, index: int, stage: str) -> Outcomes | None:
        key = variant, name, index
        if key not in self._outcomes:
            row = getattr(self.settings.cases, name).rows[index]
            count = _DATASETS[stage][family(name)]
            print(f"{name}, row {index + 1}: {label(variant)}", flush=True)
            try:
                self._outcomes[key] = self._run(
                    variant, self.settings, name, row, count, stage, self.seed
                )
            except ValueError as error:  # some slips lose the whole density
                print(error)
                self._outcomes[key] = None
        return self._outcomes[key]


def _compared(
    variant: Variant, outcomes: Outcomes | None, row: Row, count: int, level: float
) -> dict[str, Comparison]:
    if outcomes is None:
        return {
            key: Comparison(getattr(row, key), math.nan, math.nan, math.nan)
            for key in ("mean", "sd")
        }
    as_sd = {"variance": math.sqrt(row.sd), "standard error": row.sd * math.sqrt(count)}
    row = row.model_copy(update={"sd": as_sd.get(variant.spread, row.sd)})
    figures = comparisons(getattr(outcomes, variant.estimate), row, count, level)
    if variant.spread == "posterior sd":
        # The column is then an average of widths, whose spread is not printed.
        widths = row.model_copy(update={"mean": row.sd, "sd": outcomes.sd.std(ddof=1)})
        figures["sd"] = comparisons(outcomes.sd, widths, count, level)["mean"]
    if variant.runs in ("one X", "one Y"):
        # The mean would depend on which path was shared, so only the spread can speak.
        del figures["mean"]
    return figures


def _share_of_limit(compared: Comparison, key: str) -> float:
    """How far the printed figure lies towards its limit. Spreads are compared by their ratio."""
    values = np.array([compared.printed, compared.ours, compared.limit])
    printed, ours, limit = np.log(np.maximum(values, 1e-4)) if key == "sd" else values
    return float(np.nan_to_num((printed - ours) / max(abs(limit - ours), 1e-12), nan=_FURTHEST))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--config", type=json.loads)
    parser.add_argument("--level", type=float)
    parser.add_argument("--outputs", type=Path, nargs=2)
    job = parser.parse_args()
    search = Search(Settings.model_validate(job.config["settings"]), job.config["seed"], job.level)
    for path, made in zip(job.outputs, search.tables(), strict=True):
        write_table(path, made)


if __name__ == "__main__":
    main()
