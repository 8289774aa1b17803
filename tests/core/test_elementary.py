import numpy as np

from hiddenstate.core.elementary import exponentiate, take_logarithms


def test_it_is_the_exponential_to_the_last_digits():
    rng = np.random.default_rng(1)
    values = np.r_[0.0, -700, 700, rng.uniform(-700, 700, 10_000), rng.normal(0, 1e-3, 100)]
    expected = np.exp(values)
    exponentiate(values)
    np.testing.assert_allclose(values, expected, rtol=1e-15)


def test_it_is_the_logarithm_to_the_last_digits():
    rng = np.random.default_rng(1)
    edges = [1.0, 1e-300, 1e300, 0.5**0.5, 2**0.5, np.nan]
    values = np.r_[edges, np.exp(rng.uniform(-700, 700, 10_000)), rng.normal(1, 1e-3, 100)]
    rows = np.array([[*values, -3.0]] * 2)
    take_logarithms(rows, len(values))
    np.testing.assert_allclose(rows, [[*np.log(values), -3.0]] * 2, rtol=1e-15)
