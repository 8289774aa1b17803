"""The claims of §2.1, where the initial value is a fixed unknown."""

import numpy as np
from hiddenstate.replication.papers.small_noise.models import varying_model
from hiddenstate.replication.verdicts import Claim

from hiddenstate.core.arrays import Array
from hiddenstate.replication.engine.experiment import Arrays
from hiddenstate.replication.judging.checks import Check, Judge
from hiddenstate.replication.judging.monte_carlo import mean, means
from hiddenstate.replication.papers.small_noise import theory
from hiddenstate.replication.papers.small_noise.settings import Schedule, Settings
from hiddenstate.small_noise import limit_law, start_bound


def at_each_time(
    judge: Judge, schedule: Schedule, name: str, errors: Array, variances: Array
) -> list[Check]:
    return [
        check
        for index, t in reversed(list(enumerate(schedule.times)))
        for check in judge.normal_limit(
            f"{name} at t = {t:g}", schedule.epsilons, errors[..., index], variances[index]
        )
    ]


def initial_value_claims(settings: Settings, data: Arrays, judge: Judge) -> dict[str, Claim]:
    p = settings.initial_value
    bound = start_bound(varying_model(settings), p.times, theta=settings.joint.theta)
    risk = at_each_time(judge, p, "filter", data["filter"], bound.filter)
    # The law is claimed to be exact, so it must hold at the largest ε too.
    largest = mean(data["MLE"][:, 0, -1] ** 2)
    exact = judge.ratio(f"MLE at ε = {p.epsilons[0]:g}", largest, bound.start[-1])
    return {
        "sn-mle-law": Claim([*at_each_time(judge, p, "MLE", data["MLE"], bound.start), exact]),
        "sn-mle-recurrent": Claim(
            [judge.formula("(12) against (11)", data["recurrent"], data["explicit"])]
        ),
        "sn-filter-risk": Claim(risk),
        "sn-filter-error-form": Claim(
            at_each_time(
                judge, p, "filter", data["filter"], theory.printed_error_variance(settings)
            ),
            risk,
        ),
        "sn-lower-bound": Claim(
            at_each_time(judge, p, "Bayes filter", data["Bayes filter"], bound.filter)
        ),
    }


def joint_claims(settings: Settings, data: Arrays, judge: Judge) -> dict[str, Claim]:
    p = settings.joint
    law = limit_law(
        varying_model(settings),
        p.times,
        start=p.start,
        theta=p.theta,
        learning=p.learning,
        restart=p.restart,
    )
    rates = [
        judge.rate(
            f"error of {name}", p.epsilons, [risk.power(0.5) for risk in means(errors**2)], 2 / 3
        )
        for name, errors in zip(("θ1", "θ2"), np.moveaxis(data["preliminary"], -1, 0), strict=True)
    ]
    # The two estimates are strongly correlated, so the third direction is their narrowest.
    narrow = np.linalg.eigh(law.covariance[-1])[1][:, 0]
    directions = {"θ1": np.array([1, 0]), "θ2": np.array([0, 1]), "minor axis": narrow}
    normal = [
        check
        for weight in ("ṁ", "ẏ")
        for name, along in directions.items()
        for check in at_each_time(
            judge, p, f"{name} with {weight}", data[weight] @ along, law.covariance @ along @ along
        )
    ]
    first, last = data["ṁ"][:, :, 0], data["ṁ"][:, :, -1]
    across = [
        judge.limit(
            f"variance of the change in {name} from t = {p.times[0]:g} to {p.times[-1]:g}",
            p.epsilons,
            means(((first - last) @ along) ** 2),
            along @ (law.covariance[0] - law.covariance[-1]) @ along,
        )
        for name, along in directions.items()
    ]
    some = ~np.isnan(data["recurrent"])
    recurrent = judge.formula("the recurrent form", data["recurrent"][some], data["explicit"][some])
    starts = [theory.start_of_filter(settings, theta) for theta in (*p.theta_interval, p.theta)]
    compare = judge.at_points(starts)
    printed, corrected = (
        [compare("m(τ*)", lambda values, form=form: values[form], lambda values: values["oracle"])]
        for form in ("printed", "corrected")
    )
    return {
        "sn-preliminary-rate": Claim(rates),
        "sn-one-step": Claim(normal),
        "sn-one-step-process": Claim([*across, recurrent]),
        "sn-initial-value": Claim(printed, corrected),
        "sn-adaptive-filter": Claim(
            at_each_time(
                judge, p, "filter", data["filter"], law.filter + theory.stray_variance(settings)
            ),
            at_each_time(judge, p, "filter", data["filter"], law.filter),
        ),
    }
