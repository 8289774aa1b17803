"""A notebook, executed from its paired script."""

import os
import sys
import tempfile
from pathlib import Path

import jupytext
import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from hiddenstate.replication.outputs import write_text

_SECONDS_A_CELL = 600
# Through these a user's own kernels, profiles and plot settings would reach the notebook.
_USER_SETTINGS = ("JUPYTER", "IPYTHON", "MPLBACKEND", "MATPLOTLIBRC", "PYTHONSTARTUP")
_INLINE = "module://matplotlib_inline.backend_inline"


class _ThisPython(KernelSpecManager):
    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=[*command, "--IPKernelApp.log_level=ERROR"], language="python")


def build(inputs: list[Path], outputs: list[Path]) -> None:
    notebook = jupytext.read(inputs[0])
    metadata = dict(notebook.metadata)
    folder = outputs[0].parent
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as private:
        _isolate(Path(private))
        client = NotebookClient(
            notebook,
            km=AsyncKernelManager(kernel_spec_manager=_ThisPython()),
            timeout=_SECONDS_A_CELL,
            record_timing=False,
            coalesce_streams=True,
            resources={"metadata": {"path": str(folder)}},
        )
        client.execute(cleanup_kc=True)
    # Nothing that differs between two runs is kept.
    notebook.metadata = nbformat.from_dict(metadata)
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    write_text(outputs[0], nbformat.writes(notebook) + "\n")


def _isolate(private: Path) -> None:
    for name in [name for name in os.environ if name.startswith(_USER_SETTINGS)]:
        del os.environ[name]
    plot_settings = private / "matplotlibrc"
    plot_settings.touch()
    os.environ.update(MPLBACKEND=_INLINE, MATPLOTLIBRC=str(plot_settings))
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR", "IPYTHONDIR"):
        os.environ[name] = str(private)
