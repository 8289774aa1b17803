"""Run every paper at full size with other seeds, and write docs/seeds.csv. Arguments: the seeds."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd

from hiddenstate.replication.outputs import write_table

published = json.loads(Path("results/manifest.json").read_text())["seed"]
tables = {published: Path("results/claims.csv")}
for seed in sys.argv[1:]:
    folder = Path("build", f"seed-{seed}")
    options = ["--cores", "all", "--directory", folder, "--config", f"seed={seed}"]
    subprocess.run([sys.executable, "-m", "snakemake", "results/claims.csv", *options], check=True)
    tables[seed] = folder / "results/claims.csv"
verdicts = pd.DataFrame(
    {f"seed_{seed}": pd.read_csv(path, index_col="id").verdict for seed, path in tables.items()}
)
write_table(Path("docs/seeds.csv"), verdicts.reset_index())
changed = verdicts[verdicts.nunique(axis=1) > 1]
print(changed.to_string() if len(changed) else "No verdict depends on the seed.")
