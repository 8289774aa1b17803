import shlex
import sys
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

from hiddenstate.replication.config import PAPERS, load_config, read_yaml
from hiddenstate.replication.sources import imported_by, sources

ROOT = Path(workflow.basedir)
OUTPUTS = read_yaml(ROOT / "workflow/outputs.yaml")
NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.py"))
# glibc would hand each large array back to the kernel, and fault it in again for the next chunk.
KEEP_MEMORY = "MALLOC_MMAP_THRESHOLD_=1000000000 MALLOC_TRIM_THRESHOLD_=1000000000"
JOB = f"{KEEP_MEMORY} {shlex.quote(sys.executable)} -m hiddenstate.replication.jobs"
LOCK = FileLock(".snakemake/run.lock", thread_local=False)

try:
    CONFIG = load_config(ROOT / "config/paper.yaml", config)
except ValueError as error:
    raise WorkflowError(str(error)) from None


wildcard_constraints:
    paper="|".join(PAPERS),
    batch=r"\d+",


onstart:
    try:
        LOCK.acquire(timeout=0)
    except Timeout:
        raise WorkflowError("another run is using this folder") from None
    for draft in Path("build/drafts").glob(".*"):
        draft.unlink()


def tables(paper):
    names = ["claims", "checks", *OUTPUTS[paper]["tables"]]
    return [f"results/{paper}/tables/{name}.csv" for name in names]


def figures(paper, suffix):
    return [f"results/{paper}/figures/{name}.{suffix}" for name in OUTPUTS[paper]["figures"]]


def paper_results(paper):
    return [
        f"results/{paper}/settings.json",
        *tables(paper),
        *figures(paper, "pdf"),
        *figures(paper, "png"),
    ]


def paper_target(paper):
    # The stamp is never committed, so a fresh clone recomputes.
    return [f"build/{paper}/checked", *paper_results(paper)]
