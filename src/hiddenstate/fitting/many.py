"""Many series at once."""

import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hiddenstate.core.progress import progress
from hiddenstate.core.threads import in_threads
from hiddenstate.fitting.estimation import Prepared, Request, checked_request, fit_group, prepare
from hiddenstate.fitting.family import ModelFamily
from hiddenstate.fitting.fit import Fit
from hiddenstate.fitting.inputs.observed import Options

# Small enough to share among threads. The online method gains more from a large group.
_VALUES_A_GROUP, _VALUES_AN_ONLINE_GROUP = 50_000, 200_000


def fit_many(
    family: ModelFamily,
    many: Any,
    method: str,
    fixed: Mapping[str, float] | None,
    options: Options,
    on_error: str,
) -> Any:
    """Series of one length and spacing are fitted together, and such groups side by side."""
    request = checked_request(family, method, fixed, options)
    named = isinstance(many, pd.DataFrame | Mapping)
    if on_error not in ("raise", "skip"):
        raise ValueError(f'on_error is "raise" or "skip", not {on_error!r}')
    if isinstance(many, pd.DataFrame) and not many.columns.is_unique:
        raise ValueError("the columns must have different names")
    series = dict(many.items() if named else enumerate(many))
    fits, skipped = {}, []
    for key, outcome in _outcomes(request, series):
        if isinstance(outcome, Fit):
            fits[key] = outcome
        elif on_error == "raise":
            raise ValueError(f"series {key!r}: {outcome}") from None
        else:
            skipped.append(f"series {key!r}: {outcome}")
    if skipped:
        heading = f"skipped {len(skipped)} of {len(series)} series"
        warnings.warn("\n".join([heading, *skipped]), stacklevel=3)
    if named:
        return {key: fits[key] for key in series if key in fits}
    return [fits.get(key) for key in series]


def _outcomes(
    request: Request, series: Mapping[Any, Any]
) -> Iterator[tuple[Any, Fit[Any] | ValueError]]:
    prepared, groups = {}, defaultdict(list)
    for key, x in series.items():
        try:
            prepared[key] = prepare(request, x)
        except ValueError as error:
            yield key, error
            continue
        observed = prepared[key].observed
        # The other methods learn on a stretch that depends on the gaps, as a season's waves do.
        alone = observed.columns is not None or (
            request.method != "mle" and np.isnan(observed.x).any()
        )
        groups[len(observed.x), observed.steps.tobytes(), alone and len(prepared)].append(key)
    parts, values = [], _VALUES_AN_ONLINE_GROUP if request.method == "online" else _VALUES_A_GROUP
    for (length, *_), keys in groups.items():
        size = max(values // length, 1)
        parts += [keys[first : first + size] for first in range(0, len(keys), size)]
    by_part = in_threads(lambda keys: _tried(request, [prepared[key] for key in keys]), parts)
    for outcomes, keys in zip(progress(by_part, "fitting", len(parts)), parts, strict=True):
        yield from zip(keys, outcomes, strict=True)


def _tried(request: Request, group: Sequence[Prepared]) -> Sequence[Fit[Any] | ValueError]:
    """If a group fails, each series is tried alone, to find the one at fault."""
    try:
        return fit_group(request, group)
    except ValueError as error:
        return [error] if len(group) == 1 else [_tried(request, [alone])[0] for alone in group]
