from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout
from snakemake.exceptions import WorkflowError

from hiddenstate.files import atomic
from hiddenstate.replication.engine.running.summary import committed_verdicts, summary
from hiddenstate.replication.engine.running import sources
from hiddenstate.replication.engine.catalogue import catalogue
from hiddenstate.replication.engine.config import PAPERS, load_config, read_yaml
from hiddenstate.replication.engine.running.display import Display, is_preamble, screen_of, task_of
from hiddenstate.replication.engine.running.workers import run_job
from hiddenstate.replication.outputs import remove_drafts

ROOT = Path(workflow.basedir)
NOTEBOOKS = sorted(path.stem for path in (ROOT / "notebooks").glob("*.py"))
# Not what jobs.py imports: its imports for one rule are no concern of the others.
JOB_CODE = [
    str(sources.PACKAGE / "replication/engine/running/jobs.py"),
    str(ROOT / "requirements.lock"),
]
LOCK = FileLock(".snakemake/run.lock", thread_local=False)
RUN = {}
SCREEN = screen_of(logger)
SCREEN.addFilter(lambda record: not is_preamble(record) or workflow.output_settings.dryrun)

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
    remove_drafts()
    jobs = [job for job in workflow.dag.needrun_jobs() if job.output]
    RUN["committed"] = committed_verdicts(ROOT)
    RUN["display"] = Display(task_of(job.rule.name, job.wildcards_dict) for job in jobs)
    if not workflow.output_settings.verbose:
        SCREEN.filters.insert(0, RUN["display"])


onsuccess:
    RUN["display"].close(summary(PAPERS, RUN["committed"]))


onerror:
    remove_drafts()
    RUN["display"].close("\n\n".join(RUN["display"].failures) or "The run was stopped.")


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
