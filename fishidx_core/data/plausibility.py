"""Whether the numbers look like what they were read as, and keep to one unit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishidx_core.data.table import CHECK, Kind
from fishidx_core.display.text import listed, quoted, spans

LEAST_SLIP: dict[Kind, float] = {
    "indices": 60,
    "cpue": 60,
    "cvs": 30,
    "ages": 200,
    "weights": 7,
    "natural_mortality": 7,
}
"""A change from one year to the next, by this factor, is more than nature or sampling makes."""
TIMES_THE_USUAL_CHANGE = 5
"""On the log scale. An index of recruits may leap every year."""
LEAST_SLIP_OF_ONE_WEIGHT = 300
MOST_SLIPS_NAMED = 3


def cautions_about(records: pd.DataFrame, kind: Kind) -> list[str]:
    shape = wrong_shape(records, kind)
    slips = list(_unit_slips(records, kind))[:MOST_SLIPS_NAMED] or _stray_weights(records, kind)
    return [CHECK + text for text in [f"The values {shape}. Is this the right file?"] * bool(shape) + slips]


def wrong_shape(records: pd.DataFrame, kind: Kind) -> str:
    """A table of years by ages doesn't say what it holds. Empty if its change with age suits the kind."""
    if kind == "cvs" or "age" not in records:
        return ""
    by_age = records["value"].where(records["value"] >= 0).groupby(records["age"]).median().dropna().to_numpy()
    if len(by_age) < 5:
        return ""
    first, last, most = by_age[0], by_age[-1], by_age.max()
    if kind == "maturity":
        return "don't rise with age, as the share mature does" if last <= first < 1 or last < most / 2 else ""
    if kind == "natural_mortality":
        return "rise with age, as weights and the share mature do" if last > 2 * first else ""
    if kind == "weights":
        return "fall with age, as numbers of fish do" if np.median(by_age[-3:]) < most / 3 else ""
    return "rise with every age, as weights do" if (np.diff(by_age) > 0).all() else ""


def _unit_slips(records: pd.DataFrame, kind: Kind) -> Iterator[str]:
    """A new unit moves every age at once, which a strong year class does not."""
    if kind not in LEAST_SLIP or "year" not in records:
        return
    logs = records[records["value"] > 0].reindex(columns=["name", "age", "year", "value"]).sort_values("year")
    logs = logs.assign(name=logs["name"].astype(object).where(logs["name"].notna(), ""), value=np.log10(logs["value"]))
    changes = logs.groupby(["name", "age"], dropna=False)["value"].diff()
    yearly = changes.groupby([logs["name"], logs["year"]]).agg(["median", "count"])
    for name, own in yearly.groupby("name"):
        change = own["median"].where(2 * own["count"] >= own["count"].median()).droplevel("name")
        least = max(np.log10(LEAST_SLIP[kind]), TIMES_THE_USUAL_CHANGE * change.abs().median())
        units, level = np.sign(change.where(change.abs() >= least, 0)).cumsum(), change.fillna(0).cumsum()
        usual = units == units.value_counts(sort=False).idxmax()
        for _, odd in level[~usual].groupby(units):
            if not odd.between(level[usual].min(), level[usual].max()).any():
                whose = f"The values for {quoted(str(name), 30)}" if name else "The values"
                times = _times(odd.median() - level[usual].median())
                yield f"{whose} in {spans(odd.index)} are about {times} those of other years. Has the unit changed?"


def _times(power: float) -> str:
    factor = float(f"{10 ** abs(power):.1g}")
    return f"{factor:,.0f} times" if power > 0 else f"1/{factor:,.0f} of"


def _stray_weights(records: pd.DataFrame, kind: Kind) -> list[str]:
    if kind != "weights":
        return []
    weighed = records[records["value"] > 0]
    powers = np.log10(weighed["value"] / weighed.groupby("age")["value"].transform("median"))
    stray = weighed[abs(powers) >= np.log10(LEAST_SLIP_OF_ONE_WEIGHT)]
    cells = listed((f"age {age:.0f} in {year:.0f}" for year, age in stray[["year", "age"]].to_numpy()), 3)
    text = f"The weight of {cells} is hundreds of times off that age's usual weight. Is it in another unit?"
    return [text] if cells else []
