import pytest

from hiddenstate.replication.engine.config import load_config
from hiddenstate.replication.judging.judge import Judge


@pytest.fixture(scope="session")
def rules(root):
    return load_config(root / "config/paper.yaml").rules


@pytest.fixture
def judge(rules):
    return Judge(rules)
