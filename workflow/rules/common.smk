import sys
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

from hiddenstate.files import atomic
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.config import PAPERS, load_config, read_yaml
from hiddenstate.replication.engine.published import is_checkout

# The jobs' module is imported here so that each job finds it loaded.
from hiddenstate.replication.engine.running import fingerprint, jobs, sources
from hiddenstate.replication.engine.running.progress import kind_of_job
from hiddenstate.replication.engine.running.summary import committed_verdicts, summary
from hiddenstate.replication.engine.running.workers import run_job, stop_on_signals, stopping_signal
from hiddenstate.replication.outputs import remove_drafts

ROOT = Path(workflow.basedir)
NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.py"))
# Not what jobs.py imports: its imports for one rule are no concern of the others.
JOB_CODE = [jobs.__file__]
LOCK = FileLock(".snakemake/run.lock", thread_local=False)
RUN = {}

try:
    CONFIG = load_config(ROOT / "config/paper.yaml", config)
except ValueError as error:
    raise WorkflowError(str(error)) from None

if is_checkout(Path()) and CONFIG != load_config(ROOT / "config/paper.yaml"):
    raise WorkflowError(
        f"{Path.cwd()} is a checkout, whose published results a run with another config would "
        "replace: add --directory build/NAME, or edit config/paper.yaml to publish other results"
    )


wildcard_constraints:
    paper="|".join(PAPERS),
    batch=r"\d+",


onstart:
    try:
        LOCK.acquire(timeout=0)
    except Timeout:
        raise WorkflowError("another run is using this folder") from None
    remove_drafts()
    RUN["committed"] = committed_verdicts(ROOT)
    to_run = [job for job in workflow.dag.needrun_jobs() if job.output]
    kinds = [kind_of_job(job.rule.name, job.wildcards_dict) for job in to_run]
    plan = [(kind, cost(*kind)["seconds"] + STARTING_SECONDS) for kind in kinds]
    logger.info(f"Running {len(plan)} jobs.", extra={"plan": plan})
    stop_on_signals()
    stop_polling()


onsuccess:
    logger.info(summary(PAPERS, RUN["committed"]), extra={"ends_run": "success"})


onerror:
    remove_drafts()
    if number := stopping_signal():
        logger.info(
            "The run was stopped. The same command resumes it.", extra={"ends_run": "stop"}
        )
        sys.exit(128 + number)
    logger.error("The run failed.", extra={"ends_run": "failure"})


def stop_polling():
    """Lift Snakemake's default limit of 100 jobs a second, which this workflow never reaches.

    Under any limit, each job that ends leaves a timer that wakes the scheduler every second from
    then on. That soon takes half a core.
    """
    limit = workflow.scheduling_settings.max_jobs_per_timespan
    if limit and limit.max_jobs >= 100 * limit.timespan:
        workflow.scheduler.job_rate_limiter = None


def libraries(wildcards, input):
    """As a rule's parameter, it reruns the job when a library that its code imports has changed."""
    return sources.libraries_of(file for file in map(str, input) if file not in JOB_CODE)


def tables(paper):
    return [f"results/{paper}/tables/{name}.csv" for name in catalogue(paper).table_captions]


def figures(paper, suffix):
    names = catalogue(paper).figure_captions
    return [f"results/{paper}/figures/{name}.{suffix}" for name in names]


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


def described(paper, paths, captions):
    return [captioned(path, paper, captions[Path(path).stem]) for path in paths]
