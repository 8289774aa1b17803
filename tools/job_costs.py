"""Write workflow/costs.yaml from the logs of a full run. The rules' requests follow from it."""

import re
from pathlib import Path

import yaml

from hiddenstate.replication.engine.config import PAPERS
from hiddenstate.replication.outputs import write_text

STAGES = ("simulate", "estimate", "filter", "check", "plot")
HEADER = "# The costliest job of each stage in the published run. tools/job_costs.py writes this.\n"


def stage_cost(paper: str, stage: str) -> dict[str, int]:
    logs = [path.read_text() for path in Path("build/logs", paper).glob(f"{stage}*.log")]
    costs = [re.findall(r"Cost: ([\d.]+) s, (\d+) MB", log)[-1] for log in logs]
    seconds, megabytes = (max(map(float, column)) for column in zip(*costs, strict=True))
    return {"jobs": len(costs), "seconds": round(seconds), "mb": round(megabytes)}


measured = {paper: {stage: stage_cost(paper, stage) for stage in STAGES} for paper in PAPERS}
text = yaml.dump(measured, default_flow_style=None, sort_keys=False)
write_text(Path("workflow/costs.yaml"), HEADER + text)
