"""Which roles a table's values leave possible, whatever its file is called."""

import numpy as np
import pandas as pd

from fishidx_core.data.checks import HIGHEST_USUAL_M
from fishidx_core.data.stock import ROLES, Role
from fishidx_core.data.table import SCHEMAS, Table

HIGHEST_USUAL_CV = 2
WIDEST_CV_OF_WEIGHTS = 0.35
"""From year to year. Numbers at an age vary more."""


def possible_roles(table: Table) -> list[Role]:
    """The likeliest first. Medians are judged, so that one slip in typing rules nothing out."""
    frame, schema = table.frame, SCHEMAS[table.kind]
    if table.kind in ("assessment", "lengths"):
        return [table.kind]
    values = frame[schema.value]
    if table.kind in ("indices", "cvs"):
        errors: list[Role] = ["cvs"] if table.kind == "cvs" or values.median() < HIGHEST_USUAL_CV else []
        return ["indices", *errors]
    samples = [frame[label] for label in (schema.name, "year") if label in frame] or [pd.Series(0, frame.index)]
    totals, has_years = values.groupby(samples).sum(), "year" in frame
    at_age = values.groupby(frame["age"])
    medians = at_age.median().to_numpy()
    filled = medians[medians > 0] if medians.any() else medians
    first, last, most = filled[0], filled[-1], filled.max()
    is_one_set = schema.name not in frame or frame[schema.name].nunique() == 1
    is_flat = len(medians) > 1 and values.groupby(samples).nunique().max() == 1
    are_whole, are_small = (values % 1 == 0).all(), most <= HIGHEST_USUAL_M
    is_ogive = last in (1, 100) and last == most and (np.diff(medians) >= -0.05 * most).all() and len(medians) > 2
    grows = len(filled) > (4 if are_whole else 2) and (np.diff(filled) > 0).mean() > 0.9 and last > 2 * first
    grows = grows and not (at_age.std() / at_age.mean()).median() > WIDEST_CV_OF_WEIGHTS
    are_shares = not (is_flat or is_ogive) and any(np.allclose(totals, whole, rtol=0.02) for whole in (1, 100))
    is_assumed = are_small and not are_whole and not are_shares and at_age.nunique().max() == 1
    are_fish = not (is_ogive or (grows and not are_shares) or (is_flat and len(totals) > 1) or is_assumed)
    is_abundance = are_fish and has_years and not (are_shares and len(totals) > 1)
    is_trait = is_one_set and not (are_shares and len(totals) > 1)
    is_weight = (
        is_trait and last >= max(first, most / 2) and not is_flat and not (is_ogive and filled[-2:].min() == last)
    )
    is_share = is_trait and most <= 1 and not (is_ogive and not is_flat)
    possible: dict[Role, object] = {
        "maturity": is_trait and (is_ogive or (most <= 1 and last >= most / 2 and (last > medians[0] or last == 1))),
        "natural_mortality": is_trait and are_small and 0 < last <= 2 * first and not is_ogive,
        "catch_weights": is_weight,
        "stock_weights": is_weight,
        "survey_weights": is_weight,
        "catch": is_abundance and (is_one_set or table.kind == "ages"),
        "surveys": is_abundance,
        "age_samples": are_fish and (are_whole or are_shares or not are_small or table.kind == "cpue"),
        "numbers": is_abundance and is_one_set,
        "indices": is_abundance and table.kind == "cpue",
        "f_before_spawning": is_share,
        "m_before_spawning": is_share,
    }
    return [role for role in possible if possible[role]]


def suits(role: Role, has_ages: bool) -> bool:
    """Before anything is read: whether a table with ages, or one without, can have this role."""
    return role in ("cvs", "indices", "lengths") or has_ages == ("age" in SCHEMAS[ROLES[role][0]].required)
