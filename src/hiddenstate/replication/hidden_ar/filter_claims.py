"""The claims of §3, §6 and §7: the innovations, the adaptive filter and its bound."""

import math
from dataclasses import replace

import numpy as np
from hiddenstate.replication.papers.hidden_ar.estimator_claims import start_controls, symbols_of
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.kalman.one_step import learning_length
from hiddenstate.replication.engine.experiment import Arrays, Measurements
from hiddenstate.replication.judging.checks import Check, Judge, normal_quantiles
from hiddenstate.replication.judging.monte_carlo import mean, means, score_controls
from hiddenstate.replication.papers.hidden_ar import oracles, printed
from hiddenstate.replication.papers.hidden_ar.printed import Symbols
from hiddenstate.replication.papers.hidden_ar.settings import Settings


def filter_claims(settings: Settings, data: Measurements, judge: Judge) -> dict[str, Claim]:
    def risks(case: str, form: str = "corrected") -> list[Check]:
        checks = []
        for model, parameters in settings.models:
            p, long = Symbols.of(parameters.model_dump()), data[f"ar-long-{model}"]
            bound = (
                printed.adaptive_risk(p)
                if case == "b"
                else oracles.filter_risk(p, symbols_of(case))
            )
            controls = score_controls(long["score"][:, :, -1], long["information"][:, :, -1])
            rungs = means(long["filter", case, form], controls)
            checks.append(judge.limit(f"{case}, {model}", settings.long.ladder, rungs, bound))
        return checks

    scale_and_noise = risks("f") + risks("σ²")
    innovations = [
        judge.near(f"{key[1]}, {model}", mean(values), float(key[1].startswith(("var", "fourth"))))
        for model, _ in settings.models
        for key, values in data[f"ar-short-{model}"].items()
        if key[0] == "innovation"
    ]
    return {
        "ar-innovations": Claim(innovations),
        "ar-adaptive-risk": Claim(risks("b")),
        "ar-adaptive-others": Claim(
            risks("(f, a)", "printed") + risks("a", "printed") + scale_and_noise,
            risks("(f, a)") + risks("a") + scale_and_noise,
        ),
        "ar-adaptive-normality": _normality(settings, data, judge),
        "ar-lower-bound": _lower_bound(settings, data["ar-neighbourhood-reference"], judge),
    }


def _normality(settings: Settings, data: Measurements, judge: Judge) -> Claim:
    """E|e| ÷ √(E e²) is √(2/π) for a normal law, and 2/π for a product of two."""
    normal, product, ladder = [], [], settings.long.ladder
    for model, parameters in settings.models:
        long = data[f"ar-long-{model}"]
        squares = means(long["filter", "b", "corrected"])
        shapes = [
            size.over(square.power(0.5))
            for size, square in zip(means(long["filter size"]), squares, strict=True)
        ]
        bound = printed.adaptive_risk(Symbols.of(parameters.model_dump()))
        points = normal_quantiles(long["filter error"][:, -1] / math.sqrt(bound))
        check = judge.limit(f"shape, {model}", ladder, shapes, math.sqrt(2 / math.pi))
        normal.append(replace(check, quantiles=points))
        product.append(judge.limit(f"shape of a product, {model}", ladder, shapes, 2 / math.pi))
        kurtosis = mean(long["filter fourth"][:, -1]).over(squares[-1].power(2))
        product.append(judge.at_least(f"kurtosis, {model}", kurtosis, 3))
    return Claim(normal, context=product)


def _lower_bound(settings: Settings, data: Arrays, judge: Judge) -> Claim:
    """No filter has less mean risk under the prior than the Bayes filter, nor less largest risk."""
    p = Symbols.of(settings.models.reference.model_dump())
    bounds = printed.adaptive_risk(p._replace(b=data["b"]))[:, None]
    nodes, weights = np.polynomial.legendre.leggauss(16)
    average = weights @ printed.adaptive_risk(p._replace(b=p.b + settings.radius * nodes)) / 2
    weight = (bounds / printed.information_scale(p._replace(b=data["b"]), "b")[:, None])[..., None]
    ladder = settings.neighbourhood.ladder
    learning = np.array([learning_length(total, settings.delta) for total in ladder])
    start = np.array(
        [
            start_controls(p._replace(b=b), statistic, learning, score)
            for b, statistic, score in zip(
                data["b"], data["statistic"], data["score"][:, :, 1, 0], strict=True
            )
        ]
    )
    checks = []
    for index, name in enumerate(("Bayes", "adaptive")):
        controls = score_controls(data["score"][:, :, index], data["information"][:, :, index])
        centred = np.broadcast_to((bounds - average)[..., None], controls.shape)
        rungs = means(data[name], np.dstack([controls * weight, centred, *[start] * index]))
        checks.append(judge.limit(f"{name} filter", ladder, rungs, average))
    return Claim(checks)
