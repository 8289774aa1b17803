import gc

import pytest
from numba import njit
from numba.core.errors import TypingError
from numba.core.event import Listener, install_listener

import hiddenstate.core  # noqa: F401


class Watch(Listener):
    def on_start(self, event):
        self.collecting = gc.isenabled()

    def on_end(self, event):
        pass


@pytest.mark.parametrize(("module", "collecting"), [("hiddenstate.x", False), ("theirs", True)])
def test_only_our_compiling_pauses_the_collector_and_a_failure_restores_it(module, collecting):
    def faulty(value):
        return value.nothing

    faulty.__module__, watch = module, Watch()
    with install_listener("numba:compile", watch), pytest.raises(TypingError):
        njit(faulty)(1.0)
    assert watch.collecting == collecting
    assert gc.isenabled()
