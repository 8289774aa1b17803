"""Pause the garbage collector while a filter compiles, which saves about a fifth of that time."""

import gc
from typing import Any

from numba.core import event

from hiddenstate.core.compiling.notice import is_ours


class _Pause(event.Listener):
    """numba compiles in one thread at a time, and one compilation may start others."""

    def __init__(self) -> None:
        self._paused_here: list[bool] = []

    def on_start(self, started: Any) -> None:
        self._paused_here.append(is_ours(started) and gc.isenabled())
        if self._paused_here[-1]:
            gc.disable()

    def on_end(self, ended: Any) -> None:
        if self._paused_here and self._paused_here.pop():
            gc.enable()


def pause_collector_when_compiling() -> None:
    event.register("numba:compile", _Pause())
