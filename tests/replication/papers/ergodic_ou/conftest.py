import pytest

from hiddenstate.core.streams import stream
from hiddenstate.replication.engine.config import load_config
from hiddenstate.replication.engine.experiment import Chunk
from hiddenstate.replication.engine.records import widened


@pytest.fixture
def drawn(root):
    """An experiment of a kind under some changes to the config, and one chunk of all its paths."""

    def draw(kind, **changes):
        settings = load_config(root / "config/paper.yaml", {"ergodic_ou": changes}).ergodic_ou
        run = kind.plan(settings)[-1]
        paths = widened(run.simulate([stream(5, run.name, n) for n in range(run.replicates)]))
        return run, Chunk(run, lambda: paths)

    return draw
