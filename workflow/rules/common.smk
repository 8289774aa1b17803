import shlex
import sys
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

from hiddenstate.files import atomic
from hiddenstate.replication.config import PAPERS, load_config, read_yaml
from hiddenstate.replication.sources import imported_by, sources

ROOT = Path(workflow.basedir)
OUTPUTS = read_yaml(ROOT / "workflow/outputs.yaml")
NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.py"))
# glibc would hand each large array back to the kernel, and fault it in again for the next chunk.
KEEP_MEMORY = "MALLOC_MMAP_THRESHOLD_=1000000000 MALLOC_TRIM_THRESHOLD_=1000000000"
JOB = f"{KEEP_MEMORY} {shlex.quote(sys.executable)} -m hiddenstate.replication.jobs"
# Only this file: what it imports for one rule is no concern of the others.
JOB_CODE = [path for path in sources("replication.jobs") if Path(path).name == "jobs.py"]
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
    names = [*OUTPUTS["every paper"]["tables"], *OUTPUTS[paper]["tables"]]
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


def captioned(path, category, text):
    """For `snakemake --report`, which reads each caption from a file."""
    caption = Path(".snakemake/captions", path + ".rst").absolute()
    if not caption.exists() or caption.read_text(encoding="utf-8") != text:
        with atomic(caption) as draft:
            draft.write_text(text, encoding="utf-8")
    return report(path, caption=str(caption), category=category)


def described(paper, kind, paths):
    texts = OUTPUTS["every paper"].get(kind, {}) | OUTPUTS[paper][kind]
    return [captioned(path, paper, texts[Path(path).stem]) for path in paths]
