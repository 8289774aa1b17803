"""Numbers as a person reads them."""

import math
from typing import Any

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float, digits: int = 4) -> str:
    if not math.isfinite(value):
        return "–" if math.isnan(value) else "∞" if value > 0 else "−∞"
    lead, _, power = f"{value:.{digits - 1}e}".partition("e")
    if value == 0 or -4 < int(power) < 5:
        return f"{float(f'{value:.{digits}g}'):,g}".replace("-", "−")
    ten = f"10{str(int(power)).translate(_SUPERSCRIPTS)}"
    return ten if float(lead) == 1 else f"{float(lead):g} × {ten}".replace("-", "−")


def percent(share: float) -> str:
    return f"{number(100 * share, 3)}%"


def with_error(value: float, stderr: float) -> str:
    """Both to the error's second digit."""
    if not 1e-5 * abs(value) + 1e-12 < stderr < math.inf:
        return number(value)
    places = 1 - math.floor(math.log10(stderr))
    if not -3 <= places <= 6:
        return f"{number(value, 3)} ± {number(stderr, 2)}"
    shown = (f"{round(number, places) + 0.0:,.{max(places, 0)}f}" for number in (value, stderr))
    return " ± ".join(shown).replace("-", "−")


def planted(check: Any) -> str:
    """The smallest planted error that a row of checks.csv catches, in words."""
    if math.isnan(check.detects):
        return "–"
    if not check.planted.endswith(("scaled", "shifted")):
        return f"{check.planted}, of size {number(check.detects)}"
    as_share = check.planted.endswith("scaled") and check.detects >= 0.001
    return f"{check.planted} by {(percent if as_share else number)(check.detects)}"
