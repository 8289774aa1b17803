"""How many digits of a result mean something. The rest would differ between processors."""

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array

_ERROR_DIGITS = 3
_STANDARD_DECIMALS = 4


def uncertainties(table: pd.DataFrame) -> dict[str, Array]:
    """The standard error behind each column that has one. A standard error is its own."""
    numeric = {str(name): table[name].to_numpy(float) for name in table.select_dtypes("number")}
    errors = {name: values for name, values in numeric.items() if name.endswith("stderr")}
    for name, values in list(errors.items()):
        prefix = name.removesuffix("stderr")
        owners = [f"{prefix}measured", prefix.removesuffix("_"), f"{prefix}ratio"]
        if owner := next((candidate for candidate in owners if candidate in numeric), None):
            errors[owner] = values
    if {"measured", "stderr", "predicted", "ratio", "low", "high"} <= numeric.keys():
        with np.errstate(divide="ignore", invalid="ignore"):
            relative = errors["stderr"] / np.abs(numeric["predicted"])
        errors |= dict.fromkeys(("ratio", "low", "high"), relative)
    if "at_step" in numeric:
        errors |= dict.fromkeys(("at_step", "at_half_step", "shift"), errors["stderr"])
    return errors


def last_place(errors: Array) -> Array:
    """The unit of a standard error's third digit, or 0 where there is no error."""
    known = np.isfinite(errors) & (errors > 0)
    power = np.floor(np.log10(np.where(known, errors, 1.0))) + 1 - _ERROR_DIGITS
    return np.where(known, 10.0**power, 0.0)


def to_meaningful_digits(table: pd.DataFrame) -> pd.DataFrame:
    table = table.infer_objects()
    errors = uncertainties(table)
    for name in table.select_dtypes(float):
        values = table[name].to_numpy(float)
        if name in errors:
            unit = last_place(errors[str(name)])
            values = np.where(
                unit > 0, np.round(values / np.where(unit > 0, unit, 1)) * unit, values
            )
        elif name == "bias" or (name == "measured" and "normal" in table):
            values = np.round(values, _STANDARD_DECIMALS)
        table[name] = values + 0.0  # no negative zero
    return table
