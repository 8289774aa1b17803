"""Compare two folders of results. The arguments are the committed one and the recomputed one."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from hiddenstate.replication.digits import last_place, uncertainties
from hiddenstate.replication.engine.published import made_on_request

# Another processor rounds differently, and optimisers and grids magnify that a little.
RELATIVE_TOLERANCE = 1e-3
ABSOLUTE_TOLERANCE = 2e-6
# These hold differences in standard units, so one that is near 0 is no more exact than the rest.
STANDARDISED = {"halving.csv": 1e-3, "quantiles.csv": 1e-3}
# Columns that are written to a few decimals, the last of which may round the other way.
ROUNDED = {"seed_risk": 1e-3, "bias": 2e-4, "shift_in_stderrs": 5e-3}


def differences(committed: Path, recomputed: Path) -> list[str]:
    """Every file, word and number that differs. Figures are drawn from the tables compared here."""
    old, new = (
        {path.relative_to(root) for path in {*root.rglob("[!.]*.*")} - {*made_on_request(root)}}
        for root in (committed, recomputed)
    )
    if not new:
        return [f"there are no results in {recomputed}"]
    problems = [f"{name}: only one side has this file" for name in sorted(old ^ new)]
    for name in sorted(old & new):
        left, right = committed / name, recomputed / name
        if name.suffix == ".csv":
            absolute = STANDARDISED.get(name.name, ABSOLUTE_TOLERANCE)
            texts = _compare(pd.read_csv(left), pd.read_csv(right), absolute)
            problems += [f"{name}: {text}" for text in texts]
        elif name.name == "settings.json" and left.read_text() != right.read_text():
            problems.append(f"{name}: the settings differ")
    return problems


def _compare(old: pd.DataFrame, new: pd.DataFrame, absolute: float) -> list[str]:
    if list(old) != list(new) or len(old) != len(new):
        return ["the columns or the number of rows differ"]
    problems, errors = [], uncertainties(old)
    for column in map(str, old):
        left, right = old[column], new[column]
        if all(pd.api.types.is_numeric_dtype(side) for side in (left, right)):
            rounding = 1.5 * last_place(errors[column]) if column in errors else 0.0
            slack = absolute + ROUNDED.get(column, 0.0) + rounding
            same = np.isclose(right, left, RELATIVE_TOLERANCE, slack, equal_nan=True)
        else:
            same = ((left == right) | (left.isna() & right.isna())).to_numpy()
        problems += [
            f"line {row + 2} ({old.iloc[row, 0]!s}), {column}: {left[row]} became {right[row]}"
            for row in np.flatnonzero(~same).tolist()
        ]
    return problems


if __name__ == "__main__":
    problems = differences(*map(Path, sys.argv[1:]))
    print("\n".join(problems) or "The recomputed results match the committed ones.")
    sys.exit(bool(problems))
