"""Kinds of argument that several commands take."""

import argparse
import re
from dataclasses import replace
from typing import Any, TypeVar

from fishidx_core.declared import declared

Settings = TypeVar("Settings", bound=Any)


def span(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)[-–:](\d+)", text)
    if not match or int(match[1]) > int(match[2]):
        raise argparse.ArgumentTypeError(f"expected a rising range such as 4-9, found {text!r}")
    return int(match[1]), int(match[2])


def ages(text: str) -> tuple[int, ...]:
    if not re.fullmatch(r"[\d, ]*|none", text):
        raise argparse.ArgumentTypeError(f"expected ages such as 11,19, or none; found {text!r}")
    return tuple(map(int, re.findall(r"\d+", text)))


def add_flags(command: argparse.ArgumentParser, settings: type, names: str) -> None:
    """One for each of these declared settings, with no default of its own that could differ from the setting's."""
    for name in names.split():
        one = declared(settings)[name]
        kind = type(one.bounds[0]) if one.bounds else str
        words = f"{one.label}. {one.help}".replace("%", "%%")
        command.add_argument(
            f"--{name.replace('_', '-')}", type=kind, choices=[*filter(None, one.choices)] or None, help=words
        )


def with_flags(settings: Settings, args: argparse.Namespace, names: str) -> Settings:
    """With those of the named flags that were given."""
    return replace(settings, **{name: value for name in names.split() if (value := getattr(args, name)) is not None})
