"""Public-domain series to try the methods on."""

from importlib.resources import files

import pandas as pd

__all__ = ["nile"]


def nile() -> pd.Series:
    """Annual flow of the Nile at Aswan, 1871-1970, in 10⁸ m³.

    From Cobb (1978), Biometrika 65, 243-251, as distributed with statsmodels.
    """
    with files("hiddenstate").joinpath("data/nile.csv").open() as table:
        return pd.read_csv(table, index_col="year")["volume"].astype(float)
