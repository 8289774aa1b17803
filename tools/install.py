"""Make .venv at the versions of requirements.lock: python tools/install.py [EXTRA ...].

Any Python 3 can run this as far as the line that says which ones are supported.
"""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

OLDEST, NEWEST, NEWEST_ON_INTEL_MAC = 11, 15, 13
VENV, LOCK = Path(".venv"), "requirements.lock"
PYTHON = str(VENV / "bin/python")
PIP = [PYTHON, "-m", "pip", "--disable-pip-version-check"]
# Shipped with the packages, and never imported.
_NOT_IMPORTED = "/(tests|mypyc|debugpy|third_party)/"


def refusal(version, system, machine):
    """One line if this Python is not supported, or else None."""
    intel_mac = (system, machine) == ("darwin", "x86_64")
    newest = NEWEST_ON_INTEL_MAC if intel_mac else NEWEST
    if (3, OLDEST) <= version <= (3, newest):
        return None
    where = " on an Intel Mac" if intel_mac else ""
    return (
        f"hiddenstate needs Python 3.{OLDEST} to 3.{newest}{where}, not {version[0]}.{version[1]}: "
        f"try make PYTHON=python3.{OLDEST if version < (3, OLDEST) else newest}"
    )


def succeeds(*command):
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def with_uv(wanted):
    """uv is several times quicker than pip, but would ignore an index that pip is told to use."""
    if re.search(r"\.(index-url|no-index)=", subprocess.getoutput(" ".join([*PIP, "config list"]))):
        return False
    uv = str(VENV / "bin/uv")
    return succeeds(*PIP, "install", "--constraint", LOCK, "uv") and succeeds(
        uv, "pip", "install", "--python", PYTHON, "--build-constraint", LOCK, *wanted
    )


def main(extras):
    print("Installing into .venv.", flush=True)
    made = Path(PYTHON).exists() and (VENV / "bin/pip").exists()
    if not made and subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit(1)
    wanted = ["--constraint", LOCK, "--editable", f".[{','.join(extras)}]" if extras else "."]
    # The filters are compiled in the build's own environment, which needs the same numba. pip
    # reads the first of these for it up to 25.2, and the second from then on.
    locked = dict.fromkeys(
        ["PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"], Path(LOCK).resolve().as_uri()
    )
    with_pip = [*PIP, "install", "-q", "--no-compile", *wanted]
    if not with_uv(wanted) and subprocess.call(with_pip, env={**os.environ, **locked}):
        sys.exit(1)
    # Modules are compiled on first use. Where that is forbidden, every start would compile them.
    if extras and sys.dont_write_bytecode:
        succeeds(PYTHON, "-m", "compileall", "-qq", "-j0", "-x", _NOT_IMPORTED, str(VENV / "lib"))


if __name__ == "__main__":
    problem = refusal(sys.version_info[:2], sys.platform, platform.machine())
    if problem:
        sys.exit(problem)
    main(sys.argv[1:])
