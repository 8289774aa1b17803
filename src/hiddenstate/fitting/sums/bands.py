"""The states, components and forecasts of a sum, with bands that allow for the estimates' error."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from hiddenstate.core.arrays import Array, as_count
from hiddenstate.core.kalman.general.filter import FilterRun, is_undetermined, run_filter, through
from hiddenstate.core.kalman.general.smoother import smooth
from hiddenstate.fitting.inputs.future import Rows, future_rows, rows_at
from hiddenstate.fitting.inputs.observed import Observed
from hiddenstate.fitting.report.band import band
from hiddenstate.fitting.sums.likelihood import system_at
from hiddenstate.fitting.sums.members import of_member
from hiddenstate.fitting.sums.solution import Extra, Solution

# From a point and its coefficients to each series' means and variances, as (2, quantities, rows).
Moments: TypeAlias = Callable[[Array, Array], dict[Hashable, Array]]

# On a longer record the parameters are so well known that only a coefficient can widen a band.
_CERTAIN = 20_000


def states(
    solution: Solution, level: float, at: Any = None, covariates: Any = None
) -> pd.DataFrame:
    asked = _asked(solution, at, covariates, needs_covariates=True)
    bands = _with_error(solution, _smoothed(solution, _extras(asked), parts=False))
    tables = {}
    for name, moments in bands.items():
        observed, columns = solution.members.observed[name], {}
        if at is None:
            columns["observed"] = observed.values
            if observed.errors is not None:
                columns["error"] = observed.errors
        for k, quantity in enumerate(("filtered", "smoothed")):
            columns |= band(quantity, moments[:, k], level)
        regressors = observed.columns if at is None else asked[name].regressors
        if observed.columns is not None:
            own = solution.coefficients.reshape(len(solution.channels), -1)[
                solution.tracks[name].output
            ]
            columns["regression"] = regressors @ own[1:]
        if at is None:
            columns["residual"] = solution.residuals[name]
        tables[name] = pd.DataFrame(
            columns, observed.clock.labels if at is None else asked[name].labels
        )
    return _stacked(solution, tables)


def components(solution: Solution, level: float, at: Any = None) -> pd.DataFrame:
    asked = _asked(solution, at, None, needs_covariates=False)
    bands = _with_error(solution, _smoothed(solution, _extras(asked), parts=True))
    tables = {}
    for name, moments in bands.items():
        columns: dict[str, Array] = {}
        for k, label in enumerate(solution.labels):
            columns |= band(label, moments[:, k], level)
        labels = solution.members.observed[name].clock.labels if at is None else asked[name].labels
        tables[name] = pd.DataFrame(columns, labels)
    return _stacked(solution, tables)


def forecast(
    solution: Solution, level: float, steps: int | None, at: Any, covariates: Any, errors: Any
) -> pd.DataFrame:
    names = solution.members.observed
    asked = {}
    for name, observed in names.items():
        times, future, bars = (of_member(given, name, names) for given in (at, covariates, errors))
        if times is None and name is not None:
            times = _by_the_others_step(
                solution, observed, steps or (10 if future is None else len(future))
            )
        asked[name] = future_rows(observed, steps, times, future, bars)
    extra = _extras(asked)

    def moments(point: Array, coefficients: Array) -> dict[Hashable, Array]:
        bands = {}
        for group in solution.groups():
            panel, placed = solution.laid_out([group], coefficients, extra)
            model = system_at(solution.structure, panel, point)
            for name, (output, rows, regression, centre) in placed.items():
                ahead = slice(-len(extra[name].times), None)
                stops, order = np.unique(rows[ahead] + 1, return_inverse=True)
                run = run_filter(panel.x, model, stops, known_var=panel.known_var)
                mean, variance = _filtered(run, model.observe[0, output, :, 0])[:, order]
                spread = solution.units.spreads[output]
                variance = spread**2 * (variance + model.noise_cov[0, output, output, 0])
                mean = spread * mean + regression[ahead] + centre
                bands[name] = np.array([[mean], [variance + asked[name].known_var]])
        return bands

    bands = _with_error(solution, moments)
    tables = {
        name: pd.DataFrame(band("forecast", bands[name][:, 0], level), asked[name].labels)
        for name in names
    }
    return _stacked(solution, tables)


def _by_the_others_step(solution: Solution, observed: Observed, count: int) -> pd.Index | None:
    """The times to forecast at, for one series among several that has no step of its own."""
    clock = observed.clock
    if clock.on_lattice or clock.axis.nunique() > 1:
        return None
    ruler = clock.ruler()._replace(step=solution.units.step)
    return ruler.after(clock.labels[-1], np.arange(1, as_count("steps", count) + 1))


def _asked(
    solution: Solution, at: Any, covariates: Any, needs_covariates: bool
) -> dict[Hashable, Rows]:
    names = solution.members.observed
    if at is None:
        if covariates is not None:
            raise ValueError("covariates are for the times in at: pass those too")
        return {}
    return {
        name: rows_at(
            observed,
            of_member(at, name, names),
            of_member(covariates, name, names),
            needs_covariates,
        )
        for name, observed in names.items()
        if of_member(at, name, names) is not None
    }


def _extras(asked: Mapping[Hashable, Rows]) -> dict[Hashable, Extra]:
    return {
        name: Extra(rows.times, np.column_stack([np.ones(len(rows.times)), rows.regressors]))
        for name, rows in asked.items()
    }


def _smoothed(solution: Solution, extra: Mapping[Hashable, Extra], parts: bool) -> Moments:
    """Each part, or else the signal, filtered and smoothed. Only at the extra rows, if any."""
    structure = solution.structure

    def moments(point: Array, coefficients: Array) -> dict[Hashable, Array]:
        by_series = {}
        for group in solution.groups():
            panel, placed = solution.laid_out([group], coefficients, extra)
            model = system_at(structure, panel, point)
            passed = smooth(panel.x, model, panel.known_var)
            mean, cov = passed.smoothed
            for name, (output, rows, regression, centre) in placed.items():
                if extra and name not in extra:
                    continue
                kept = slice(-len(extra[name].times) if extra else 0, None)
                row, spread = model.observe[0, output, :, 0], solution.units.spreads[output]
                if parts:
                    firsts = structure.first_states[:-1]
                    gains = row[firsts, None]
                    own = np.array([gains * mean.T[firsts], gains**2 * cov[:, firsts, firsts].T])
                    shift = centre * np.isin(firsts, structure.unknown_states)[:, None]
                else:
                    own = np.stack([_filtered(passed.run, row), [mean @ row, row @ cov @ row]], 1)
                    shift = regression[kept] + centre
                own = own[..., rows[kept]]
                by_series[name] = np.array([spread * own[0] + shift, spread**2 * own[1]])
        return by_series

    return moments


def _filtered(run: FilterRun, row: Array) -> Array:
    """The mean and the variance of row·state. The signal can be known before its parts are."""
    loadings = (row @ run.column_means[..., 0])[:, None]
    mean = np.vecdot(loadings[:, 0], run.unknowns.weights)
    variance = row @ run.known_cov[..., 0] @ row + through(loadings, run.unknowns.cov)[:, 0, 0]
    return np.where(is_undetermined(loadings, run.unknowns)[:, 0], np.nan, [mean, variance])


def _with_error(solution: Solution, moments: Moments) -> dict[Hashable, Array]:
    """The mean and the variance at the estimate, and then both over the draws."""
    best, uncertainty = moments(solution.point, solution.coefficients), solution.uncertainty
    if uncertainty is None or (
        uncertainty.standard.count > _CERTAIN and not uncertainty.standard.terms
    ):
        return {name: np.concatenate([moments, moments]) for name, moments in best.items()}
    sums = {name: np.zeros(moments.shape) for name, moments in best.items()}
    for point, coefficients, weight in zip(*uncertainty.draws, strict=True):
        for name, (mean, variance) in moments(point, coefficients).items():
            shift = mean - best[name][0]
            sums[name] += weight * np.array([shift, variance + shift**2])
    by_series = {}
    for name, (mean, variance) in best.items():
        shift, squares = sums[name]
        by_series[name] = np.array(
            [mean, variance, mean + shift, np.maximum(squares - shift**2, variance)]
        )
    return by_series


def _stacked(solution: Solution, tables: dict[Hashable, pd.DataFrame]) -> pd.DataFrame:
    """Several series get an outer level of the index."""
    if None in tables:
        return tables[None]
    outer = "series" if solution.channels == [None] else "channel"
    inner = next(iter(tables.values())).index.name or "time"
    whole = pd.concat(list(tables.values()))
    keys = pd.Index(list(tables), tupleize_cols=False).repeat([len(t) for t in tables.values()])
    return whole.set_axis(pd.MultiIndex.from_arrays([keys, whole.index], names=[outer, inner]))
