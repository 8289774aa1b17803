import shlex
import sys

import pytest

from hiddenstate import cli
from hiddenstate.datasets import nile
from hiddenstate.series.reading import read_series


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    nile().to_csv("nile.csv")

    def call(line):
        monkeypatch.setattr(sys, "argv", ["hiddenstate", *shlex.split(line)])
        try:
            cli.main()
        except SystemExit as stop:
            return stop.code, capsys.readouterr().err
        return 0, capsys.readouterr().out

    return call


@pytest.fixture
def read(tmp_path):
    def call(content, **options):
        path = tmp_path / "x.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_series(path, **options)

    return call
