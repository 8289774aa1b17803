"""Tell a person at a terminal why the first run is slow."""

import sys
from typing import Any

from numba.core import event


def is_ours(compiling: Any) -> bool:
    """Whether this event of numba's is about a function of this package."""
    return str(compiling.data["dispatcher"].py_func.__module__).startswith("hiddenstate.")


class _Notice(event.Listener):
    said = False

    def on_start(self, started: Any) -> None:
        if is_ours(started) and not self.said and sys.stderr is not None and sys.stderr.isatty():
            self.said = True
            print("hiddenstate is compiling a filter. Later runs will reuse it.", file=sys.stderr)

    def on_end(self, ended: Any) -> None:
        pass


def say_when_compiling() -> None:
    event.register("numba:compile", _Notice())
