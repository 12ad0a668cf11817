"""A setting is declared once. Its check, its flag on the command line and its control on the page come from that."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, Self

from fishidx_core.errors import require


@dataclass(frozen=True)
class Setting:
    """A number between bounds, one of some choices, or else a switch or a key."""

    label: str
    help: str
    bounds: tuple[float, float] | None = None
    """Whole numbers here make it a whole number."""
    step: float | None = None
    choices: Mapping[Any, str] = field(default_factory=dict)
    """Each value, with its name on the page."""
    optional: bool = False
    """Whether it may be None, which leaves it to the data."""

    def check(self, value: Any) -> None:
        if value is None and self.optional:
            return
        if self.bounds:
            least, most = self.bounds
            inside = value is not None and least <= value <= most
            require(inside, f"“{self.label}” must be from {least:g} to {most:g}; it is {value}.")
        if self.choices:
            known = ", ".join(str(choice) for choice in self.choices if choice)
            require(value in self.choices, f"“{self.label}” must be one of {known}; it is {value!r}.")


def setting(
    default: Any,
    label: str,
    help: str,
    bounds: tuple[float, float] | None = None,
    step: float | None = None,
    choices: Mapping[Any, str] | None = None,
) -> Any:
    """A field of a frozen dataclass."""
    return field(
        default=default, metadata={Setting: Setting(label, help, bounds, step, choices or {}, default is None)}
    )


def declared(settings: Any) -> dict[str, Setting]:
    """By name, for a dataclass or one of its instances."""
    return {one.name: one.metadata[Setting] for one in fields(settings) if Setting in one.metadata}


def check_declared(settings: Any) -> None:
    """Those within other dataclasses too."""
    for name, one in declared(settings).items():
        one.check(getattr(settings, name))
    for inner in filter(is_dataclass, vars(settings).values()):
        check_declared(inner)


@dataclass(frozen=True)
class Declared:
    """A method's settings. One given as None takes its default, from Python, a flag left out or saved work alike."""

    def __post_init__(self) -> None:
        for one in fields(self):
            if getattr(self, one.name) is None:
                object.__setattr__(self, one.name, one.default)

    def with_defaults(self, *names: str) -> Self:
        return replace(self, **dict.fromkeys(names))

    def check(self) -> None:
        check_declared(self)
