"""Bringing the choices of formats 1 to 3 to today's. What the user chose stays, and no former default does."""

from copy import deepcopy
from typing import Any

MOVED = {
    "display.catch_model": "catch_curve.model",
    "display.year_class_model": "year_class.model",
    "display.mortality_age": "year_class.age",
    "display.weight_rule": "weights.model",
}
"""By where a choice was kept, its place now."""
FORMER_DEFAULTS = (
    ("indices.default_cv", 0.2, 3),
    ("indices.allowance", 0.07, 3),
    ("year_class.sized_young", None, 3),
    ("year_class.lead", "plateau", 2),
    ("year_class.juveniles_apart", False, 3),
)
"""Each with the last format that stored it unasked. A format stores every setting, chosen or not."""
FIRST_CATCH_CURVE = {"pooled_years": 1, "lead": "average", "allowance": 0}
"""Format 1's defaults, which work first saved in it carried into later formats."""
FIRST_RULES = 7
FORMER_PAGES = {"indices", "catch_curve", "weights", "year_class"}
"""Format 3 added What if."""
OF_YEAR_CLASSES = ("method", "left_out", "values_left_out", "compared")
"""Choices for indices at age that would mean something else by year."""


def migrated(choices: dict[str, Any], version: int, indices_had_room: bool = False) -> dict[str, Any]:
    """`choices` are as JSON has them."""
    choices = deepcopy(choices)
    choices["display"].pop("validate_bayesian", None)
    for old, new in MOVED.items():
        (group, name), (new_group, new_name) = old.split("."), new.split(".")
        if (value := choices[group].pop(name, None)) is not None:
            choices[new_group][new_name] = value
    for path, default, last_version in FORMER_DEFAULTS:
        group, name = path.split(".")
        if version <= last_version and (name, default) in choices[group].items():
            del choices[group][name]
    for settings in (choices["catch_curve"], *(pinned["settings"] for pinned in choices["pinned"])):
        if settings.pop("suggestion", "") == "version 1":
            for name in [name for name, default in FIRST_CATCH_CURVE.items() if settings[name] == default]:
                del settings[name]
    if version == 1 and len(choices["weights"]["rules"]) == FIRST_RULES:
        del choices["weights"]["rules"]
    if set(choices["display"].get("report_topics", ())) >= FORMER_PAGES | ({"what_if"} if version > 2 else set()):
        del choices["display"]["report_topics"]
    own = choices["indices"]
    worked_on = indices_had_room or isinstance(own.get("ages"), list) or any(map(own.get, OF_YEAR_CLASSES))
    if own.get("by_year_class") and not worked_on:
        del own["by_year_class"]
    return choices
