"""What the workflow's rules run: `python -m hiddenstate.replication.jobs RULE ...`.

Each job imports only what it needs, since a run starts a few hundred of them.
"""

import argparse
import json
from importlib import import_module
from pathlib import Path
from typing import Any

from hiddenstate.files import atomic
from hiddenstate.replication import experiment


def _part(paper: str, name: str) -> Any:
    return import_module(f"hiddenstate.replication.{paper}.{name}")


def _settings(job: argparse.Namespace) -> Any:
    return _part(job.paper, "settings").Settings.model_validate(job.config["settings"])


def run_stage(job: argparse.Namespace) -> None:
    settings = _settings(job)
    experiments = _part(job.paper, "stages").experiments(settings)
    inputs = [experiment.read_chunks(path) for path in job.inputs]
    if job.rule == "simulate":
        chunks = experiment.simulate_batch(
            experiments, job.config["seed"], job.batch, settings.batches
        )
    elif job.rule == "estimate":
        chunks = experiment.estimate_batch(experiments, *inputs)
    else:
        chunks = experiment.filter_batch(experiments, *inputs)
    with atomic(job.outputs[0]) as draft:
        experiment.write_chunks(draft, chunks)


def check(job: argparse.Namespace) -> None:
    from hiddenstate.replication.checks import Judge
    from hiddenstate.replication.outputs import write_table, write_text
    from hiddenstate.replication.settings import Rules
    from hiddenstate.replication.verdicts import claim_tables

    measurements = experiment.gather(experiment.read_chunks(*job.inputs))
    judge = Judge(Rules.model_validate(job.rules))
    findings = _part(job.paper, "claims").examine(_settings(job), measurements, judge)
    tables = findings.tables | claim_tables(job.paper, findings.claims)
    _expect({path.stem for path in job.outputs if path.suffix == ".csv"}, set(tables))
    used = json.dumps({**job.config, "rules": job.rules}, indent=1) + "\n"
    for path in job.outputs:
        if path.suffix == ".csv":
            write_table(path, tables[path.stem])
        else:
            write_text(path, used)


def plot(job: argparse.Namespace) -> None:
    from hiddenstate.replication import style
    from hiddenstate.replication.outputs import Results

    figures = _part(job.paper, "figures").FIGURES
    _expect({path.stem for path in job.outputs}, set(figures))
    with style.house_style():
        for name, draw in figures.items():
            style.save(
                draw(Results(job.paper)), [path for path in job.outputs if path.stem == name]
            )


def _expect(declared: set[str], made: set[str]) -> None:
    if declared != made:
        raise ValueError(f"the rule's outputs and the code disagree on {sorted(declared ^ made)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rule")
    parser.add_argument("--paper")
    parser.add_argument("--batch", type=int)
    parser.add_argument("--config", type=json.loads)
    parser.add_argument("--rules", type=json.loads)
    parser.add_argument("--inputs", type=Path, nargs="*", default=[])
    parser.add_argument("--outputs", type=Path, nargs="+")
    job = parser.parse_args()
    own = dict.fromkeys(("simulate", "estimate", "filter"), run_stage) | {
        "check": check,
        "plot": plot,
    }
    if job.rule in own:
        own[job.rule](job)
    else:
        import_module(f"hiddenstate.replication.documents.{job.rule}").build(
            job.inputs, job.outputs
        )


if __name__ == "__main__":
    main()
