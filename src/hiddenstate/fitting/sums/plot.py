"""The picture of a fitted sum."""

import math
from collections.abc import Hashable

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hiddenstate.core.arrays import Array
from hiddenstate.fitting import plot
from hiddenstate.fitting.sums.likelihood import residuals
from hiddenstate.fitting.sums.limits import Reach
from hiddenstate.fitting.sums.solution import Solution
from hiddenstate.fitting.sums.spectra import part_spectra, periodogram

_MOST_SERIES, _BINS = 4, 250
_COLOURS = ("#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C564B")


def plot_sum(
    solution: Solution, states: pd.DataFrame, components: pd.DataFrame, ahead: pd.DataFrame | None
) -> Figure:
    """Of several series, it shows the first few, and the components and residuals of the first."""
    observed, labels = solution.members.observed, solution.labels
    names = list(observed)[:_MOST_SERIES]
    heights = [2.0 if len(names) == 1 else 1.3] * len(names) + [1.0] * len(labels) + [1.7, 1.0]
    figure = plot.ShownFigure(figsize=(9, 0.6 + 1.45 * sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)

    def own(table: pd.DataFrame, name: Hashable) -> pd.DataFrame:
        if name is None:
            return table
        return table[[key == name for key in table.index.get_level_values(0)]].droplevel(0)

    panels = [figure.add_subplot(grid[row, :]) for row in range(len(names))]
    for axes, name in zip(panels, names, strict=True):
        title = (observed[name].name or "Series") if name is None else str(name)
        plot.draw_series(
            axes, axes, own(states, name), None if ahead is None else own(ahead, name), title
        )
    figure.legend(
        *panels[0].get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False
    )
    whose = "" if names[0] is None else f", in {names[0]}"
    for k, label in enumerate(labels):
        axes = figure.add_subplot(grid[len(names) + k, :], sharex=panels[0])
        plot.draw_band(axes, own(components, names[0]), label, _COLOURS[k % len(_COLOURS)])
        axes.set_title(f"Component: {label}{whose}", loc="left", parse_math=False)
    _draw_spectra(figure.add_subplot(grid[-2, :]), solution)
    plot.draw_residuals(
        figure.add_subplot(grid[-1, 0]), figure.add_subplot(grid[-1, 1]), own(states, names[0])
    )
    return figure


def _draw_spectra(axes: Axes, solution: Solution) -> None:
    """Of the first channel that has data, with its regression taken out.

    A raw periodogram leaks, from a trend or through gaps. So the data's is that of the residuals,
    times the model's spectrum: the prewhitening of Press and Tukey (1956).
    """
    panel, (step, spreads), structure = solution.whole[0], solution.units, solution.structure
    seen = ~np.isnan(panel.x)
    output = int(seen.any(axis=0).argmax())
    standard = residuals(structure, panel, solution.point)[:, output]
    series = np.split(np.arange(len(panel.x)), panel.ends[:-1])
    gaps = np.concatenate([np.diff(panel.times[rows][seen[rows, output]]) for rows in series])
    axes.set_title("Spectrum", loc="left")
    if np.count_nonzero(gaps) < 5:
        return
    span = float(np.max(panel.times[panel.ends - 1] - panel.times[panel.starts]))
    reach = Reach(span, gaps.min(), float(panel.steps[0]) if len(panel.steps) == 1 else None)
    frequencies, power, _ = periodogram(panel, standard, reach)
    peaks = solution.point[np.array(structure.roles) == "period"]
    fastest = max(math.pi / np.median(gaps[gaps > 0]), 1.3 * peaks.max(initial=0))
    shown = (frequencies >= min(2 * math.pi / span, fastest / 4)) & (frequencies <= fastest * 1.001)
    frequencies, power = _binned(frequencies[shown], power[shown])
    if not len(frequencies):
        return
    peaks = peaks[(peaks > frequencies[0]) & (peaks < frequencies[-1])]
    fine = np.sort(np.r_[np.geomspace(frequencies[0], frequencies[-1], 600), peaks])
    gain = np.r_[1.0, solution.point[structure.is_gain]][output]
    floor = solution.point[structure.first_coordinates[-1] + output]
    if panel.known_var is not None:
        floor += panel.known_var[seen[:, output], output].mean()
    scale, cycle = spreads[output] ** 2, 2 * math.pi * step

    def parts_at(where: Array) -> Array:
        return scale * gain**2 * part_spectra(structure, solution.point, where, reach) / gaps.mean()

    data = power * (parts_at(frequencies).sum(axis=0) + scale * floor)
    parts = parts_at(fine)
    axes.loglog(cycle / frequencies, data, color="0.65", lw=0.9, label="data, prewhitened")
    axes.set_ylim(np.quantile(data, 0.01) / 5, data.max() * 30)
    axes.loglog(cycle / fine, parts.sum(axis=0) + scale * floor, color=plot.SIGNAL, label="model")
    for k, (label, part) in enumerate(zip(solution.labels, parts, strict=True)):
        axes.loglog(cycle / fine, part, "--", color=_COLOURS[k % len(_COLOURS)], lw=1, label=label)
    if floor > 0:
        axes.axhline(scale * floor, color="0.3", ls=":", lw=1, label="noise")
    axes.set_xlabel(f"Period, in {solution.members.design.ruler.unit}", parse_math=False)
    axes.legend(
        loc="lower right",
        bbox_to_anchor=(1, 0.97),
        frameon=False,
        ncols=8,
        fontsize="small",
        columnspacing=1,
        handlelength=1.5,
    )


def _binned(frequencies: Array, power: Array) -> tuple[Array, Array]:
    """Means over bins of equal width on a logarithmic axis."""
    if not len(frequencies):
        return frequencies, power
    edges = np.geomspace(frequencies[0], frequencies[-1] * (1 + 1e-9), _BINS)
    _, bins, counts = np.unique(
        np.searchsorted(edges, frequencies, "right"), return_inverse=True, return_counts=True
    )
    return np.bincount(bins, frequencies) / counts, np.bincount(bins, power) / counts
