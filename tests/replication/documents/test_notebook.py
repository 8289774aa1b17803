import json
import os
import subprocess
import sys

import nbformat

SCRIPT = """# %%
import sys
import matplotlib.pyplot as plt
print(sys.executable, plt.rcParams["lines.linewidth"])
plt.plot([1, 2]);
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
