"""What the benchmarks share."""

import json
import subprocess
import time
from collections.abc import Callable, Sequence
from operator import itemgetter
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")
Other = TypeVar("Other")


def best_time(
    work: Callable[[], Result], repeats: int = 3, clock: Callable[[], float] = time.perf_counter
) -> tuple[float, Result]:
    """The least of several timings. With two or more, compiling is not among them."""
    seconds = []
    for _ in range(repeats):
        start = clock()
        result = work()
        seconds.append(clock() - start)
    return min(seconds), result


def in_turns(
    ours: Callable[[], Result], peer: Callable[[], Other], rounds: int, repeats: int
) -> tuple[tuple[float, Result], tuple[float, Other]]:
    """Each side's best time. They take turns, so that a slow spell of the machine hits both."""
    timings = [(best_time(ours, repeats), best_time(peer, 1)) for _ in range(rounds)]
    first, second = (min(side, key=itemgetter(0)) for side in zip(*timings, strict=True))
    return first, second


def ask_peer(python: str, script: str, task: dict) -> list:
    """Run a script of benchmarks/peer in the environment of `particles`."""
    command = [python, Path(__file__).parent / "peer" / script]
    done = subprocess.run(
        command, input=json.dumps(task), stdout=subprocess.PIPE, text=True, check=True
    )
    return json.loads(done.stdout)


def report(task: str, ours: float, peer: float, note: str = "") -> None:
    times = f"{ours * 1e3:.4g} ms against {peer * 1e3:.5g} ms"
    print(f"{task}: {times}, {peer / ours:.1f} times faster. {note}")


def lead(fits: Sequence[Any], others: Sequence[float]) -> str:
    leads = [fit.loglikelihood - other for fit, other in zip(fits, others, strict=True)]
    return f"Our log-likelihood less theirs: {min(leads):+.2g} to {max(leads):+.2g}."
