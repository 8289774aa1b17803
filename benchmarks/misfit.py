"""How often `posterior` warns that the data contradict the model, when they do and when not."""

import numpy as np

from hiddenstate import mean_reversion
from hiddenstate.zakai.examples import Drift, GeometricBrownian, Sine

NOISE, STEP, ROWS, KINDS = 0.5, 0.1, 300, ("cumulative", "level")
# The true θ, its range, and the number of sound series of each kind.
MODELS = {
    "drift": (0.3, (-3, 3), 3000),
    "gbm": (0.15, (0, 0.5), 150),
    "sine": (0.5, (0, 1), 300),
    "mean-reversion": (1.0, (0.2, 3), 150),
}
EXAMPLES = {"drift": Drift, "gbm": GeometricBrownian, "sine": Sine}
FAULTY_SERIES = 20


def warns(name: str, kind: str, stated_kind: str, stated_noise: float, rng) -> bool:
    """On one series at uneven times."""
    truth, theta, _ = MODELS[name]
    rows = np.sort(rng.choice(2 * ROWS, ROWS, replace=False))
    times, options = (rows - rows[0]) * STEP / 2, {"theta": theta, "observed": stated_kind}
    if name in EXAMPLES:
        x = EXAMPLES[name]().simulate(times, truth, rng)[1]
        model = EXAMPLES[name](noise=stated_noise)
    else:
        model, options["noise"] = mean_reversion.example(), stated_noise
        x = model.simulate(2 * ROWS, STEP / 2, truth, rng)[1][rows]
    steps, errors = np.diff(times, prepend=0), NOISE * rng.standard_normal(ROWS)
    y = x + errors if kind == "level" else np.cumsum(x * steps + errors * np.sqrt(steps))
    found = model.posterior(y, times, cells=20, **options)
    return any(text.startswith("No theta explains") for text in found.warnings)


def main() -> None:
    rng = np.random.default_rng(1)
    for name, (*_, sound) in MODELS.items():
        for kind, other in (KINDS, KINDS[::-1]):
            cases = {
                "sound": (kind, NOISE, sound),
                "other kind": (other, NOISE, FAULTY_SERIES),
                "noise ÷ 1.5": (kind, NOISE / 1.5, FAULTY_SERIES),
                "noise × 1.5": (kind, NOISE * 1.5, FAULTY_SERIES),
            }
            counts = (
                f"{label} {sum(warns(name, kind, *stated, rng) for _ in range(count))}/{count}"
                for label, (*stated, count) in cases.items()
            )
            print(f"Warnings, {name}, {kind}: {', '.join(counts)}", flush=True)


if __name__ == "__main__":
    main()
