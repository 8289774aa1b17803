import numpy as np
import pytest

from hiddenstate import HiddenAR, HiddenOU, OnlineEstimator

TIMES = np.cumsum(np.random.default_rng(0).uniform(0.2, 1, 900))


class Stream:
    """One series of each kind. The saved states were made from these, so they must not change."""

    def __init__(self, kind):
        self.kind, self.options = kind, {"integrated": True} if kind == "integrated" else {}
        if kind == "ar":
            self.model, self.times = HiddenAR, None
            self.x = HiddenAR(0.8, 1, 1, mean=5).simulate(900, 1).observations
        else:
            self.model, self.times = HiddenOU, TIMES
            self.x = HiddenOU(0.3, 1, 0.5, mean=5).simulate(TIMES, 1, **self.options).observations
        self.x[[20, 500, 501]] = np.nan

    def __getitem__(self, part):
        """The arguments of `update`."""
        return self.x[part], None if self.times is None else self.times[part]

    def estimator(self):
        return OnlineEstimator(self.model, **self.options)

    def fit(self, method="mle"):
        return self.model.fit(self.x, method, times=self.times, **self.options)


@pytest.fixture(params=["ar", "ou", "integrated"])
def stream(request):
    return Stream(request.param)


@pytest.fixture
def ar_stream():
    return Stream("ar")
