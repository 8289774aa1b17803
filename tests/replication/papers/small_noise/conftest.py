import pytest

from hiddenstate.replication.engine.config import load_config


@pytest.fixture(scope="session")
def settings(root):
    return load_config(root / "config/paper.yaml").small_noise
