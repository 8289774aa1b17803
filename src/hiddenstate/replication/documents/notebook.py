"""A notebook, executed from its paired script.

The cells run in this very process, so no kernel or profile of the user's can stand in for it.
"""

import base64
import io
import os
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import jupytext
import matplotlib
import nbformat
import pandas as pd
from IPython.core.displayhook import DisplayHook
from IPython.core.displaypub import DisplayPublisher
from IPython.core.interactiveshell import InteractiveShell
from nbformat.v4 import new_output
from traitlets.config import Config

from hiddenstate.replication.outputs import write_text

# A kernel's defaults. Without one, pandas would fit its tables to the terminal.
_TABLES = ("display.max_columns", 20, "display.width", 80)


class _Publisher(DisplayPublisher):
    def publish(self, data: Any, metadata: Any = None, *_: Any, **__: Any) -> None:
        _add_display("display_data", data, metadata)


class _ResultHook(DisplayHook):
    def write_output_prompt(self) -> None:
        """A notebook has its own."""

    def write_format_data(self, format_dict: Any, md_dict: Any = None) -> None:
        _add_display("execute_result", format_dict, md_dict)


class _Shell(InteractiveShell):
    outputs: list[Any]  # of the running cell

    def enable_gui(self, gui: str | None = None) -> None:
        """Inline figures need no event loop."""


class _Stream(io.TextIOBase):
    def __init__(self, name: str) -> None:
        self._name = name

    def write(self, text: str) -> int:
        outputs = _Shell.instance().outputs
        if outputs and outputs[-1].get("name") == self._name:
            outputs[-1].text += text
        elif text:
            outputs.append(new_output("stream", name=self._name, text=text))
        return len(text)


def _add_display(kind: str, data: dict[str, Any], metadata: dict[str, Any] | None) -> None:
    as_text = {
        mime: base64.b64encode(value).decode() if isinstance(value, bytes) else value
        for mime, value in data.items()
    }
    _Shell.instance().outputs.append(new_output(kind, as_text, metadata=metadata or {}))


def build(inputs: list[Path], outputs: list[Path]) -> None:
    notebook, folder = jupytext.read(inputs[0]), outputs[0].parent
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as private, chdir(folder), pd.option_context(*_TABLES):
        shell = _start_shell(private)
        code = [cell for cell in notebook.cells if cell.cell_type == "code"]
        for count, cell in enumerate(code, start=1):
            _run(shell, cell, count)
    # Nothing that differs between two runs is kept.
    for index, cell in enumerate(notebook.cells):
        cell.id = f"cell-{index}"
    write_text(outputs[0], nbformat.writes(notebook) + "\n")


def _start_shell(private: str) -> _Shell:
    os.environ["IPYTHONDIR"] = private
    config = Config({"HistoryManager": {"enabled": False}})
    shell = _Shell.instance(
        config=config, display_pub_class=_Publisher, displayhook_class=_ResultHook
    )
    shell.outputs = []
    matplotlib.rcdefaults()
    shell.enable_matplotlib("inline")
    return shell


def _run(shell: _Shell, cell: Any, count: int) -> None:
    shell.outputs = []
    with redirect_stdout(_Stream("stdout")), redirect_stderr(_Stream("stderr")):
        shell.run_cell(cell.source, store_history=True).raise_error()
    cell.execution_count, cell.outputs = count, shell.outputs
    for output in cell.outputs:
        if output.output_type == "execute_result":
            output.execution_count = count
