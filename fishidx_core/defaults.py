"""What None means in a method's settings."""

from dataclasses import dataclass, fields


@dataclass(frozen=True)
class NoneIsDefault:
    """A setting given as None takes its default, whether it comes from Python, a flag left out or saved work."""

    def __post_init__(self) -> None:
        for field in fields(self):
            if getattr(self, field.name) is None:
                object.__setattr__(self, field.name, field.default)
