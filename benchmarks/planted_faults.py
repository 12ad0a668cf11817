"""Plants wrong signs and terms in the formulas, one at a time, and counts how many the tests catch.

    python -m benchmarks.planted_faults [LIST ...]

Each list in benchmarks/faults gives, for each fault, the file, its right text, the wrong text, and the tests to run.
The faults go into a copy of the project. This is too slow for CI.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from testbed.reference import FOLDER, ROOT

LISTS = Path(__file__).with_name("faults")


def faults(names=()):
    paths = [LISTS / f"{name}.toml" for name in names] or sorted(LISTS.glob("*.toml"))
    return [fault for path in paths for fault in tomllib.loads(path.read_text(encoding="utf-8"))["fault"]]


def is_stale(fault):
    path = ROOT / fault["file"]
    return not path.exists() or path.read_text(encoding="utf-8").count(fault["right"]) != 1


def passes(project, tests):
    environment = os.environ | {"PYTHONPATH": str(project), "FISHIDX_REFERENCE": str(FOLDER)}
    command = [sys.executable, "-m", "pytest", "-x", "-q", *tests]
    run = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    if run.returncode not in (0, 1):
        sys.exit(f"These tests could not be run: {' '.join(tests)}\n{run.stdout[-2000:]}{run.stderr}")
    return run.returncode == 0


def is_caught(project, fault):
    path = project / fault["file"]
    right = path.read_text(encoding="utf-8")
    compiled = path.with_name("__pycache__")  # A change of one sign can leave the file's size and second as they were.
    try:
        path.write_text(right.replace(fault["right"], fault["wrong"]), encoding="utf-8")
        shutil.rmtree(compiled, ignore_errors=True)
        return not passes(project, fault["tests"].split())
    finally:
        path.write_text(right, encoding="utf-8")
        shutil.rmtree(compiled, ignore_errors=True)


def main(names):
    planted, caught = faults(names), 0
    if stale := [f"{fault['file']}: {fault['right']}" for fault in planted if is_stale(fault)]:
        sys.exit("\n".join(["These texts no longer stand once in their files:", *stale]))
    with tempfile.TemporaryDirectory() as folder:
        project = Path(shutil.copytree(ROOT, Path(folder, "project"), ignore=shutil.ignore_patterns(".*")))
        if not passes(project, sorted({test for fault in planted for test in fault["tests"].split()})):
            sys.exit("The tests fail with no fault planted.")
        for fault in planted:
            caught += (found := is_caught(project, fault))
            print("caught" if found else "MISSED", f"{fault['file']}: {fault['wrong']}", flush=True)
    print(f"{caught} of {len(planted)} caught")
    return caught < len(planted)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
