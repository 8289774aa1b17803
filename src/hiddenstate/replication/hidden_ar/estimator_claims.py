"""The claims of §4 and §5: the one-step processes, the MLE and the Bayes estimator."""

import numpy as np
import pandas as pd
from hiddenstate.replication.papers.hidden_ar.stages import CASES, LAN_SHIFT
from hiddenstate.replication.verdicts import Claim, Findings

from hiddenstate.core.arrays import Array
from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.replication.engine.experiment import Arrays, Measurements
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import means, score_controls
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings
from hiddenstate.replication.papers.stationary.measuring import directions


def symbols_of(case: str) -> list[str]:
    return [oracles.SYMBOL[name] for name in CASES[case]]


def start_controls(p: Symbols, statistic: Array, learning: Array, score: Array) -> Array:
    """Controls for what a poor start costs. Its S₁ has known moments, and the score comes later."""
    limits, variances = oracles.statistic_moments(p)
    u = (statistic - limits[0]) * np.sqrt(learning / variances[0])
    powers = [u**k - oracles.statistic_power_mean(p, learning, k) for k in (4, 5, 6)]
    return np.stack([*powers, u**2 * score, u**3 * score], axis=-1)


def estimator_findings(settings: Settings, data: Measurements, judge: Judge) -> Findings:
    def one_step(case: str, form: str = "corrected") -> list[Check]:
        return [
            check
            for model, _ in settings.models
            for check in _one_step(settings, data[f"ar-long-{model}"], judge, model, case, form)
        ]

    scale_and_noise = one_step("f") + one_step("σ²")
    learning, efficiency_map = _learning_interval(settings, data["ar-long-reference"], judge)
    claims = {
        "ar-one-step-b": Claim(one_step("b")),
        "ar-one-step-others": Claim(
            one_step("a", "printed") + scale_and_noise,
            one_step("a") + scale_and_noise,
            _without_bias(settings, data["ar-long-reference"], judge, "a"),
        ),
        "ar-one-step-pair": Claim(
            one_step("(f, a)", "printed"),
            one_step("(f, a)"),
            _without_bias(settings, data["ar-long-reference"], judge, "(f, a)"),
        ),
        "ar-learning-interval": learning,
        "ar-recurrent": _recurrent(settings, data["ar-sample-reference"], judge),
    }
    return Findings(claims | _likelihood(settings, data, judge), {"efficiency_map": efficiency_map})


def _one_step(
    settings: Settings, data: Arrays, judge: Judge, model: str, case: str, form: str
) -> list[Check]:
    p, ladder = Symbols.of(getattr(settings.models, model).model_dump()), settings.long.ladder
    if form == "printed":
        information = printed.information_a(p) if case == "a" else printed.information_pair(p)
    else:
        information = oracles.whittle(p, symbols_of(case))
    bound = np.linalg.inv(np.atleast_2d(information))
    learning = np.array([learning_length(total, settings.delta) for total in ladder])
    checks = []
    for index, fraction in reversed(list(enumerate(settings.fractions))):
        elapsed = (np.array(ladder) * fraction).astype(int) - learning
        errors = data["one-step", case, form][:, :, index] * np.sqrt(elapsed)[:, None]
        controls = score_controls(data["score"][:, :, index], data["information"][:, :, index])
        for name, along in directions(case).items():
            label = f"{name}, v = {fraction:g}, {model}"
            checks += judge.normal_limit(
                label, ladder, errors @ along, along @ bound @ along, controls
            )
    return checks


def _without_bias(settings: Settings, data: Arrays, judge: Judge, case: str) -> list[Check]:
    """Why a ladder is far from its limit: the error less the bias that the start leaves."""
    p, ladder = Symbols.of(settings.models.reference.model_dump()), settings.long.ladder
    starts = data["preliminary", case, "corrected"]
    bias = np.array([oracles.newton_bias(start, p, symbols_of(case)) for start in starts])
    elapsed = np.array([total - learning_length(total, settings.delta) for total in ladder])
    errors = (data["one-step", case, "corrected"][:, :, -1] - bias)[..., -1] * np.sqrt(elapsed)
    bound = np.linalg.inv(oracles.whittle(p, symbols_of(case)))[-1, -1]
    controls = score_controls(data["score"][:, :, -1], data["information"][:, :, -1])
    return judge.normal_limit("a less its bias, reference", ladder, errors, bound, controls)


def _learning_interval(
    settings: Settings, data: Arrays, judge: Judge
) -> tuple[Claim, pd.DataFrame]:
    """No ladder reaches the limit for δ near 1/2, so the risk meets its second-order theory."""
    p, ladder = Symbols.of(settings.models.reference.model_dump()), settings.long.ladder
    information, cost = oracles.whittle(p, "b")[0, 0], oracles.learning_cost(p)
    checks, rows = [], []
    for index, delta in enumerate(settings.delta_map):
        learning = np.array([learning_length(total, delta) for total in ladder])
        elapsed = ladder - learning
        squares = data["map"][..., index] ** 2 * elapsed * information
        score = data["map score"][:, :, index]
        controls = score_controls(score, data["map information"][:, :, index])
        theory = 1 + cost * elapsed / learning**2
        for total, share, rung, predicted in zip(
            ladder, elapsed / ladder, means(squares, controls), theory, strict=True
        ):
            ratio = {"ratio": rung.value / share, "stderr": rung.stderr / share}
            rows.append({"delta": delta, "T": total, **ratio, "second_order": predicted / share})
        if delta > 1 / 2:
            start = start_controls(p, data["map statistic"][..., index], learning, score[..., 0])
            more = np.dstack([controls, start])
            checks.append(judge.limit(f"δ = {delta:g}", ladder, means(squares, more), theory))
    return Claim(checks), pd.DataFrame(rows)


def _recurrent(settings: Settings, sample: Arrays, judge: Judge) -> Claim:
    x, batch = sample["x"][0], sample["batch"][0]
    start = Symbols.of(settings.models.reference.model_dump())._replace(b=batch[0])
    loop = printed.recurrent_process(x, start, learning_length(len(x), settings.delta))
    return Claim(
        [
            judge.formula("(54) as printed against (49)", loop, batch),
            judge.formula("the library's recurrent form", sample["recurrent"][0], loop),
        ]
    )


def _likelihood(settings: Settings, data: Measurements, judge: Judge) -> dict[str, Claim]:
    ladder, root = settings.short.ladder, np.sqrt(settings.short.ladder)
    local, efficient = [], []
    for model, parameters in settings.models:
        short = data[f"ar-short-{model}"]
        information = printed.information_scale(Symbols.of(parameters.model_dump()), "b")
        central = short["score"][..., 0] / root
        remainder = short["log ratio"] - LAN_SHIFT * central + LAN_SHIFT**2 * information / 2
        local += judge.normal_limit(f"Δ, {model}", ladder, central, information)
        local.append(
            judge.rate(f"squared remainder, {model}", ladder, means(remainder**2), -1, True)
        )
        controls = score_controls(short["score"], short["information"])
        for name in ("MLE", "Bayes"):
            errors = short[name] * root
            efficient += judge.normal_limit(
                f"{name}, {model}", ladder, errors, 1 / information, controls
            )
    return {"ar-lan": Claim(local), "ar-mle-bayes": Claim(efficient)}
