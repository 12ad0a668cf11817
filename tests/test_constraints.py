"""The list of tested versions, which run.py and .ci/run install."""

import tomllib
from importlib.metadata import requires

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from testbed.reference import ROOT

TEXT = (ROOT / "constraints.txt").read_text(encoding="utf-8")
PINS = [Requirement(line) for line in TEXT.splitlines() if not line.startswith("#")]
PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
NEEDED = [Requirement(line) for line in PYPROJECT["project"]["dependencies"]]


def versions_of(name, **environment):
    own = [pin for pin in PINS if pin.name == canonicalize_name(name)]
    return [one.version for pin in own if not pin.marker or pin.marker.evaluate(environment) for one in pin.specifier]


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.15"])
def test_each_dependency_has_one_version_and_it_is_in_the_packages_range(python):
    extras = [line for lines in PYPROJECT["project"]["optional-dependencies"].values() for line in lines]
    for wanted in [*NEEDED, *map(Requirement, extras + PYPROJECT["build-system"]["requires"])]:
        found = versions_of(wanted.name, python_version=python, python_full_version=f"{python}.0")
        assert [version in wanted.specifier for version in found] == [True], wanted


def test_what_they_need_in_turn_is_listed_too():
    theirs = [Requirement(line) for wanted in NEEDED for line in requires(wanted.name) or ()]
    assert [one.name for one in theirs if not one.marker and not versions_of(one.name)] == []


def test_it_names_no_registry_or_folder():
    assert not {"/", "\\"} & set(TEXT)
