"""The claims of §II and §IV: the model and the filter."""

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.mean_reversion.stages import LAGS, POWERS
from hiddenstate.replication.verdicts import Claim, Findings

from hiddenstate.replication.engine.experiment import Arrays, Measurements
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import exact, mean, means
from hiddenstate.replication.papers.mean_reversion import printed, theory
from hiddenstate.replication.papers.mean_reversion.printed import AS_PRINTED, LIPSCHITZ
from hiddenstate.replication.papers.mean_reversion.settings import Example, Settings

_TIMES = np.array([0.05, 0.3, 1.0, 3.0])
_LONG_TIME = np.array([200.0])


class ModelClaims:
    def __init__(self, settings: Settings, data: Measurements, judge: Judge) -> None:
        self.settings, self.data, self.judge, self.ladder = (
            settings,
            data,
            judge,
            settings.filtered.ladder,
        )
        self.compare = judge.at_points(settings.examples)

    def each(self, equations: tuple[int, ...] = (1, 4)) -> list[tuple[str, Example, int, Arrays]]:
        return [
            (
                f"data from ({equation}), setting {index + 1}",
                p,
                equation,
                self.data[f"mr-filtered-({equation})-{index}"],
            )
            for index, p in enumerate(self.settings.examples)
            for equation in equations
        ]

    def findings(self) -> Findings:
        steady = [
            self.compare(
                f"γ, {name}",
                lambda p, k=factor: printed.steady_gain(p, p.theta, k),
                lambda p, k=factor: theory.solved_gain(p, _LONG_TIME, k)[0],
            )
            for name, factor in LIPSCHITZ.items()
        ]
        increments = [
            self.judge.rate(
                f"p = {power}, setting {index + 1}",
                LAGS,
                means(self.data[f"mr-drawn-{index}"]["increments", power]),
                power,
                True,
            )
            for index in range(len(self.settings.examples))
            for power in POWERS
        ]
        claims = {
            "mr-ergodic": Claim(
                [self.tails(-1), self.tails(1), *self.assumptions()],
                [self.tails(1), *self.assumptions()],
            ),
            "mr-girsanov": self.girsanov(),
            "mr-riccati": Claim(
                [self.riccati(printed_form=True)], [self.riccati(printed_form=False)]
            ),
            "mr-steady-gain": Claim(steady),
            "mr-filter-error": self.filter_error(),
            "mr-innovation": Claim(
                self.innovations(f"(16), {AS_PRINTED}"), context=self.innovations("optimal")
            ),
            "mr-increments": Claim(increments),
        }
        rows = [
            {
                "setting": int(label.split()[-1]),
                "data": f"({equation})",
                "filter": key[1],
                "error": (error := mean(values[:, -1])).value,
                "stderr": error.stderr,
                "claimed": printed.steady_gain(p, p.theta, LIPSCHITZ[key[1][6:]])
                if key[1][0] == "("
                else None,
            }
            for label, p, equation, found in self.each()
            for key, values in found.items()
            if key[0] == "error"
        ]
        return Findings(claims, {"filters": pd.DataFrame(rows)})

    def tails(self, sign: int) -> Check:
        """The share of the speed measure on |x| < 1000 that lies beyond 100. It should be nil."""
        x, shares = np.linspace(-1000, 1000, 20_001), []
        for p in self.settings.examples:
            log_density = theory.state_log_density(
                p.model_copy(update={"alpha": sign * p.alpha}), 1, x
            )
            density = np.exp(log_density - log_density.max())
            shares.append(density[np.abs(x) > 100].sum() / density.sum())
        name = f"mass in the far tails, αθ {'<' if sign > 0 else '>'} 0"
        return self.judge.near(name, exact(max(shares)), 0)

    def assumptions(self) -> list[Check]:
        """§IV's Lipschitz constants, and time averages against the invariant law."""
        x = np.linspace(-20, 20, 40_001)
        slopes = [
            np.abs(np.gradient(values, x)).max()
            for values in (printed.shape(x), 1 / np.sqrt(1 + x**2))
        ]
        return [
            self.judge.at_most("slope of f ÷ θ", exact(slopes[0]), LIPSCHITZ[AS_PRINTED]),
            self.judge.at_most("slope of μf ÷ εθ", exact(slopes[1]), 1),
            *(
                self.judge.limit(
                    f"average of X², {label}",
                    self.ladder,
                    means(found["moment", 2]),
                    theory.state_moment(p, 1, 2),
                )
                for label, p, _, found in self.each((1,))
            ),
        ]

    def girsanov(self) -> Claim:
        def averages(equation: int, law: int) -> list[Check]:
            return [
                self.judge.limit(
                    f"average of X² against the law of ({law}), {label}",
                    self.ladder,
                    means(found["moment", 2]),
                    theory.state_moment(p, law, 2),
                )
                for label, p, _, found in self.each((equation,))
            ]

        return Claim(averages(1, law=4), context=averages(1, law=1) + averages(4, law=4))

    def riccati(self, printed_form: bool) -> Check:
        return self.compare(
            "γ(t)",
            lambda p: printed.gain(p, _TIMES, p.epsilon**2 if printed_form else 1.0),
            lambda p: theory.solved_gain(p, _TIMES, LIPSCHITZ[AS_PRINTED]),
        )

    def filter_error(self) -> Claim:
        claimed, explained = [], []
        for label, p, equation, found in self.each():
            for name, factor in LIPSCHITZ.items():
                errors, quantity = means(found["error", f"(16), {name}"]), f"{name}, {label}"
                claimed.append(
                    self.judge.limit(
                        quantity, self.ladder, errors, printed.steady_gain(p, p.theta, factor)
                    )
                )
                explained.append(
                    self.judge.limit(
                        quantity,
                        self.ladder,
                        errors,
                        theory.stationary(p, equation, p.theta, factor).error,
                    )
                )
        return Claim(claimed, context=explained)

    def innovations(self, name: str) -> list[Check]:
        """A Wiener process has a mean square of 1 for each unit of time."""
        return [
            self.judge.ratio(
                f"mean square, {name} filter, {label}", mean(found["innovation", name]), 1
            )
            for label, _, _, found in self.each()
        ]
