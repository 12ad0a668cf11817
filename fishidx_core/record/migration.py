"""Bringing the choices of an earlier format to today's. What the user chose stays, and no former default does."""

from typing import Any

MOVED = {
    "display.catch_model": "catch_curve.model",
    "display.year_class_model": "year_class.model",
    "display.mortality_age": "year_class.age",
    "display.weight_rule": "weights.model",
}
"""By where formats 1 to 3 kept a choice, its place now."""
DROPPED: tuple[str, ...] = ("display.validate_bayesian",)
"""What they kept that no longer means anything."""


def migrated(choices: dict[str, Any], version: int) -> dict[str, Any]:
    """`choices` are as JSON has them."""
    if version >= 4:
        return choices
    choices = {name: dict(own) if isinstance(own, dict) else own for name, own in choices.items()}
    choices["catch_curve"] = _catch_curve(choices.get("catch_curve", {}))
    choices["pinned"] = [one | {"settings": _catch_curve(one["settings"])} for one in choices.get("pinned", ())]
    for path in (*MOVED, *DROPPED):
        group, name = path.split(".")
        value = choices.get(group, {}).pop(name, None)
        if value is not None and path in MOVED:
            group, name = MOVED[path].split(".")
            choices.setdefault(group, {})[name] = value
    return choices


def _catch_curve(settings: dict[str, Any]) -> dict[str, Any]:
    """Work first saved in format 1 carried that format's defaults into later ones, as if they had been chosen."""
    carried = (
        {"pooled_years": 1, "lead": "average", "allowance": 0} if settings.get("suggestion") == "version 1" else {}
    )
    return {
        name: value for name, value in settings.items() if name != "suggestion" and (name, value) not in carried.items()
    }
