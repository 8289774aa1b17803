"""The online estimator's state in a file: version 3, and the earlier ones through migrations."""

import json
import math
import os
from pathlib import Path
from typing import Any

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.scalar.bank import COUNT, Bank
from hiddenstate.core.kalman.scalar.laws import AUTOREGRESSION
from hiddenstate.files import atomic
from hiddenstate.fitting.family import Scale
from hiddenstate.fitting.online.clock import StreamClock
from hiddenstate.fitting.online.grid import Grid
from hiddenstate.fitting.online.progress import REFITS, StreamProgress
from hiddenstate.fitting.online.spacing import Spacing
from hiddenstate.fitting.online.tracker import GROWTH, Tracker
from hiddenstate.fitting.online.whole import grid_for

# Changing a saved field, or the nodes of the grid, needs a new version and a migration.
_FORMAT, _VERSION = "hiddenstate online state", 3
_SCORING = ("point", "filter", "score", "information", "recent")
_VERDICTS = ("evidence", "surprise")
_COUNTS = ("taken", "last_move", "unseen")


def write_state(
    path: str | os.PathLike[str], setup: dict[str, Any], progress: StreamProgress
) -> None:
    if progress.tracker:
        progress.tracker.flush()
    saved = {
        "kept": _plain(np.reshape(progress.kept, (-1, 2)).T),
        "observed": progress.observed,
        "refits": progress.refits,
        "time": progress.clock.time,
        "anchor": progress.clock.anchor,
        "spacing": _fields(progress.clock.spacing, Spacing._fields),
        "scale": _fields(progress.scale, Scale._fields),
        "grid": _fields(progress.grid, ("typical", "shortest")),
        "bank": _fields(progress.bank, Bank._fields),
        "state": _fields(progress.tracker, (*_SCORING, *_VERDICTS, *_COUNTS, "thinned")),
    }
    content = {"format": _FORMAT, "version": _VERSION, **setup, "progress": saved}
    with atomic(path) as draft:
        draft.write_text(json.dumps(content, separators=(",", ":")) + "\n", encoding="utf-8")


def _fields(part: object, names: tuple[str, ...]) -> dict[str, Any] | None:
    return None if part is None else {name: _plain(getattr(part, name)) for name in names}


def _plain(value: Any) -> Any:
    """Arrays become lists, with "nan" and "inf" as text, since JSON has no such numbers."""
    if isinstance(value, np.ndarray | tuple):
        value = np.asarray(value)
        return np.where(np.isfinite(value), value.astype(object), value.astype(str)).tolist()
    return value


def read_state(path: str | os.PathLike[str]) -> dict[str, Any]:
    content = json.loads(Path(path).read_text(encoding="utf-8-sig"))
    if not isinstance(content, dict) or content.get("format") != _FORMAT:
        raise ValueError("it was not written by OnlineEstimator.save")
    if content["version"] not in range(1, _VERSION + 1):
        raise ValueError(
            f"its version is {content['version']}, and this release reads up to {_VERSION}"
        )
    return content


def restore(progress: StreamProgress, content: dict[str, Any]) -> None:
    """Fill in a new `progress`. Every shape is checked, since compiled code checks no index."""
    saved = content["progress"]
    _restore_stream(progress, saved)
    # Earlier versions kept no times of an autoregression, so its next time starts them afresh.
    if content["version"] >= 3 and saved["spacing"] is not None:
        progress.clock = progress.clock._replace(spacing=_spacing(progress, saved["spacing"]))
    if not progress.refits:
        _require(saved["state"] is None and saved["scale"] is None)
        return
    progress.scale = Scale(*(_array(saved["scale"][name], (1,)) for name in Scale._fields))
    _require(progress.scale.spread.item() > 0)
    pinned = progress.scale.inwards(progress.pinned)
    if content["version"] == 1:
        _migrate(progress, saved["state"], pinned)
        return
    progress.grid = _grid(progress, saved["grid"]["typical"], saved["grid"]["shortest"], pinned)
    empty = Bank.empty(progress.grid, 1)._asdict()
    progress.bank = Bank(*(_array(saved["bank"][name], empty[name].shape) for name in empty))
    _require(progress.bank.tally.min() >= 0 and progress.bank.spans.min() >= 0)
    _require(progress.bank.tally[COUNT] <= progress.observed)
    if (state := saved["state"]) is None:
        _require(progress.refits == len(REFITS) and not progress.bank.own.any())
        return
    tracker = _tracker(progress, state, pinned)
    tracker.evidence, tracker.surprise = (_array(state[name], (1,), False) for name in _VERDICTS)
    tracker.taken, tracker.last_move, tracker.unseen = (_count(state[name]) for name in _COUNTS)
    tracker.thinned = state["thinned"]
    _require(isinstance(tracker.thinned, bool) and tracker.unseen <= tracker.taken)
    _require(0 <= tracker.taken - tracker.last_move < math.ceil(GROWTH * tracker.last_move))


def _restore_stream(progress: StreamProgress, saved: dict[str, Any]) -> None:
    """The fields that all versions share."""
    values, steps = _array(saved["kept"], (2, len(saved["kept"][0])), finite=False).tolist()
    progress.kept = list(zip(values, steps, strict=True))
    progress.observed, progress.refits = _count(saved["observed"]), _count(saved["refits"])
    _require(progress.refits <= len(REFITS) and not np.isinf(values + steps).any())
    _require(not any(step < 0 for step in steps))
    if progress.refits < len(REFITS):
        _require(progress.observed == np.count_nonzero(~np.isnan(values)))
    time = None if saved["time"] is None else _array(saved["time"], ()).item()
    anchor = None if saved["anchor"] is None else tuple(_array(saved["anchor"], (2,)).tolist())
    progress.clock = StreamClock(time, anchor)


def _spacing(progress: StreamProgress, saved: dict[str, Any]) -> Spacing:
    last = _array(saved["last"], ()).item()
    early = _array(saved["early"], (len(saved["early"]),))
    step = None if saved["step"] is None else _array(saved["step"], ()).item()
    waiting = len(early) if progress.clock.time is None else 0
    held = _array(saved["held"], (waiting,), finite=False)
    _require(progress.family.on_lattice and (np.diff(early) > 0).all() and not np.isinf(held).any())
    _require(early[-1] == last if step is None else step > 0 and not len(early))
    return Spacing(last, step, tuple(early.tolist()), tuple(held.tolist()))


def _migrate(progress: StreamProgress, state: dict[str, Any], pinned: Array) -> None:
    """Version 1 had no bank. One is built from the values that were kept, or else starts empty."""
    assert progress.scale is not None
    low, high = (_array(state[name], (4,), finite=False)[0] for name in ("low", "high"))
    if progress.kept:
        x, steps = progress.kept_series()
        progress.grid = grid_for(progress.family, steps, pinned)
        progress.bank = Bank.empty(progress.grid, 1)
        series = progress.scale.series(x[None], progress.family.unit(steps))
        progress.bank.take(progress.grid, series, steps, 0, len(x))
    else:
        # Its bounds on the rate were these multiples of the reciprocal steps.
        spacing = (1, 1) if progress.family.kind == AUTOREGRESSION else (1e-9 / low, 100 / high)
        progress.grid = _grid(progress, max(spacing), spacing[1], pinned)
        progress.bank = Bank.empty(progress.grid, 1)
    tracker = _tracker(progress, state, pinned)
    # It counted steps, gaps included, where version 2 counts observations.
    share = _count(state["last_move"]) / _count(state["steps_taken"])
    _require(0 < share <= 1 and progress.observed >= REFITS[0])
    earliest = math.floor(progress.observed / (1 + GROWTH)) + 1
    tracker.unseen = progress.observed - tracker.taken
    tracker.taken = progress.observed
    tracker.last_move = max(round(share * progress.observed), earliest)


def _grid(progress: StreamProgress, typical: float, shortest: float, pinned: Array) -> Grid:
    _require(0 < 1e-7 * typical < shortest <= typical < math.inf)
    return Grid(progress.family.kind, float(typical), float(shortest), pinned[0])


def _tracker(progress: StreamProgress, state: dict[str, Any], pinned: Array) -> Tracker:
    assert progress.grid is not None and progress.bank is not None
    point = _array(state["point"], (1, 4))
    progress.tracker = tracker = Tracker.at(point, progress.grid, pinned, progress.bank)
    for name in _SCORING:
        setattr(tracker, name, _array(state[name], getattr(tracker, name).shape))
    return tracker


def _array(saved: Any, shape: tuple[int, ...], finite: bool = True) -> Array:
    array = np.array(saved, dtype=object).astype(float)
    _require(array.shape == shape and (not finite or np.isfinite(array).all()))
    return array


def _count(saved: Any) -> int:
    _require(isinstance(saved, int) and 0 <= saved < 2**62)
    return saved


def _require(sound: object) -> None:
    if not sound:
        raise ValueError("it is damaged")
