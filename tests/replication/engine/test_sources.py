"""An edit redraws the paths exactly when it could change a measurement."""

import pytest

from hiddenstate.replication.engine.running import sources

MODULE = '''"""A result."""
from hiddenstate.replication.drawing.style import panels
from hiddenstate.replication.papers.toy.printed import limit

_WINDOW = 3
_LABEL = "risk"

@estimates(Long)
def errors(run, chunk):
    return _scaled(chunk)

def _scaled(chunk):
    return chunk.paths * _WINDOW

@claim("toy", says="It holds.")
def theorem(study, judge):
    return _checks(judge)

def _checks(judge):
    return judge.limit(_LABEL, limit())

@figure("toy", "A caption.")
def plot(results):
    return panels(1, 2)
'''


@pytest.mark.parametrize(
    ("old", "new", "redraws"),
    [
        ("It holds.", "It fails.", False),
        ("A result.", "A theorem.", False),
        ('"risk"', '"bias"', False),
        ("judge.limit", "judge.rate", False),
        ("panels(1, 2)", "panels(2, 1)", False),
        ("_WINDOW = 3", "_WINDOW = 4", True),
        ("chunk.paths *", "chunk.paths +", True),
        ("(Long)", "(Short)", True),
    ],
)
def test_which_edits_redraw_the_paths(tmp_path, monkeypatch, old, new, redraws):
    module = tmp_path / "toy.py"
    monkeypatch.setattr(sources, "_PAPERS", tmp_path)
    monkeypatch.setattr(sources, "_files", lambda name: [module] if name == "toy" else [])
    fingerprints = set()
    for text in (MODULE, MODULE.replace(old, new)):
        module.write_text(text)
        fingerprints.add(sources.measuring_code(["toy"]).fingerprint)
    assert old in MODULE
    assert len(fingerprints) == 1 + redraws
