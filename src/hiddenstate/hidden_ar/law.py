"""The model (1)-(2) as a linear system, started from its stationary law."""

from hiddenstate.core.arrays import Value
from hiddenstate.core.kalman.system import Law


def law(persistence: Value, state_sd: Value, noise_var: Value, gain: Value, mean: Value) -> Law:
    return Law(
        transition=persistence,
        loading=gain,
        state_var=state_sd**2,
        covariance=0.0,
        noise_var=noise_var,
        offset=mean,
        start_mean=0.0,
        start_var=state_sd**2 / ((1 - persistence) * (1 + persistence)),
    )
