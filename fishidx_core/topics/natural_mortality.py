"""The M that a page uses, from wherever the user gave it."""

from dataclasses import dataclass

import pandas as pd

from fishidx_core import catch_curve, year_class
from fishidx_core.catch_curve import natural
from fishidx_core.data import Table, sample
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if.prepare.by_age import recent_mean, table_name
from fishidx_core.what_if.prepare.stock import M_SD


@dataclass(frozen=True, eq=False)
class NaturalMortality:
    value: float
    """Of grown fish."""
    source: str
    sd: float = M_SD
    """Of its log."""
    by_age: pd.Series | None = None


def natural_mortality(work: Workspace, topic: str) -> NaturalMortality | None:
    """A typed M, or else a file's, or else one from the life history. A sample's never serves the user's stock."""
    origin = work.main_table(topic).origin
    own = work.year_class if work.main_table("year_class").origin == origin else year_class.Settings()
    if own.natural_mortality:
        return NaturalMortality(own.natural_mortality, "as typed for the year classes")
    if own.greatest_age:
        return _estimated(catch_curve.Life(own.greatest_age))
    life = work.catch_curve.life if work.main_table("catch_curve").origin == origin else catch_curve.Life()
    if life.m:
        return NaturalMortality(life.m, "as typed for the catch curve", life.m_sd)
    if (table := work.tables.get("natural_mortality")) and table.origin == origin:
        return _from_file(table)
    simulated = origin == "simulated"  # Even when the user's file for another page has taken its place.
    return _from_file(sample("simulated_natural_mortality")) if simulated else _estimated(life)


def _estimated(life: catch_curve.Life) -> NaturalMortality | None:
    for estimate in natural.natural_mortality(life).to_dict("records")[:1]:
        return NaturalMortality(estimate["M"], f"by {estimate['method']}", estimate["sd_of_log_M"])
    return None


def _from_file(table: Table) -> NaturalMortality:
    """The older half of the ages stand for grown fish, since the young often die several times as fast."""
    by_age = recent_mean(table.frame, "natural_mortality")
    return NaturalMortality(float(by_age.iloc[len(by_age) // 2 :].mean()), f"from {table_name(table)}", by_age=by_age)
