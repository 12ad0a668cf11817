"""What a program written against release 0.1.0 may use. released.json only ever grows."""

import dataclasses
import inspect
import json
import pkgutil
import re
import shutil

import pandas as pd
import pytest

from fishidx_core.cli import main
from fishidx_core.meeting import Database
from fishidx_core.meeting.phones.app import phone_app
from testbed.reference import ROOT

RELEASED = json.loads((ROOT / "tests" / "released.json").read_text(encoding="utf-8"))
PAGE_ROUTES = ["index_combiner", "catch_curve", "weight_at_age", "year_class_curves", "meeting", "save_and_report"]
PHONE_ROUTES = {"/": {"GET"}, "/join": {"GET"}, "/r/{code}": {"GET", "POST"}}


def parameters(function):
    """In order, each with = if it may be left out."""
    return [
        one.name + "=" * (one.default is not one.empty or one.kind in (one.VAR_POSITIONAL, one.VAR_KEYWORD))
        for one in inspect.signature(function).parameters.values()
        if one.name != "self"
    ]


def test_every_name_is_where_it_was_and_takes_the_same_arguments():
    for path, released in RELEASED["names"].items():
        package, name = path.split(":")
        if "." in name:
            owner, member = pkgutil.resolve_name(path.rpartition(".")[0]), name.rpartition(".")[2]
            if dataclasses.is_dataclass(owner) and member in owner.__dataclass_fields__ and released is None:
                continue
        else:
            assert name in getattr(pkgutil.resolve_name(package), "__all__", [name]), path
        found = pkgutil.resolve_name(path)
        if released is not None:
            old, now = released.split(), parameters(found)
            assert len(now) >= len(old), path
            assert all(new in (was, f"{was}=") for was, new in zip(old, now, strict=False)), path
            assert all(new.endswith("=") for new in now[len(old) :]), path


@pytest.mark.parametrize(("command", "flags"), RELEASED["flags"].items())
def test_every_flag_is_still_taken(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    assert set(flags.split()) <= set(re.findall(r"--?[\w-]+", capsys.readouterr().out))


def test_the_pages_and_phones_keep_their_routes():
    assert all((ROOT / "pages" / f"{route}.py").is_file() for route in PAGE_ROUTES)
    routes = {route.path: route.methods for route in phone_app(Database()).routes}
    assert all(methods <= routes[path] for path, methods in PHONE_ROUTES.items())


@pytest.mark.parametrize("lines", RELEASED["report_python"], ids=lambda lines: lines[0].split()[1])
def test_the_python_in_a_released_report_still_runs(lines, tmp_path, monkeypatch, capsys):
    shutil.copy(ROOT / "tests" / "fixtures" / "version1.fishidx.json", tmp_path / "meeting.fishidx.json")
    monkeypatch.chdir(tmp_path)
    with pd.option_context("display.max_columns", None):
        exec("\n".join(lines), {})
    assert len(re.findall(r"\d\.\d+", capsys.readouterr().out)) > 20
