import json
import os
import subprocess
import sys

import jupytext
import nbformat
import pytest
from nbclient import NotebookClient

SCRIPT = """# %%
import sys
import matplotlib.pyplot as plt
print(sys.executable, plt.rcParams["lines.linewidth"])
plt.plot([1, 2]);
"""
FIT = """# %%
from hiddenstate import HiddenAR
from hiddenstate.datasets import nile
fit = HiddenAR.fit(nile())
print("before")
fit.forecast(2)

# %%
fit.plot()
"""
BUILD = """
from pathlib import Path
from hiddenstate.replication.documents.notebook import build
build([Path("lesson.py")], [Path("out/lesson.ipynb")])
"""


def test_a_users_kernels_and_plot_settings_do_not_reach_a_notebook(tmp_path):
    kernel = tmp_path / "kernels/python3"
    kernel.mkdir(parents=True)
    spec = {"argv": ["false", "{connection_file}"], "language": "python", "display_name": "Other"}
    (kernel / "kernel.json").write_text(json.dumps(spec))
    (tmp_path / "own_rc").write_text("lines.linewidth: 9\n")
    (tmp_path / "lesson.py").write_text(SCRIPT)
    own = {"JUPYTER_PATH": tmp_path, "MPLBACKEND": "Agg", "MATPLOTLIBRC": tmp_path / "own_rc"}
    subprocess.run([sys.executable, "-c", BUILD], cwd=tmp_path, env=os.environ | own, check=True)
    printed, picture = nbformat.read(tmp_path / "out/lesson.ipynb", 4).cells[0].outputs
    assert printed.text == f"{sys.executable} 1.5\n"
    assert "image/png" in picture.data


def test_a_failing_cell_stops_the_job_and_writes_nothing(tmp_path):
    (tmp_path / "lesson.py").write_text("# %%\n1 / 0\n")
    done = subprocess.run(
        [sys.executable, "-c", BUILD], cwd=tmp_path, capture_output=True, text=True
    )
    assert "ZeroDivisionError" in done.stderr
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_real_kernel_shows_the_same_outputs_and_a_fits_picture(tmp_path, monkeypatch):
    def shown(notebook):
        outputs = [output for cell in notebook.cells for output in cell.outputs]
        return [(each.output_type, each.get("text") or sorted(each.data)) for each in outputs]

    monkeypatch.delenv("MPLBACKEND")
    (tmp_path / "lesson.py").write_text(FIT)
    subprocess.run([sys.executable, "-c", BUILD], cwd=tmp_path, check=True)
    ours = shown(nbformat.read(tmp_path / "out/lesson.ipynb", 4))
    client = NotebookClient(jupytext.reads(FIT, "py:percent"), coalesce_streams=True)
    assert ours == shown(client.execute())
    assert sum("image/png" in kinds for _, kinds in ours) == 1
