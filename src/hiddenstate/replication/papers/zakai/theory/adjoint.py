"""Eq. (2.7): the adjoint of the generator, in general and in the three examples."""

import math
from collections.abc import Callable

import numpy as np
from numpy.polynomial.hermite_e import hermegauss

from hiddenstate.core.arrays import Array
from hiddenstate.replication.papers.zakai.settings import Settings
from hiddenstate.replication.toolkit import Check, Evidence, Formula, Judge, Notation, Study, claim
from hiddenstate.zakai.examples import Drift, Example, GeometricBrownian, Sine

_SCALAR = Notation(real="x nu", positive="theta", functions="b sigma u")
_BETA = _SCALAR.formula("beta", "diff(sigma(x)**2, x) - b(x)")
_POTENTIAL = _SCALAR.formula("c", "diff(sigma(x)**2, x, x) / 2 - diff(b(x), x)")
_GROWTH, _THETA = 0.2, 0.7
# The library's model, its b and σ², and then β and c as printed.
_EXAMPLES: dict[str, tuple[Example, str, str, str, str]] = {
    "(7.3)": (Drift(), "theta", "1", "-theta", "0"),
    "(7.6)": (
        GeometricBrownian(growth=_GROWTH),
        "nu * x",
        "theta**2 * x**2",
        "(2 * theta**2 - nu) * x",
        "theta**2 - nu",
    ),
    "(7.9)": (
        Sine(),
        "-theta**2 * x / 2",
        "theta**2 * (1 - x**2)",
        "-3 * theta**2 * x / 2",
        "-theta**2 / 2",
    ),
}
_PLANE = Notation(real="x y", functions="a11 a12 a22 b1 b2 u")


@claim(
    "zk-adjoint",
    title="(2.7): the reversed process and its potential",
    source="(2.7), (7.3), (7.6), (7.9)",
    says="The adjoint of the generator is a generator with drift β plus a potential c, in general "
    "and in the three examples.",
    covers=["(2.7)", "(7.3)", "(7.6)", "(7.9)"],
    formula=[_BETA, _POTENTIAL],
    why="""Algebra shows that the operator is the Fokker-Planck one, for any coefficients in one and
    two dimensions, and in each example. The formula is also compared with the transposed generator
    on a torus, and each example with the reversed process that the library runs.""",
)
def adjoint(study: Study[Settings], judge: Judge) -> Evidence:
    general = "b(x)", "sigma(x)**2", _BETA.text, _POTENTIAL.text
    checks = [
        judge.proof("(2.7) in one dimension", *_both_operators(*general)),
        *judge.proved(_on_a_torus(judge), *_in_the_plane()),
    ]
    for name, (example, *coefficients) in _EXAMPLES.items():
        witness = _in_the_library(judge, name, example, *coefficients[2:])
        checks += judge.proved(witness, *_both_operators(*coefficients))
    return Evidence(checks)


def _both_operators(drift: str, variance: str, beta: str, potential: str) -> tuple[Formula, str]:
    """On any u: the generator with drift β plus the potential, and the Fokker-Planck operator."""
    printed = (
        f"({variance}) * diff(u(x), x, x) / 2 + ({beta}) * diff(u(x), x) + ({potential}) * u(x)"
    )
    forward = f"diff(({variance}) * u(x), x, x) / 2 - diff(({drift}) * u(x), x)"
    return _SCALAR.formula("A^* u", printed), forward


def _in_the_plane() -> tuple[Formula, str]:
    """The same for two components, term by term of the sums in (2.7)."""
    u, printed, forward = "u(x, y)", [], []
    for i, along in (("1", "x"), ("2", "y")):
        b = f"b{i}(x, y)"
        printed.append(f"-{b} * diff({u}, {along}) - diff({b}, {along}) * {u}")
        forward.append(f"-diff({b} * {u}, {along})")
        for j, across in (("1", "x"), ("2", "y")):
            a = f"a{min(i, j)}{max(i, j)}(x, y)"
            printed += [
                f"{a} * diff({u}, {along}, {across}) / 2",
                f"diff({a}, {across}) * diff({u}, {along})",
                f"diff({a}, {along}, {across}) * {u} / 2",
            ]
            forward.append(f"diff({a} * {u}, {along}, {across}) / 2")
    return _PLANE.formula("A^* u", " + ".join(printed)), " + ".join(forward)


def _in_the_library(judge: Judge, name: str, example: Example, beta: str, potential: str) -> Check:
    x = np.array([0.15, 0.3, 0.6])
    theta = np.array(_THETA)
    reversal = example.reversal
    printed = [
        _SCALAR.formula("", text)(x=x, theta=_THETA, nu=_GROWTH) for text in (beta, potential)
    ]
    ours = _mean_speed(lambda ds, dB: reversal.step(0, x, theta, ds, dB) - x)
    both = np.broadcast_arrays(*printed, ours, reversal.potential(0, x, theta))
    # With 1 added, a potential of zero is compared too.
    return judge.formula(name, 1 + np.array(both[:2]), 1 + np.array(both[2:]))


def _mean_speed(move: Callable[[float, Array], Array]) -> Array:
    """The mean of a step over its length, extrapolated to a length of zero."""
    (normals, weights), lengths = hermegauss(12), 0.005 * np.arange(1, 6)
    speeds = [weights @ move(ds, math.sqrt(ds) * normals[:, None]) / ds for ds in lengths]
    return np.polynomial.polynomial.polyfit(lengths, np.array(speeds) / weights.sum(), 4)[0]


def _on_a_torus(judge: Judge, size: int = 15) -> Check:
    """Two components with correlated noise. Fourier derivatives are exact for these waves."""
    waves = np.fft.fftfreq(size, 1 / size)
    along = np.fft.ifft(1j * waves[:, None] * np.fft.fft(np.eye(size), axis=0), axis=0).real
    d = np.array([np.kron(along, np.eye(size)), np.kron(np.eye(size), along)])
    first, second = 2 * math.pi / size * np.indices((size, size)).reshape(2, -1)
    drift = np.array([np.sin(first + second), 0.4 * np.cos(first)])
    sigma = np.array(
        [[1 + 0.3 * np.sin(second), 0.5 * np.cos(first)], [0.2 * np.sin(first), 0.8 + 0 * first]]
    )
    variance = np.einsum("ikn,jkn->ijn", sigma, sigma)
    u = 2 + np.cos(first - 2 * second)
    twice = d[:, None] @ d[None]
    diffusion = np.einsum("ijn,ijnm->nm", variance, twice) / 2
    generator = diffusion + np.einsum("in,inm->nm", drift, d)
    beta = np.einsum("jnm,ijm->in", d, variance) - drift
    potential = np.einsum("ijnm,ijm->n", twice, variance) / 2 - np.einsum("inm,im->n", d, drift)
    printed = diffusion @ u + (beta * (d @ u)).sum(axis=0) + potential * u
    return judge.formula("(2.7) in two dimensions", printed, generator.T @ u)
