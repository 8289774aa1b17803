"""The likelihood of a sum, with its start integrated out and its coefficients at their best."""

import math
from typing import NamedTuple

import numpy as np

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.general.filter import run_filter, solve_unknowns
from hiddenstate.core.kalman.general.model import StateSpace
from hiddenstate.core.kalman.general.smoother import innovations_of
from hiddenstate.fitting.sums.panel import Panel
from hiddenstate.fitting.sums.structure import Structure


class Evaluation(NamedTuple):
    """The first axis is that of the points. The derivatives are those of `Structure.system`."""

    loglikelihood: Array
    score: Array
    information: Array
    coefficients: Array
    coefficient_information: Array
    starts: Array  # (points, series, unknown states)
    start_cov: Array  # were the coefficients known
    start_slopes: Array  # (points, series, unknown states, coefficients)


def systems_for(
    structure: Structure, panel: Panel, points: Array, derivatives: bool = False
) -> StateSpace:
    """A wandering component gets a prior about as wide as the data's first value and change.

    Beside a flat prior, any proper one changes nothing. It keeps the first innovations small.
    """
    model = structure.system(points, panel.steps, derivatives)
    if not structure.stationary:
        first = np.fmax.reduce(np.abs(panel.x[:8]), axis=None, initial=1.0)
        for state, width in zip(structure.unknown_states, (first**2, 1.0), strict=False):
            model.start_cov[:, state, state, 0] = width
    return model


def system_at(structure: Structure, panel: Panel, point: Array) -> StateSpace:
    return systems_for(structure, panel, point[None]).member(0)


@np.errstate(all="ignore")
def evaluate(
    structure: Structure,
    panel: Panel,
    points: Array,
    derivatives: bool = False,
    around: Array | None = None,
) -> Evaluation:
    """The information is taken with the coefficients at `around`, or else at zero."""
    model = systems_for(structure, panel, points, derivatives)
    unknown = len(structure.unknown_states)
    run = run_filter(
        panel.x,
        model,
        panel.ends,
        known_var=panel.known_var,
        regressors=panel.regressors,
        weights=None if around is None else np.concatenate([[1.0], np.zeros(unknown), -around]),
        restart=True,
    )
    products, own = run.products[..., 0], slice(1, 1 + unknown)
    # Each series has its own start. With those taken out, their products add up.
    start_cov = _inverse(products[..., own, own])
    pull = start_cov @ products[..., own, :]
    pooled = (products - products[..., own] @ pull).sum(axis=1)
    information = pooled[:, 1 + unknown :, 1 + unknown :]
    coefficients = (_inverse(information) @ pooled[:, 1 + unknown :, :1])[..., 0]
    weights = np.zeros(products.shape[:-1])
    weights[..., 0], weights[..., 1 + unknown :] = 1.0, -coefficients[:, None]
    starts = np.vecdot(pull, weights[..., None, :])
    weights[..., own] = -starts
    # How −2 log L changes with each product, by the envelope theorem.
    factors = weights[..., :, None] * weights[..., None, :]
    total = run.log_determinant[..., 0] + (factors * products).sum(axis=(-2, -1))
    total += (run.observed - unknown) * math.log(2 * math.pi)
    if unknown:
        total -= np.linalg.slogdet(start_cov)[1]
        factors[..., own, own] += start_cov
    slopes = np.einsum("bscd,bscdp->bp", factors, run.products[..., 1:])
    slopes += run.log_determinant[..., 1:].sum(axis=1)
    height = -total.sum(axis=1) / 2
    return Evaluation(
        np.where(np.isfinite(height + slopes.sum(axis=1)), height, -np.inf),
        -slopes / 2,
        run.information.sum(axis=1),
        coefficients,
        information,
        starts,
        start_cov,
        -pull[..., 1 + unknown :],
    )


def _inverse(matrices: Array) -> Array:
    """A point at which one is singular gets NaN, and the others go on."""
    if matrices.shape[-1] <= 1:
        return 1 / matrices
    try:
        return np.linalg.inv(matrices)
    except np.linalg.LinAlgError:
        singular = np.linalg.slogdet(matrices)[0] == 0
        return np.linalg.inv(np.where(singular[..., None, None], np.nan, matrices))


def residuals(structure: Structure, panel: Panel, point: Array) -> Array:
    """Each value's standardised error, when it is predicted from the earlier ones of its series.

    The panel's regression must have been taken out. The values that fix an unknown start get NaN.
    """
    model = system_at(structure, panel, point)
    innovations, spreads = innovations_of(panel.x, model, panel.ends, panel.known_var)
    standard = (innovations / np.sqrt(spreads)[..., None]).reshape(panel.x.size, -1)
    if not structure.unknown_states:
        return standard.reshape(panel.x.shape)
    filled = np.where(np.isnan(standard), 0.0, standard)
    products = filled[:, :, None] * filled[:, None, :]
    before = np.zeros_like(products)
    for first, end in zip(
        panel.starts * structure.outputs, panel.ends * structure.outputs, strict=True
    ):
        np.cumsum(products[first : end - 1], axis=0, out=before[first + 1 : end])
    known = solve_unknowns(before)
    inflation = 1 + np.einsum("tc,tcd,td->t", filled, known.cov, filled)
    combined = np.vecdot(standard, known.weights) / np.sqrt(inflation)
    return np.where(np.isnan(known.log_determinant), np.nan, combined).reshape(panel.x.shape)
