"""Hidden OU fits at uneven times, beside celerite2 with L-BFGS."""

import celerite2
import numpy as np
from scipy.optimize import minimize
from timing import in_turns, lead, report

from hiddenstate import HiddenOU

MODEL = HiddenOU(rate=0.3, state_sd=1.0, noise_var=0.5, mean=2.0)


def peer_fit(x: np.ndarray, times: np.ndarray, errors: np.ndarray | None) -> float:
    """One climb, as in its tutorial, from a start that the data suggest. No standard errors."""
    process = celerite2.GaussianProcess(celerite2.terms.RealTerm(a=1.0, c=1.0))
    known = np.zeros(len(x)) if errors is None else errors**2

    def depth(point: np.ndarray) -> float:
        signal, rate, noise = np.exp(point[:3])
        process.kernel, process.mean = celerite2.terms.RealTerm(a=signal, c=rate), point[3]
        process.compute(times, diag=known + noise, check_sorted=False, quiet=True)
        return -process.log_likelihood(x)

    half, rate = np.log(x.var() / 2), 0.5 / np.median(np.diff(times))
    return -minimize(depth, [half, np.log(rate), half, x.mean()], method="L-BFGS-B").fun


def compare(length: int, count: int, error_bars: bool) -> None:
    rng, cases = np.random.default_rng(1), []
    for _ in range(count):
        times = np.cumsum(rng.exponential(size=length))
        x = MODEL.simulate(times, rng).observations
        errors = rng.uniform(0.2, 1.0, length) if error_bars else None
        cases.append((x if errors is None else rng.normal(x, errors), times, errors))
    (ours, fits), (theirs, others) = in_turns(
        lambda: [HiddenOU.fit(x, times=times, errors=errors) for x, times, errors in cases],
        lambda: [peer_fit(*case) for case in cases],
        3,
        2,
    )
    task = f"{length:,} points at uneven times{', with error bars' * error_bars}"
    report(task, ours / count, theirs / count, lead(fits, others))


if __name__ == "__main__":
    for error_bars in (False, True):
        for length, count in (200, 20), (10_000, 3), (100_000, 1):
            compare(length, count, error_bars)
