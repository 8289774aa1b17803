"""results/claims.csv: the papers' verdicts in one table."""

from pathlib import Path

import pandas as pd

from hiddenstate.replication.outputs import write_table


def build(inputs: list[Path], outputs: list[Path]) -> None:
    write_table(outputs[0], pd.concat(map(pd.read_csv, inputs)))
