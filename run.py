"""Sets fishidx up in .venv and starts it.

python run.py           opens the dashboard; any options go to the fishidx command
python run.py test      runs the tests on every core; any options go to pytest, and -n0 uses one
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
CONSTRAINTS = ROOT / "constraints.txt"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# Neighbouring tests share fits and servers, so each process takes a run of them, and helps another when it has done.
PYTEST = ["pytest", "--numprocesses=auto", "--maxprocesses=8", "--dist=worksteal"]
REMEDIES = """Check the connection. On Debian and Ubuntu, also install python3-venv.
If a package could not be built, delete .venv and use Python 3.11 to 3.15; on Windows on ARM, its x64 edition."""


def set_up(extras: str) -> None:
    """Installs the tested versions, and only when their list has changed, so later starts need no internet."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extras}.txt"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    print("Setting up fishidx in .venv. This needs the internet, and takes a few minutes the first time.", flush=True)
    try:
        if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
            venv.create(ENVIRONMENT, with_pip=True)
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
        # Unlike -c, these reach the build tools too. They take an address, since pip would split a path at a space.
        tested = dict.fromkeys(["PIP_CONSTRAINT", "PIP_BUILD_CONSTRAINT"], CONSTRAINTS.as_uri())
        subprocess.run([str(PYTHON), *install], cwd=ROOT, env={**os.environ, **tested}, check=True)
    except (subprocess.CalledProcessError, OSError) as error:
        sys.exit(f"Set-up failed: {error}\n{REMEDIES}")
    for done in {stamp, ENVIRONMENT / "installed.txt"}:
        done.write_text(wanted)


def main(arguments: "list[str]") -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"fishidx needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    testing = arguments[:1] == ["test"]
    set_up("[test]" if testing else "")
    command = [str(PYTHON), "-m", *([*PYTEST, *arguments[1:]] if testing else ["fishidx_core", *arguments])]
    if testing:
        os.chdir(ROOT)
    if os.name != "nt":
        os.execv(command[0], command)  # So that stopping this process stops the server.
    try:
        return subprocess.call(command)
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
