"""The tables of the summary: aligned on the decimal point, and rounded to the error."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.intervals.estimates import Estimate

_MOST_CANDIDATES = 8


def estimates(
    parameters: Mapping[str, Estimate], derived: Mapping[str, Estimate], unit: str
) -> str:
    shown = {**parameters, **derived}
    rows = [[_printable(name), *rounded(estimate)] for name, estimate in shown.items()]
    lines = _aligned(["", "estimate", "standard error", "95% from", "to"], rows)
    first_derived = 1 + len(parameters)
    for line, name in enumerate(derived, first_derived):
        if name.endswith("half_life"):
            lines[line] += f"  {_printable(unit)}"
    return "\n".join([*lines[:first_derived], "", *lines[first_derived:]])


def tests(table: pd.DataFrame) -> str:
    rows = [
        [name, f"{statistic:.2f}".replace("nan", "-"), _p_value(p)]
        for name, statistic, p in table.itertuples()
    ]
    return "\n".join(_aligned(["residuals", "statistic", "p-value"], rows))


def candidates(table: pd.DataFrame) -> str:
    """The best few, and the one that was chosen."""
    shown = table[(np.arange(len(table)) < _MOST_CANDIDATES) & table.score.notna() | table.chosen]
    rows = [
        [f"{name}{' (chosen)' * chosen}", str(size), f"{height:.1f}", f"{score:.1f}", _p_value(p)]
        for name, size, height, score, p, chosen in shown.itertuples()
    ]
    heading = f"Of {len(table)} models that were tried, these have the lowest scores."
    header = ["model", "parameters", "log-likelihood", "score", "autocorrelation p"]
    return "\n".join([heading, "", *_aligned(header, rows)])


def _p_value(p: float) -> str:
    return "-" if math.isnan(p) else "<0.001" if p < 1e-3 else f"{p:.3f}"


def beyond_the_model(design: Design) -> list[str]:
    """A line on what a fit has and its model lacks, if there is any such thing."""
    terms = design.terms
    parts = {
        "trend": terms.middle is not None,
        "season": terms.waves,
        "covariates": terms.covariates,
        "error bars": design.error_bars,
    }
    if not (lacking := [name for name, present in parts.items() if present]):
        return []
    listed = " and ".join(filter(None, [", ".join(lacking[:-1]), lacking[-1]]))
    return [f"fit.model lacks the {listed}. To use the whole fit on other data, call fit.apply."]


def rounded(estimate: Estimate) -> list[str]:
    """To the second digit of the standard error, or of half the interval if that is smaller."""
    if math.isnan(estimate.standard_error):
        return [f"{estimate.estimate:.6g}", "fixed", "", ""]
    sizes = [
        size
        for size in (estimate.standard_error, (estimate.high - estimate.low) / 2)
        if 0 < size < math.inf
    ]
    if not sizes:
        return [f"{value:.3g}" for value in estimate]
    place = _first_digit(float(f"{min(sizes):.1e}")) - 1
    # An end that is near zero keeps a digit, since it matters on which side of zero it lies.
    ends = [
        _to_place(end, _first_digit(end) if 0 < abs(end) < 10.0**place / 2 else place)
        for end in estimate[2:]
    ]
    return [_to_place(estimate.estimate, place), _to_place(estimate.standard_error, place), *ends]


def _first_digit(value: float) -> int:
    return math.floor(math.log10(abs(value)))


def _to_place(value: float, place: int) -> str:
    """With its last digit worth 10 to the power `place`."""
    if value == 0 or not math.isfinite(value):
        return f"{value:g}"
    first = _first_digit(value)
    if -7 <= place <= 4 and first < 10:
        return f"{round(value, -place) + 0.0:.{max(-place, 0)}f}"
    return f"{value:.{max(first - place, 0) if first - place < 13 else 1}e}"


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    names, *numbers = zip(*rows, strict=True)
    width = max(len(name) for name in (header[0], *names))
    columns = [[name.ljust(width) for name in (header[0], *names)]]
    for title, cells in zip(header[1:], numbers, strict=True):
        parts = [cell.partition(".") for cell in cells]
        after = max(len(point + rest) for _, point, rest in parts)
        padded = [title, *(whole + (point + rest).ljust(after) for whole, point, rest in parts)]
        columns.append([cell.rjust(max(map(len, padded))) for cell in padded])
    return ["  ".join(line).rstrip() for line in zip(*columns, strict=True)]
