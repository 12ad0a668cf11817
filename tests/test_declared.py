"""A setting declared once gives its check, its default and its flag."""

import argparse
import math
from dataclasses import dataclass

import pytest

from fishidx_core.cli.arguments import add_flags, with_flags
from fishidx_core.declared import Declared, declared, setting
from fishidx_core.errors import InputError


@dataclass(frozen=True)
class Gear:
    mesh: float = setting(0.5, "Mesh", "In metres.", (0.1, 1.0))


@dataclass(frozen=True)
class Settings(Declared):
    years_back: int = setting(5, "Years", "At most 50% of them.", (1, 10))
    m: float | None = setting(None, "M", "A year.", (0.0, 2.0))
    errors: str = setting("normal", "Errors", "Their kind.", choices={"normal": "Normal", "t": "Student t"})
    gear: Gear = Gear()


def test_bounds_hold_at_their_ends_and_only_a_default_of_none_makes_a_setting_optional():
    for settings in (Settings(), Settings(1, 0.0), Settings(10, 2.0, "t")):
        settings.check()
    assert {name: one.optional for name, one in declared(Settings).items()} == dict(years_back=0, m=1, errors=0)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (dict(years_back=0), "“Years” must be from 1 to 10; it is 0."),
        (dict(m=2.5), "“M” must be from 0 to 2; it is 2.5."),
        (dict(m=math.nan), "“M” must be from 0 to 2; it is nan."),
        (dict(errors="gamma"), "“Errors” must be one of normal, t; it is 'gamma'."),
        (dict(gear=Gear(None)), "“Mesh” must be from 0.1 to 1; it is None."),
    ],
)
def test_a_bad_value_is_refused_by_its_label(given, message):
    with pytest.raises(InputError) as refusal:
        Settings(**given).check()
    assert str(refusal.value) == message


def test_none_takes_the_default():
    assert Settings(None, None, None, None) == Settings()
    assert Settings(2, 0.3, "t").with_defaults("years_back", "m") == Settings(errors="t")


def test_flags_are_typed_and_one_left_out_changes_nothing(capsys):
    command, names = argparse.ArgumentParser(), "years_back m errors"
    add_flags(command, Settings, names)
    found = with_flags(Settings(errors="t"), command.parse_args(["--years-back", "3", "--m", "0"]), names)
    assert (found, type(found.years_back)) == (Settings(3, 0.0, "t"), int)
    assert "At most 50% of them." in " ".join(command.format_help().split())
    with pytest.raises(SystemExit):
        command.parse_args(["--errors", "gamma"])
    assert "invalid choice" in capsys.readouterr().err
