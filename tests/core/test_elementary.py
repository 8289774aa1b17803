import numpy as np

from hiddenstate.core.elementary import exponentiate


def test_it_is_the_exponential_to_the_last_digits():
    rng = np.random.default_rng(1)
    values = np.r_[0.0, -700, 700, rng.uniform(-700, 700, 10_000), rng.normal(0, 1e-3, 100)]
    expected = np.exp(values)
    exponentiate(values)
    np.testing.assert_allclose(values, expected, rtol=1e-15)
