"""Lemma 4.1: the density stays under a Gaussian curve."""

import math

import numpy as np
from scipy.special import ndtr

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import Check, Evidence, Judge, Study, claim, exact

_X = np.linspace(-6, 6, 241)[:, None]
_SHARES = np.linspace(-1, 1, 2001)


@claim(
    "zk-gaussian-tail",
    title="Lemma 4.1: Gaussian tails",
    weight="slip",
    source="Lemma 4.1",
    says="For any measurable initial density with compact support, the density stays under one "
    "Gaussian curve at all times.",
    covers=["Lemma 4.1", "(4.2)"],
    formula='p_0 "measurable" ==> u_t (x) <= M e^(-x^2 slash 2 c)',
    as_printed="An unbounded initial density exceeds every such curve at small times.",
    correction="Ask also that p₀ be bounded, as the proof does. Every use of the lemma meets that.",
    corrected_formula='p_0 "bounded" ==> u_t (x) <= M e^(-x^2 slash 2 c)',
    why="""At $t = 0$ the density $u_t$ is the initial density $p_0$, so the bound makes $p_0$
    bounded. For a Brownian motion with no observations and $p_0 = 1 slash (4 sqrt(|x|))$ on $[-1,
    1]$, the value $u_t (0)$ grows as $t^(-1 slash 4)$ when $t$ falls, and no constant $M$ serves.
    The proof uses the supremum of $p_0$, so the condition was surely meant. We test it on a flat, a
    lopsided and a comb-shaped $p_0$, with and without a drift.""",
)
def gaussian_tail(study: Study[Settings], judge: Judge) -> Evidence:
    times = [1e-1, 1e-2, 1e-3, 1e-4]

    def stays(edges: Array) -> Check:
        """p₀ has equal mass between neighbouring edges."""
        heights = 1 / (np.diff(edges) * (len(edges) - 1))
        bounds = [exact(_least_constant(edges, heights, t)) for t in times]
        return judge.rate("least M as t falls", times, bounds, 0)

    middles = (_SHARES[1:] + _SHARES[:-1]) / 2
    shapes = {"lopsided": (1 + middles) ** 3 / 8, "comb": 1.0 * (np.sin(20 * middles) > 0)}
    bounded = [
        # Up to time 1, u ≤ sup p₀ · exp(−(|x| − reach)²/2), and that is under the curve.
        judge.at_most(
            f"least M ÷ sup p₀ up to t = 1: {name}, drift {drift:g}",
            exact(max(_least_constant(_SHARES, heights, t, drift) for t in (1, 0.5, *times))),
            math.exp((1 + abs(drift)) ** 2 / 2),
        )
        for name, heights in shapes.items()
        for drift in (0, 0.5)
    ]
    return Evidence([stays(_SHARES * np.abs(_SHARES))], [stays(_SHARES), *bounded])


def _least_constant(edges: Array, heights: Array, t: float, drift: float = 0.0) -> float:
    """M for c = 2, where p₀ has these heights between the edges, and X is a Brownian motion."""
    density = np.diff(ndtr((edges + drift * t - _X) / math.sqrt(t))) @ heights
    return float((density * np.exp(_X[:, 0] ** 2 / 4)).max())
