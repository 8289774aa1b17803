"""Algorithm 6.3, as printed."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hiddenstate.core.arrays import Array, Value, as_count, as_number, as_positive
from hiddenstate.core.functions import evaluate
from hiddenstate.core.grid.diagnostics import theta_edge_warnings
from hiddenstate.core.grid.diffusion import Components, Diffusion, as_path, is_nested
from hiddenstate.core.grid.posterior import cell_centres
from hiddenstate.core.grid.readings import Observed, as_observed
from hiddenstate.core.problem import as_interval
from hiddenstate.zakai.reversal import Reversal, reversal_of

Lookup = Literal["nearest", "linear"]
_EDGE_MASS = 0.01
# Times that differ by rounding alone count as equal in step 2.3.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Grid:
    """The cells (7.4) of [A, B] × [C, D].

    A state or θ with several components takes a list of intervals, and one count of cells or one
    for each. `states` or `thetas` is then a tuple, with the centres along each component.
    """

    state: tuple[float, float] | Components
    theta: tuple[float, float] | Components
    state_cells: int | Components
    theta_cells: int | Components

    def __post_init__(self) -> None:
        for name, cells in (("state", "state_cells"), ("theta", "theta_cells")):
            ends, count = getattr(self, name), getattr(self, cells)
            if is_nested(ends):
                from hiddenstate.core.grid.vector.sizes import as_box, as_counts

                ends = tuple(map(tuple, as_box(name, ends).tolist()))
                count = as_counts(cells, count, len(ends), 2)
            else:
                ends, count = as_interval(name, ends), as_count(cells, count, 2)
            object.__setattr__(self, name, ends)
            object.__setattr__(self, cells, count)

    @property
    def states(self) -> Value:
        return _centres(self.state, self.state_cells)

    @property
    def thetas(self) -> Value:
        return _centres(self.theta, self.theta_cells)

    def position(self, x: Array) -> Array:
        """In cells, where the first centre is 1. Beyond the grid there is one empty cell."""
        low, high = self.state
        return np.clip((x - low) * (self.state_cells / (high - low)) + 0.5, 0, self.state_cells + 1)


def _centres(ends: Value, cells: Value) -> Value:
    if isinstance(cells, tuple):
        return tuple(map(_centres, ends, cells))
    return cell_centres(ends[0], ends[1], cells)


class Snapshot(NamedTuple):
    """The posterior at one time. With several components, each has an entry or an axis."""

    theta_mean: Value  # eq. (6.8)
    state_mean: Value
    theta_probabilities: Array  # eq. (7.1), on `Grid.thetas`
    probabilities: Array  # θ cells × state cells
    warnings: tuple[str, ...]


class ZakaiFilter:
    """Give it the cumulative Y with `update`, and ask for the `posterior` at any time.

    `paths` is R and `window` is δ. The paper leaves two things open. `lookup` says how the density
    is read between the centres of cells. `strict` takes the > of step 2.3 at its word, which makes
    a window one step longer than δ. `reversal` supplies an exact reversed process, if there is one.
    With `observed="level"` it takes readings of h(X) + α·N(0, 1) in place of Y.
    """

    def __init__(
        self,
        model: Diffusion,
        grid: Grid,
        *,
        paths: int,
        window: float,
        lookup: Lookup = "nearest",
        strict: bool = False,
        reversal: Reversal | None = None,
        rng: np.random.Generator | int | None = None,
        observed: Observed = "cumulative",
    ) -> None:
        if lookup not in ("nearest", "linear"):
            raise ValueError(f'lookup is "nearest" or "linear", not {lookup!r}')
        self._model, self._grid, self._lookup = model, grid, lookup
        self._paths = as_count("paths", paths)
        self._window = as_positive("window", window) * (1 + (_ROUNDING if strict else -_ROUNDING))
        # A stream of its own for `posterior`, so that looking does not change what follows.
        self._rng, self._peek = np.random.default_rng(rng).spawn(2)
        self._general = None
        nested = is_nested(grid.state) or is_nested(grid.theta)
        if as_observed(observed) == "level" or nested or model.has_channels(grid.states[0]):
            from hiddenstate.zakai.vector_algorithm import VectorRun

            self._general = VectorRun(
                model, grid, self._paths, self._window, lookup, reversal, observed, self._rng
            )
            return
        self._reversal = reversal or reversal_of(model, grid.states[1] - grid.states[0])
        self._log_density = initial_log_density(model, grid)
        self._times: list[float] = []
        self._y: list[float] = []
        self._edge_mass = 0.0

    def update(self, time: float, y: Value) -> None:
        """Take in Y(time), with an entry for each channel. The first call gives the origin."""
        if self._general:
            return self._general.update(time, y)
        time, y = as_number("time", time), as_number("y", y)
        if self._times and time <= self._times[-1]:
            raise ValueError(f"the time {time:g} does not come after {self._times[-1]:g}")
        times, values = [*self._times, time], [*self._y, y]
        if time - times[0] > self._window:
            self._log_density = self._advanced(times, values, self._rng)
            self._edge_mass = max(self._edge_mass, np.exp(self._log_density[:, [0, -1]]).sum())
            times, values = [time], [y]
        self._times, self._y = times, values

    def extend(self, times: ArrayLike, y: ArrayLike) -> None:
        """`update` with each pair in turn. NaN is a gap."""
        if self._general:
            return self._general.extend(times, y)
        for value, time in zip(*as_path(y, times), strict=True):
            self.update(time, value)

    def posterior(self) -> Snapshot:
        if self._general:
            return self._general.posterior(self._peek)
        open_window = len(self._times) > 1
        now = self._advanced(self._times, self._y, self._peek) if open_window else self._log_density
        return snapshot(self._grid, now, self._edge_mass)

    def _advanced(self, times: list[float], y: list[float], rng: np.random.Generator) -> Array:
        shape = (len(times) - 1, *self._log_density.shape, self._paths)
        reversed_paths = reverse(
            self._model, self._reversal, self._grid, np.array(times), rng.standard_normal(shape)
        )
        return advance(
            self._log_density, reversed_paths, np.diff(y) / self._model.noise**2, self._lookup
        )


class ReversedPaths(NamedTuple):
    """From every cell, back over one window. The last axes are θ cells × state cells × paths."""

    end: Array  # as a `Grid.position`
    cost: Array  # the sum of C·Δs in (6.6)
    signals: list[Array]  # h along the path, one for each increment of Y, the earliest first


def reverse(
    model: Diffusion,
    reversal: Reversal,
    grid: Grid,
    times: Array,
    normals: Array,
    part: slice = slice(None),
) -> ReversedPaths:
    """Step 2.1.1, for `part` of the θ cells. The last sum of (6.6) is Σ h(ξ[k−1]) ΔY[n−k]."""
    x, theta = grid.states[:, None], grid.thetas[part, None, None]
    cost, signals = np.zeros(()), []
    for t, ds, draws in zip(times[:0:-1], np.diff(times)[::-1], normals, strict=True):
        signals.append(evaluate("observe", model.observe, x))
        cost = (
            cost + (reversal.potential(t, x, theta) - signals[-1] ** 2 / (2 * model.noise**2)) * ds
        )
        x = reversal.step(t, x, theta, ds, np.sqrt(ds) * draws)
    return ReversedPaths(grid.position(x), cost, signals[::-1])


def advance(log_density: Array, paths: ReversedPaths, increments: Array, lookup: Lookup) -> Array:
    """Eq. (6.7) and step 2.3.2, in logarithms so that nothing overflows."""
    scale = np.maximum(log_density.max(axis=1, keepdims=True), -1e300)
    density = np.pad(np.exp(log_density - scale), ((0, 0), (1, 2)))
    starts = density.shape[1] * np.arange(len(density))[:, None, None]
    if lookup == "nearest":
        earlier = density.take(starts + (paths.end + 0.5).astype(int))
    else:
        below = paths.end.astype(int)
        share = paths.end - below
        earlier = (1 - share) * density.take(starts + below) + share * density.take(
            starts + below + 1
        )
    exponent = paths.cost + sum(h * dy for h, dy in zip(paths.signals, increments, strict=True))
    exponent = np.where(earlier > 0, exponent, -1e300)
    largest = exponent.max(axis=-1)
    with np.errstate(divide="ignore"):
        average = np.log((earlier * np.exp(exponent - largest[..., None])).mean(axis=-1))
    return normalised(scale + largest + average)


def initial_log_density(model: Diffusion, grid: Grid) -> Array:
    density = evaluate("initial", model.initial, grid.states, grid.thetas[:, None])
    if (density < 0).any() or not density.any(axis=1).all():
        raise ValueError("the initial density must not be negative, nor zero on the whole grid")
    with np.errstate(divide="ignore"):
        return normalised(np.log(density / density.sum(axis=1, keepdims=True)))


def normalised(log_density: Array) -> Array:
    shifted = log_density - max(log_density.max(), -1e300)
    total = np.exp(shifted).sum()
    if not total > 0:
        raise ValueError("no reversed path met the density: widen the grid, or use more paths")
    return shifted - np.log(total)


def snapshot(grid: Grid, log_density: Array, edge_mass: float) -> Snapshot:
    joint = np.exp(log_density)
    of_theta = joint.sum(axis=1)
    warnings = theta_edge_warnings(grid.thetas, of_theta, *grid.theta)
    if (edge := max(edge_mass, joint[:, [0, -1]].sum())) > _EDGE_MASS:
        warnings += (f"Up to {edge:.0%} of the state's mass lay in an end cell of its grid.",)
    return Snapshot(
        float(of_theta @ grid.thetas),
        float(joint.sum(axis=0) @ grid.states),
        of_theta,
        joint,
        warnings,
    )
