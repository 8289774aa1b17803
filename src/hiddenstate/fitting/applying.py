"""A fit of other data, with every parameter and coefficient held."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hiddenstate.fitting.family import ModelFamily, typical_step
from hiddenstate.fitting.fit import HELD, Fit
from hiddenstate.fitting.inputs.design import Design
from hiddenstate.fitting.inputs.observed import Options, observe
from hiddenstate.fitting.inputs.standardised import Standardised
from hiddenstate.fitting.likelihood.information import examine
from hiddenstate.fitting.report import misfit, wild_values
from hiddenstate.fitting.solution import Solution


def apply_model(
    family: ModelFamily,
    model: Any,
    coefficients: Mapping[str, float],
    design: Design,
    x: Any,
    options: Options,
) -> Fit[Any]:
    """`coefficients` are in the order of the design's columns."""
    observed = observe(x, family, options, design)
    if np.isnan(observed.x).all():
        raise ValueError("the series is empty: every value is missing")
    fixed, held = dict(vars(model)), np.array(list(coefficients.values()))
    if model.noise_var == 0:
        observed.check_noise_free()
    memory, state_var, noise_var, mean = family.pinned(fixed)
    rest = observed.x - mean * family.unit(observed.steps)
    if observed.columns is not None:
        rest = rest - observed.on_steps(observed.columns) @ held
    # The model sets the scale, since the data may be one value, or constant.
    per_state_var, per_noise_var = family.variances(typical_step(observed.steps) or 1.0, memory)
    variance = float(state_var * per_state_var + noise_var * per_noise_var)
    spread = math.sqrt(variance)
    point = np.array([memory, state_var / variance, noise_var / variance, 0.0])
    record = family.record(rest / spread, observed.steps, 0.0)
    record = record._replace(known_var=observed.known_var() / variance)
    standard = Standardised(family, record, point, mean, spread, None)
    local = examine(record, point[:3])
    wild = wild_values.find(observed, standard, point, local)
    warnings = [wild_values.warning(observed, wild)] if wild else []
    warnings += misfit.autocorrelated(local.residuals, estimated=0)
    warnings += misfit.small_counts(observed.values)
    return Fit(
        model,
        {},
        local.loglikelihood - local.observed * math.log(spread),
        local.observed + family.cumulative,
        HELD,
        (*observed.notes, *warnings),
        dict(coefficients),
        Solution(observed, standard, point, local.information, fixed, False, wild, held),
    )
