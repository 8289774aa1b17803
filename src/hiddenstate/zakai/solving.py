"""`posterior`, which hands a model to the scalar or to the vector grid filter."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, overload

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_observations
from hiddenstate.core.grid import posterior as scalar
from hiddenstate.core.grid.diffusion import Diffusion, is_nested
from hiddenstate.core.grid.filter import as_nodes
from hiddenstate.core.grid.posterior import Ends, Posterior
from hiddenstate.core.grid.readings import Observed

if TYPE_CHECKING:
    from hiddenstate.core.grid.vector.joint import JointPosterior


@overload
def posterior(
    model: Diffusion, y: ArrayLike, times: ArrayLike, *, theta: tuple[float, float], **rest: Value
) -> Posterior: ...
@overload
def posterior(
    model: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    *,
    theta: Sequence[tuple[float, float]],
    **rest: Value,
) -> "JointPosterior": ...
def posterior(  # type: ignore[misc]
    model: Diffusion,
    y: ArrayLike,
    times: ArrayLike,
    *,
    theta: Value,
    nodes: Value,
    cells: Value = None,
    ends: Ends | Sequence[Ends] = "open",
    report: Callable[[Array], Array] | None = None,
    observed: Observed = "cumulative",
) -> "Posterior | JointPosterior":
    """The exact posterior given `y`, up to the grids, under a uniform prior. NaN is a gap.

    `y` is the cumulative Y. With `observed="level"` each value, the first too, is instead
    h(X) + α·N(0, 1). Several channels are the rows or the columns of `y`.

    `theta` is an interval, or a list of them, which gives a `JointPosterior`. Its `cells`, one
    count or one for each parameter, are drawn closer until they resolve the posterior.

    `nodes` are the states of the grid, or a list of them for each component of the state. They may
    be uneven, and should lie closer than half the filter's standard deviation. Their `ends` are
    the process's own boundary, "reflecting" or "absorbing", or are "open": X should then never
    come near them, and a warning says if it does. The state's moments are those of `report(X)`,
    if given.
    """
    nested = is_nested(theta) or is_nested(nodes) or np.ndim(as_observations(y)) > 1
    if nested or model.has_channels(as_nodes(nodes)[1]):
        from hiddenstate.core.grid.vector.posterior import vector_posterior

        return vector_posterior(model, y, times, theta, nodes, cells, ends, report, observed)
    return scalar.posterior(
        model,
        y,
        times,
        theta=theta,
        nodes=nodes,
        cells=60 if cells is None else cells,
        ends=scalar.as_ends(ends),
        report=report,
        observed=observed,
    )
