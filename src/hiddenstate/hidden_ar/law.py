"""The model (1)-(2) as a linear system, started from its stationary law."""

from hiddenstate.core.arrays import Value
from hiddenstate.core.system import Law


def variance_law(
    memory: Value, state_var: Value, noise_var: Value, mean: Value, gain: Value = 1.0
) -> Law:
    return Law(
        transition=memory,
        loading=gain,
        state_var=state_var,
        covariance=0.0,
        noise_var=noise_var,
        offset=mean,
        start_mean=0.0,
        start_var=state_var / ((1 - memory) * (1 + memory)),
    )


def law(persistence: Value, state_sd: Value, noise_var: Value, gain: Value, mean: Value) -> Law:
    return variance_law(persistence, state_sd**2, noise_var, mean, gain)
