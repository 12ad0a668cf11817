"""Whether the numbers look like what they were read as, and keep to one unit."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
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
LEAST_SLIP_OF_ONE_VALUE = 300
MOST_SLIPS_NAMED = 3


def cautions_about(records: pd.DataFrame, kind: Kind) -> list[str]:
    records = records.reindex(columns=["name", "year", "age", "value", "cv"])
    records = records.assign(name=records["name"].astype(object).where(records["name"].notna(), ""))
    shape = wrong_shape(records["value"].to_numpy(float), records["age"].to_numpy(float), kind)
    given = records[records["value"] > 0].sort_values("year")
    slips = list(_unit_slips(given, "value", kind)) or _stray_values(given, kind)
    slips += _unit_slips(given[given["cv"] > 0], "cv", "cvs")
    wrong = [f"The values {shape}. Is this the right file?"] if shape else []
    return [CHECK + text for text in [*wrong, *_cut_off(given), *slips[:MOST_SLIPS_NAMED]]]


def wrong_shape(values: Array, ages: Array, kind: Kind) -> str:
    """A table of years by ages doesn't say what it holds. Empty if its change with age suits the kind."""
    by_age = pd.Series(values).where(values >= 0).groupby(ages).median().dropna().to_numpy()
    if len(by_age) < 5 or kind == "cvs":
        return ""
    first, last, most = by_age[0], by_age[-1], by_age.max()
    if kind == "maturity":
        return "don't rise with age, as the share mature does" if last <= first < 1 or last < most / 2 else ""
    if kind == "natural_mortality":
        return "rise with age, as weights and the share mature do" if last > 2 * first else ""
    if kind == "weights":
        return "fall with age, as numbers of fish do" if np.median(by_age[-3:]) < most / 3 else ""
    return "rise with every age, as weights do" if (np.diff(by_age) > 0).all() else ""


def _cut_off(given: pd.DataFrame) -> list[str]:
    """The newest year classes have yet to reach the old ages. The newest years have no such corner."""
    oldest = given.groupby("year")["age"].max().to_numpy(float)[-4:]
    if len(oldest) == 4 and (np.diff(oldest) == -1).all() and oldest[-1] <= given["age"].min() + 1:
        return ["Each of the last years stops an age sooner than the one before. Are they year classes, and not years?"]
    return []


def _unit_slips(given: pd.DataFrame, label: str, kind: Kind) -> Iterator[str]:
    """A new unit moves every age at once, and past all the other years, which a strong year class does not."""
    if kind not in LEAST_SLIP:
        return
    changes = np.log10(given[label].astype(float)).groupby([given["name"], given["age"]], dropna=False).diff()
    yearly = changes.groupby([given["name"], given["year"]]).agg(["median", "count"])
    for name, own in yearly.groupby("name"):
        change = own["median"].where(2 * own["count"] >= own["count"].median()).droplevel("name")
        least = max(np.log10(LEAST_SLIP[kind]), TIMES_THE_USUAL_CHANGE * change.abs().quantile(0.5, "lower"))
        units, level = np.sign(change.where(change.abs() >= least, 0)).cumsum(), change.fillna(0).cumsum()
        usual = units == units.value_counts(sort=False).idxmax()
        for _, odd in level[~usual].groupby(units):
            if not odd.between(level[usual].min(), level[usual].max()).any():
                whose = ("The CVs" if kind == "cvs" else "The values") + f" for {quoted(str(name), 30)}" * bool(name)
                times = _times(odd.median() - level[usual].median())
                yield f"{whose} in {spans(odd.index)} are about {times} those of other years. Has the unit changed?"


def _times(power: float) -> str:
    factor = float(f"{10 ** abs(power):.1g}")
    return f"{factor:,.0f} times" if power > 0 else f"1/{factor:,.0f} of"


def _stray_values(given: pd.DataFrame, kind: Kind) -> list[str]:
    """Catch rates vary far more than weights, so one must also dwarf all else in its fleet, its year class too."""
    if kind not in ("weights", "cpue", "indices") or given["age"].isna().all():
        return []
    values = given["value"]
    ratios = values / values.groupby([given["name"], given["age"]]).transform("median")
    stray = np.maximum(ratios, 1 / ratios) >= LEAST_SLIP_OF_ONE_VALUE
    if kind != "weights":
        stray &= values > 20 * values.mask(stray).groupby(given["name"]).transform("max")
        stray &= stray.groupby([given["name"], given["year"] - given["age"]], dropna=False).transform("sum") == 1
    cells = given[stray].itertuples()
    places = [f"age {c.age:.0f} in {c.year:.0f}" + f" for {quoted(str(c.name), 30)}" * bool(c.name) for c in cells]
    text = f"The value at {listed(places, MOST_SLIPS_NAMED)} is hundreds of times off the usual. Is it in another unit?"
    return [text] if places else []
