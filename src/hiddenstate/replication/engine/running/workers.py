"""Each job gets a process of its own, forked from one that has already imported everything.

Importing numba, SciPy, pandas and matplotlib takes longer than many of the jobs do.
"""

import multiprocessing
import os
import sys
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from hiddenstate.replication.engine.running import jobs

_ENVIRONMENT = {
    # glibc would hand each large array back to the kernel, and fault it in again for the next.
    "MALLOC_MMAP_THRESHOLD_": "1000000000",
    "MALLOC_TRIM_THRESHOLD_": "1000000000",
    # A job has one core, and a sum that is split among threads rounds differently.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "NUMBA_NUM_THREADS": "1",
}
_STARTING = threading.Lock()


class JobFailed(Exception):
    pass


def run_job(
    rule: str, inputs: Iterable[str], outputs: Iterable[str], log: Iterable[str], **fields: Any
) -> None:
    """What the workflow's rules call, each from a thread of Snakemake's."""
    job = jobs.Job(rule, [*map(Path, inputs)], [*map(Path, outputs)], **fields)
    (log_path,) = map(Path, log)
    with _STARTING:
        process = _context().Process(target=jobs.run, args=(job, log_path))
        process.start()
    process.join()
    if process.exitcode < 0:
        with log_path.open("a", encoding="utf-8") as file:
            print(f"Killed by signal {-process.exitcode}.", file=file)
    if process.exitcode:
        raise JobFailed(f"see {log_path}")


@cache
def _context() -> Any:
    os.environ.update(_ENVIRONMENT)
    if sys.platform != "linux":
        # The system's numerical libraries need not survive a fork there.
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    ours = [name for name in list(sys.modules) if name.startswith("hiddenstate.")]
    context.set_forkserver_preload(["snakemake.cli", *ours, f"{__package__}.warm_up"])
    return context
