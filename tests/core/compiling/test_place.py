import os
import shutil
import subprocess
import sys

import pytest

PROGRAM = """
import numba, numpy as np
from hiddenstate import OnlineEstimator, mean_reversion, small_noise, zakai
from hiddenstate.fitting.online.scoring import position_after
position_after(np.ones((1, 3)), 0, 2)
print(numba.config.CACHE_DIR)
"""


@pytest.fixture
def run_read_only(root, tmp_path):
    """A file stands where each cache folder would go, which stops even the superuser."""
    install = shutil.copytree(
        root / "src", tmp_path / "install", ignore=shutil.ignore_patterns("__pycache__")
    )
    for package in install.rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "tmp").mkdir()
    places = {"PYTHONPATH": install, "HOME": tmp_path / "home", "TMPDIR": tmp_path / "tmp"}
    env = {k: v for k, v in os.environ.items() if k not in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME")}
    env |= {name: str(path) for name, path in places.items()}
    return lambda: subprocess.check_output([sys.executable, "-c", PROGRAM], env=env, text=True)


def test_a_read_only_install_and_home_use_a_private_folder(run_read_only, tmp_path):
    folder = tmp_path / f"tmp/hiddenstate-{os.getuid()}"
    assert run_read_only().strip() == str(folder)
    assert list(folder.rglob("*.nbi"))
    assert folder.stat().st_mode & 0o777 == 0o700


def test_a_folder_that_others_can_write_to_is_not_trusted(run_read_only, tmp_path):
    folder = tmp_path / f"tmp/hiddenstate-{os.getuid()}"
    folder.mkdir()
    folder.chmod(0o777)
    assert run_read_only().strip() != str(folder)
    assert list((tmp_path / "tmp").rglob("*")) == [folder]
