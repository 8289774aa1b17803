"""The online estimator's state, and its form in a file."""

import json
import os
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.files import atomic
from hiddenstate.fitting.family import Scale
from hiddenstate.fitting.online.recursion import OnlineState

# Changing a saved field needs a new version, and a migration in `read_state`.
_FORMAT, _VERSION = "hiddenstate online state", 1


class Progress(NamedTuple):
    """All that changes. Its fields, with those of `Scale` and `OnlineState`, are the format."""

    kept: Array  # the first values and their steps
    observed: int = 0
    refits: int = 0
    time: float | None = None
    anchor: Array | None = None  # the last cumulative value and its time
    scale: Scale | None = None
    state: OnlineState | None = None


def write_state(path: str | os.PathLike[str], setup: dict[str, Any], progress: Progress) -> None:
    content = {"format": _FORMAT, "version": _VERSION, **setup, "progress": _plain(progress)}
    with atomic(path) as draft:
        draft.write_text(json.dumps(content, indent=1) + "\n", encoding="utf-8")


def read_state(path: str | os.PathLike[str]) -> tuple[dict[str, Any], Progress]:
    content = json.loads(Path(path).read_text(encoding="utf-8-sig"))
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise ValueError("it was not written by OnlineEstimator.save")
    if content["version"] != _VERSION:
        raise ValueError(f"its version is {content['version']}, and this release reads {_VERSION}")
    saved = _arrays(content["progress"])
    counts = [saved.get("observed"), saved.get("refits")]
    if saved.get("state"):
        counts += [value for value in saved["state"].values() if not isinstance(value, np.ndarray)]
    if (
        saved.keys() != set(Progress._fields)
        or not all(isinstance(count, int) and count >= 0 for count in counts)
        or bool(saved["refits"]) != bool(saved["state"])
    ):
        raise ValueError("it is damaged")
    if saved["state"]:
        saved |= {"state": OnlineState(**saved["state"]), "scale": Scale(**saved["scale"])}
    return content, Progress(**saved)


def _plain(value: Any) -> Any:
    """Arrays become lists, with "nan" and "inf" as text, since JSON has no such numbers."""
    if hasattr(value, "_asdict"):
        return {name: _plain(field) for name, field in value._asdict().items()}
    if isinstance(value, np.ndarray):
        return np.where(np.isfinite(value), value.astype(object), value.astype(str)).tolist()
    return value


def _arrays(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _arrays(field) for name, field in value.items()}
    return np.array(value, dtype=object).astype(float) if isinstance(value, list) else value
