"""A notebook, executed from its paired script."""

import os
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

from hiddenstate.replication.outputs import write_text

_SECONDS_A_CELL = 600


def build(inputs: list[Path], outputs: list[Path]) -> None:
    notebook = jupytext.read(inputs[0])
    metadata = dict(notebook.metadata)
    folder = outputs[0].parent
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as private:
        # Hide the user's own kernels and profiles: the kernel must be this interpreter.
        os.environ.update(JUPYTER_DATA_DIR=private, IPYTHONDIR=private)
        os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        NotebookClient(
            notebook,
            timeout=_SECONDS_A_CELL,
            kernel_name="python3",
            record_timing=False,
            coalesce_streams=True,
            extra_arguments=["--IPKernelApp.log_level=ERROR"],
            resources={"metadata": {"path": str(folder)}},
        ).execute()
    # Nothing that differs between two runs is kept.
    notebook.metadata = nbformat.from_dict(metadata)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    write_text(outputs[0], nbformat.writes(notebook) + "\n")
