"""The user's names and units for a sum's coordinates."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array, Value, as_number
from hiddenstate.fitting.sums.components import Component
from hiddenstate.fitting.sums.structure import Part, Structure, persistence_of

_POSITIVE = ("rate", "period")
_NOT_NEGATIVE = ("signal_sd", "state_sd", "noise_var")


class Units(NamedTuple):
    step: float  # the typical time between two values
    spreads: Array  # for each channel


class Parameter(NamedTuple):
    name: str
    outwards: Callable[[Value], Value]  # from its coordinate to the user's value
    inwards: Callable[[float], float]


def labels_of(components: Sequence[Component]) -> list[str]:
    """The second of a kind is ou2, and so on."""
    names = [component.name for component in components]
    counts = [names[: k + 1].count(name) for k, name in enumerate(names)]
    return [
        f"{name}{count}" if count > 1 else name for name, count in zip(names, counts, strict=True)
    ]


def of_channel(name: str, channel: Hashable) -> str:
    return name if channel is None else f"{name}[{channel}]"


def parameters_of(
    components: Sequence[Component], channels: Sequence[Hashable], units: Units
) -> list[Parameter]:
    """One for each coordinate. Without channels, `channels` is [None]."""
    step, spreads = units
    parameters = []
    for component, label in zip(components, labels_of(components), strict=True):
        # A wandering state's size is per root of time, and per time again for each integral.
        size = spreads[0] / (1 if component.stationary else step ** (component.states - 0.5))
        laws = {
            "signal_sd": _power_law(size, 0.5),
            "state_sd": _power_law(size, 0.5),
            "rate": _power_law(1 / step, 1),
            "period": _power_law(2 * math.pi * step, -1),
            "persistence": (persistence_of, persistence_of),
        }
        parameters += [Parameter(f"{label}.{name}", *laws[name]) for name in component.parameters]
    pairs = list(zip(channels, spreads, strict=True))
    parameters += [Parameter(of_channel("noise_var", c), *_power_law(s**2, 1)) for c, s in pairs]
    return parameters + [
        Parameter(of_channel("gain", c), *_power_law(s / spreads[0], 1)) for c, s in pairs[1:]
    ]


def _power_law(
    factor: float, power: float
) -> tuple[Callable[[Value], Value], Callable[[float], float]]:
    return (lambda held: factor * held**power), (lambda value: (value / factor) ** (1 / power))


def checked_fixed(
    fixed: Mapping[str, float] | None, names: Sequence[str], channels: Sequence[Hashable]
) -> dict[str, float]:
    """By full names. `rate` will do if only one component has one, and `mean` for all channels."""
    checked: dict[str, float] = {}
    for given, value in (fixed or {}).items():
        same = [name for name in names if name.lower() == str(given).lower()]
        by_channel = [name for c in channels if (name := of_channel(given, c)) in names]
        by_ending = [name for name in names if name.endswith(f".{given}")]
        if not same and len(by_ending) > 1:
            raise ValueError(f"fix {given} by its full name: {' or '.join(by_ending)}")
        meant = [given] if given in names else same or by_channel or by_ending
        if not meant:
            raise ValueError(
                f"there is no parameter {given!r} to fix: choose from {', '.join(names)}"
            )
        for name in meant:
            if name in checked:
                raise ValueError(f"{name} is fixed twice")
            checked[name] = _in_range(name, as_number(name, value))
    return checked


def _in_range(name: str, value: float) -> float:
    kind = name.partition("[")[0].rpartition(".")[2]
    if kind in _POSITIVE and value <= 0:
        raise ValueError(f"{name} must be positive, but is {value:g}")
    if kind in _NOT_NEGATIVE and value < 0:
        raise ValueError(f"{name} cannot be negative, but is {value:g}")
    if kind == "persistence" and not -1 < value < 1:
        raise ValueError(f"{name} must lie strictly between -1 and 1, but is {value:g}")
    return value


def structure_for(
    components: Sequence[Component],
    parameters: Sequence[Parameter],
    fixed: Mapping[str, float],
    unknown_mean: bool,
) -> Structure:
    held = [float(p.inwards(fixed[p.name])) if p.name in fixed else None for p in parameters]
    parts, first = [], 0
    for component in components:
        end = first + len(component.parameters)
        parts.append(Part(component, tuple(held[first:end])))
        first = end
    return Structure(tuple(parts), tuple(held[first:]), unknown_mean)


def slower_first(structure: Structure, point: Array) -> Array:
    """Of two components of one kind, with the same values held, the slower comes first."""
    *own, outputs = structure.pieces(point)
    for part in set(structure.parts):
        places = [k for k, other in enumerate(structure.parts) if other == part]
        by_size = "persistence" in part.component.shape
        ranked = sorted(
            (own[k] for k in places),
            key=lambda c: -abs(persistence_of(c[-1])) if by_size else c[-1],
        )
        for place, coordinates in zip(places, ranked, strict=True):
            own[place] = coordinates
    return np.concatenate([*own, outputs])
