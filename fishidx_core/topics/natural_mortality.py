"""The M that a page uses, from wherever the user gave it."""

from dataclasses import dataclass, replace

import pandas as pd

from fishidx_core import catch_curve
from fishidx_core.catch_curve import natural
from fishidx_core.data import Table
from fishidx_core.display.results import Caution, Findings
from fishidx_core.topics.workspace import Workspace
from fishidx_core.what_if.prepare.by_age import recent_mean, table_name
from fishidx_core.what_if.prepare.stock import M_SD

CUSTOMARY_M = 0.2
TYPED_AT = (
    "whole_stock.natural_mortality",
    "year_class.natural_mortality",
    "catch_curve.life.m",
    "what_if_overrides.natural_mortality",
)
"""Each page's box. Saved work may have filled several, and the first then counts."""


@dataclass(frozen=True, eq=False)
class NaturalMortality:
    value: float
    """Of grown fish."""
    source: str
    sd: float = M_SD
    """Of its log."""
    by_age: pd.Series | None = None

    @property
    def sentence(self) -> str:
        return f"Natural mortality M is {self.value:.3g}, {self.source}."

    def findings(self, overrules_age: bool) -> Findings:
        """A greatest age that was typed, and changes nothing, must not seem to count."""
        warning = Caution(f"The greatest age is not used. {self.sentence} To use another, type M itself.")
        return Findings("", (warning,) * overrules_age, (self.sentence,))


def typed_m(work: Workspace) -> float | None:
    return next(filter(None, map(work.get, TYPED_AT)), None)


def without_typed_m(work: Workspace, but: str = "") -> Workspace:
    for path in TYPED_AT:
        work = work.changed(path, None) if path != but and work.get(path) else work
    return work


def with_one_m(work: Workspace, before: Workspace) -> Workspace:
    """An M that was typed since `before` replaces any that was typed on another page."""
    typed = [path for path in TYPED_AT if work.get(path) not in (None, before.get(path))]
    return without_typed_m(work, but=typed[0]) if typed else work


def life_history(work: Workspace) -> catch_curve.Life:
    life = work.catch_curve.life
    return replace(life, growth_rate=work.growth.k) if work.growth and not life.growth_rate else life


def natural_mortality(work: Workspace) -> NaturalMortality | None:
    """A typed M, or else the file's, or else one from the life history. A guess never outranks the file."""
    own, life = work.year_class, work.catch_curve.life
    if typed := typed_m(work):
        return NaturalMortality(typed, "as typed", life.m_sd if typed == life.m else M_SD)
    if (table := work.tables.get("natural_mortality")) and table.frame["natural_mortality"].any():
        return _from_file(table)
    estimated = _estimated(catch_curve.Life(own.greatest_age) if own.greatest_age else life)
    return estimated or (NaturalMortality(CUSTOMARY_M, "the customary guess", 0.5) if own.use_catch else None)


def rough_natural_mortality(work: Workspace) -> NaturalMortality | None:
    """Or else from the lengths' growth. That is too unsure to count a stock by, so the Stock page asks instead."""
    return natural_mortality(work) or _estimated(life_history(work))


def _estimated(life: catch_curve.Life) -> NaturalMortality | None:
    for estimate in natural.natural_mortality(life).to_dict("records")[:1]:
        return NaturalMortality(estimate["M"], f"by {estimate['method']}", estimate["sd_of_log_M"])
    return None


def _from_file(table: Table) -> NaturalMortality:
    """The older half of the ages stand for grown fish, since the young often die much faster. A 0 is a gap."""
    by_age = recent_mean(table.frame.query("natural_mortality > 0"), "natural_mortality")
    return NaturalMortality(float(by_age.iloc[len(by_age) // 2 :].mean()), f"from {table_name(table)}", by_age=by_age)
