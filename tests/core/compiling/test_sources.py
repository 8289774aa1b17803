import os
import shutil
import subprocess
import sys
import zipfile

import pytest

KERNEL = """
from numba import njit

from hiddenstate.core import (
    toy_middle,
)

@njit(cache=True)
def kernel(x):
    return toy_middle.middle(x)
"""
MIDDLE = """
from numba import njit

from hiddenstate.core.toy_law import FACTOR

@njit
def middle(x):
    return FACTOR * x
"""
PROGRAM = """
from hiddenstate.core.toy_kernel import kernel
print(kernel(1.0), sum(kernel.stats.cache_hits.values()))
"""


def sources(root, factor):
    """Our cache, with a kernel that takes a constant from two imports away."""
    package = root / "src/hiddenstate"
    names = ["__init__", "files", "core/__init__"]
    names += [f"core/compiling/{file.stem}" for file in package.glob("core/compiling/*.py")]
    files = {name: (package / f"{name}.py").read_text(encoding="utf-8") for name in names}
    files |= {"core/toy_kernel": KERNEL, "core/toy_middle": MIDDLE}
    files["core/toy_law"] = f"FACTOR = {factor}\n"
    return {f"hiddenstate/{name}.py": text for name, text in files.items()}


def install(files, folder):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")


def run(program, site, **variables):
    env = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    env |= {"PYTHONPATH": str(site), **variables}
    return subprocess.check_output([sys.executable, "-c", program], env=env, text=True).split()


def test_an_edit_two_imports_away_reaches_a_cached_kernel(root, tmp_path):
    install(sources(root, 2.0), tmp_path)
    assert run(PROGRAM, tmp_path) == ["2.0", "0"]
    (tmp_path / "hiddenstate/core/unrelated.py").write_text("FACTOR = 5.0\n")
    assert run(PROGRAM, tmp_path) == ["2.0", "1"]
    (tmp_path / "hiddenstate/core/toy_law.py").write_text("FACTOR = 30.0\n")
    assert run(PROGRAM, tmp_path) == ["30.0", "0"]
    assert len(list(tmp_path.rglob("*.nbi"))) == 1


def test_a_terminal_is_told_of_compiling_only_when_it_happens(root, tmp_path):
    install(sources(root, 2.0), tmp_path)
    program = f"import sys; sys.stderr = sys.stdout; sys.stdout.isatty = lambda: True{PROGRAM}"
    assert "compiling" in run(program, tmp_path)
    assert run(program, tmp_path) == ["2.0", "1"]


def test_code_from_the_build_serves_a_new_cache_until_its_source_changes(root, tmp_path):
    built, site = tmp_path / "built", tmp_path / "site"
    install(sources(root, 2.0), built)
    run(PROGRAM, built)
    install(sources(root, 2.0), site)
    (folder := site / "hiddenstate/precompiled").mkdir()
    for file in built.rglob("*.nb[ic]"):
        shutil.copy(file, folder)
    assert run(PROGRAM, site) == ["2.0", "1"]
    assert run(PROGRAM, site, NUMBA_CACHE_DIR=str(tmp_path / "cache")) == ["2.0", "1"]
    # Code for another processor is passed over, and what is then compiled is kept.
    assert run(PROGRAM, site, NUMBA_CPU_NAME="generic") == ["2.0", "0"]
    assert run(PROGRAM, site, NUMBA_CPU_NAME="generic") == ["2.0", "1"]
    (site / "hiddenstate/core/toy_law.py").write_text("FACTOR = 30.0\n")
    assert run(PROGRAM, site) == ["30.0", "0"]


def test_an_upgrade_of_one_file_reaches_a_cached_kernel(root, tmp_path):
    uv = shutil.which("uv", path=os.path.dirname(sys.executable))  # noqa: PTH120
    if not uv:
        pytest.skip("needs uv")
    site, cache = tmp_path / "site", str(tmp_path / "cache")
    for version in (1, 2):
        wheel = tmp_path / f"hiddenstate-{version}-py3-none-any.whl"
        about = f"hiddenstate-{version}.dist-info"
        files = sources(root, float(version)) | {
            f"{about}/METADATA": f"Metadata-Version: 2.1\nName: hiddenstate\nVersion: {version}\n",
            f"{about}/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        }
        files[f"{about}/RECORD"] = "".join(f"{name},,\n" for name in [*files, f"{about}/RECORD"])
        with zipfile.ZipFile(wheel, "w") as archive:
            for name, text in files.items():
                archive.writestr(name, text)
        upgrade = [uv, "pip", "install", "--quiet", "--offline", "--no-cache", "--upgrade"]
        subprocess.check_call([*upgrade, "--python", sys.executable, "--target", site, wheel])
        assert run(PROGRAM, site, NUMBA_CACHE_DIR=cache) == [f"{version}.0", "0"]


EVERY_KERNEL = """
import gc, importlib, pkgutil
import hiddenstate
from numba.core.caching import FunctionCache
for module in pkgutil.walk_packages(hiddenstate.__path__, "hiddenstate."):
    if not module.name.endswith("__main__"):
        importlib.import_module(module.name)
for cache in gc.get_objects():
    if type(cache) is FunctionCache and cache._py_func.__module__.startswith("hiddenstate"):
        print(type(cache._impl.locator).__module__)
"""


def test_every_cached_kernel_of_ours_is_watched(root):
    assert set(run(EVERY_KERNEL, root / "src")) == {"hiddenstate.core.compiling.sources"}
