"""The cells of θ, and drawing them closer until they resolve the posterior."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np

from hiddenstate.core.arrays import Array, Value
from hiddenstate.core.grid.diagnostics import theta_edge_warnings
from hiddenstate.core.grid.diffusion import is_nested
from hiddenstate.core.grid.results import JointPosterior, Posterior, cell_centres, marginal_of
from hiddenstate.core.grid.sizes import as_box, as_counts
from hiddenstate.core.problem import as_interval

_SCALAR_CELLS, _DEFAULT_CELLS = 60, {1: 40, 2: 16, 3: 10}
_MAX_REFINEMENTS = 12
# With an sd of this many cells, sums over cells give a normal law's mean to 0.01 sd.
_RESOLVED = 0.6
# Cells with less probability lie outside the next box.
_HELD = 1e-6
# A box cuts the posterior if its outer cell has this share of the most probable one.
_CUT = 2e-3
_MAX_GROWTH = 8

# A box, with a row of (low, high) for each parameter, and the number of cells along each.
Cells: TypeAlias = tuple[Array, Sequence[int]]


@dataclass(frozen=True)
class Prior:
    """Uniform on a box, which is first cut into `counts` cells."""

    box: Array
    counts: tuple[int, ...]
    is_joint: bool
    of_scalar_model: bool

    @classmethod
    def of(cls, theta: Value, cells: Value, of_scalar_model: bool = True) -> Self:
        is_joint = is_nested(theta) and not of_scalar_model
        box = as_box("theta", theta) if is_joint else np.array([as_interval("theta", theta)])
        if cells is None:
            cells = _SCALAR_CELLS if of_scalar_model else _DEFAULT_CELLS.get(len(box), 6)
        counts = as_counts("cells", cells, len(box), 10 if of_scalar_model else 4)
        return cls(box, counts, is_joint, of_scalar_model)

    def centres(self) -> tuple[Array, ...]:
        return _centres(self.box, self.counts)


def refined(on_cells: Callable[[tuple[Array, ...]], JointPosterior], prior: Prior) -> Value:
    """A `JointPosterior` or, unless θ was given as a list, a `Posterior`."""
    narrowed = _narrowed_interval if prior.of_scalar_model else _narrowed_box
    first = posterior = on_cells(prior.centres())
    box = prior.box
    for _ in range(_MAX_REFINEMENTS):
        if (cells := narrowed(posterior, box, prior)) is None:
            break
        box, posterior = cells[0], on_cells(_centres(*cells))
    # The narrow grid knows the later data, so it must not speak for the earlier times.
    rest = (
        posterior.probabilities,
        posterior.loglikelihoods,
        posterior.times,
        first.state_mean,
        first.state_sd,
    )
    warnings = posterior.warnings + cell_warnings(
        posterior.thetas, posterior.probabilities, prior.box, prior.is_joint
    )
    if prior.is_joint:
        return JointPosterior(posterior.thetas, *rest, warnings)
    return Posterior(posterior.thetas[0], *rest, warnings)


def _narrowed_interval(posterior: JointPosterior, box: Array, prior: Prior) -> Cells | None:
    """Cells of a scalar model are cheap, so they keep all of the mass and at least halve."""
    if conditional_sds(posterior.probabilities)[0] > 0.75:
        return None
    (thetas,), count = posterior.thetas, len(posterior.probabilities)
    held, width = thetas[posterior.probabilities > 1e-9], np.ptp(box) / count
    ends = np.clip(held[[0, -1]] + [-1.5 * width, 1.5 * width], *prior.box[0])
    return ends[None], [max(count, round(2 * np.ptp(ends) / width))]


def _narrowed_box(posterior: JointPosterior, box: Array, prior: Prior) -> Cells | None:
    """Only as fine as needed. A side that cut the posterior moves out again."""
    # One parameter is cheap, and its intervals take the density as flat in each cell.
    whole, wanted = prior.box, _RESOLVED * (2.5 if len(box) == 1 else 1)
    widths = np.ptp(box, axis=1) / posterior.probabilities.shape
    spread = conditional_sds(posterior.probabilities)
    cut = _cut_sides(posterior, box, whole)
    if (spread >= wanted).all() and not cut.any():
        return None
    box = np.clip(_box_of_mass(posterior, widths, cut), whole[:, :1], whole[:, 1:])
    narrower = widths * np.where(spread < wanted, np.maximum(spread / wanted / 1.25, 0.5), 1)
    needed = np.maximum(np.ptp(box, axis=1) / narrower, prior.counts)
    most = _MAX_GROWTH * max(int(np.prod(prior.counts)), 100)
    counts = np.ceil(needed * min(most / needed.prod(), 1) ** (1 / len(box)) - 1e-9).astype(int)
    if not cut.any() and (np.ptp(box, axis=1) / counts > 0.9 * widths)[spread < wanted].all():
        return None
    return box, counts.tolist()


def conditional_sds(probabilities: Array) -> Array:
    """Of each parameter given the others, in cells. Along a ridge it is far below the sd."""
    if probabilities.ndim == 1:
        at = np.arange(len(probabilities))
        return np.sqrt([probabilities @ (at - probabilities @ at) ** 2])
    variances = []
    for axis, count in enumerate(probabilities.shape):
        lines = np.moveaxis(probabilities, axis, -1).reshape(-1, count)
        at = np.arange(count)
        means = lines @ at / np.maximum(lines.sum(axis=1), 1e-300)
        variances.append((lines * (at - means[:, None]) ** 2).sum())
    return np.sqrt(variances)


def cell_warnings(
    thetas: Sequence[Array], probabilities: Array, box: Array, is_joint: bool, coarse: bool = True
) -> tuple[str, ...]:
    """That the cells are too `coarse`, and that the posterior reaches an end of the prior's box."""
    names = [f"theta[{i}]" for i in range(len(box))] if is_joint else ["theta"]
    spreads = conditional_sds(probabilities) if coarse else ()
    warnings = tuple(
        f"The cells of {name} are too coarse for the posterior. Use more, or a narrower range."
        for name, spread in zip(names, spreads, strict=False)
        if spread < 0.75 * _RESOLVED
    )
    for i, (low, high) in enumerate(box):
        marginal = marginal_of(probabilities, i)
        warnings += theta_edge_warnings(thetas[i], marginal, low, high, names[i])
    return warnings


def _centres(box: Array, counts: Sequence[int]) -> tuple[Array, ...]:
    return tuple(map(cell_centres, box[:, 0], box[:, 1], counts))


def _cut_sides(posterior: JointPosterior, box: Array, whole: Array) -> Array:
    """Where the box, though not the prior, ends in the midst of the posterior."""
    marginals = map(posterior.marginal, range(len(box)))
    return np.array([marginal[[0, -1]] > _CUT * marginal.max() for marginal in marginals]) & (
        box != whole
    )


def _box_of_mass(posterior: JointPosterior, widths: Array, cut: Array) -> Array:
    held = [thetas[posterior.marginal(i) > _HELD] for i, thetas in enumerate(posterior.thetas)]
    lengths = widths * posterior.probabilities.shape
    margins = np.where(cut, lengths[:, None] / 2, 1.5 * widths[:, None])
    return np.array([centres[[0, -1]] for centres in held]) + margins * [-1, 1]
