"""Drawing the cells of θ closer, until they resolve a joint posterior."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from hiddenstate.core.arrays import Array, Indices
from hiddenstate.core.grid.diagnostics import theta_edge_warnings
from hiddenstate.core.grid.posterior import cell_centres
from hiddenstate.core.grid.vector.joint import JointPosterior

_MAX_REFINEMENTS = 12
# With an sd of this many cells, sums over cells give a normal law's mean to 0.01 sd.
_RESOLVED = 0.6
# Cells with less probability lie outside the next box.
_HELD = 1e-6
# A box cuts the posterior if its outer cell has this share of the most probable one.
_CUT = 2e-3
_MAX_GROWTH = 8


def refined(
    on_cells: Callable[[tuple[Array, ...]], JointPosterior],
    whole: Array,
    cells: Sequence[int],
    names: Sequence[str],
) -> JointPosterior:
    """`whole` is the prior's box, with a row of (low, high) for each parameter."""
    # One parameter is cheap, and its intervals take the density as flat in each cell.
    wanted = _RESOLVED * (2.5 if len(whole) == 1 else 1)
    box, counts, most = whole, np.array(cells), _MAX_GROWTH * max(int(np.prod(cells)), 100)
    first = found = on_cells(_centres(box, counts))
    for _ in range(_MAX_REFINEMENTS):
        widths, spread = np.ptp(box, axis=1) / counts, conditional_sds(found.probabilities)
        cut = _cut_sides(found, box, whole)
        if (spread >= wanted).all() and not cut.any():
            break
        box = np.clip(_box_of_mass(found, widths, cut), whole[:, :1], whole[:, 1:])
        narrower = widths * np.where(spread < wanted, np.maximum(spread / wanted / 1.25, 0.5), 1)
        needed = np.maximum(np.ptp(box, axis=1) / narrower, cells)
        counts = np.ceil(needed * min(most / needed.prod(), 1) ** (1 / len(box)) - 1e-9).astype(int)
        if not cut.any() and (np.ptp(box, axis=1) / counts > 0.9 * widths)[spread < wanted].all():
            break
        found = on_cells(_centres(box, counts))
    warnings = found.warnings + coarse_cell_warnings(found.probabilities, names)
    for i, name in enumerate(names):
        low, high = whole[i]
        warnings += theta_edge_warnings(found.thetas[i], found.marginal(i), low, high, name)
    # The narrow grid knows the later data, so it must not speak for the earlier times.
    return replace(found, state_mean=first.state_mean, state_sd=first.state_sd, warnings=warnings)


def conditional_sds(probabilities: Array) -> Array:
    """Of each parameter given the others, in cells. Along a ridge it is far below the sd."""
    variances = []
    for axis, count in enumerate(probabilities.shape):
        lines, at = np.moveaxis(probabilities, axis, -1).reshape(-1, count), np.arange(count)
        means = lines @ at / np.maximum(lines.sum(axis=1), 1e-300)
        variances.append((lines * (at - means[:, None]) ** 2).sum())
    return np.sqrt(variances)


def coarse_cell_warnings(probabilities: Array, names: Sequence[str]) -> tuple[str, ...]:
    return tuple(
        f"The cells of {name} are too coarse for the posterior. Use more, or a narrower range."
        for name, spread in zip(names, conditional_sds(probabilities), strict=True)
        if spread < 0.75 * _RESOLVED
    )


def _centres(box: Array, counts: Indices) -> tuple[Array, ...]:
    return tuple(map(cell_centres, box[:, 0], box[:, 1], counts))


def _cut_sides(found: JointPosterior, box: Array, whole: Array) -> Array:
    """Where the box, though not the prior, ends in the midst of the posterior."""
    marginals = map(found.marginal, range(len(box)))
    return np.array([each[[0, -1]] > _CUT * each.max() for each in marginals]) & (box != whole)


def _box_of_mass(found: JointPosterior, widths: Array, cut: Array) -> Array:
    held = [thetas[found.marginal(i) > _HELD] for i, thetas in enumerate(found.thetas)]
    lengths = widths * found.probabilities.shape
    margins = np.where(cut, lengths[:, None] / 2, 1.5 * widths[:, None])
    return np.array([each[[0, -1]] for each in held]) + margins * [-1, 1]
