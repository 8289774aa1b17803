"""What the benchmarks share."""

import time
from collections.abc import Callable
from typing import TypeVar

Result = TypeVar("Result")


def best_time(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """The least of several timings. With two or more, compiling is not among them."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return min(seconds), result


def report(task: str, ours: float, peer: float, note: str = "") -> None:
    times = f"{ours * 1e3:.4g} ms against {peer * 1e3:.5g} ms"
    print(f"{task}: {times}, {peer / ours:.0f} times faster. {note}")
