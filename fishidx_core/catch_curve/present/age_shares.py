"""Every sample's shares at age, and the fit's beside them: what the bubble plot and the ternary diagram draw."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.fitting import Fitted
from fishidx_core.catch_curve.models.cases import CaseFit
from fishidx_core.catch_curve.prepare.sample import holds_counts
from fishidx_core.display.text import span
from fishidx_core.errors import require

Breaks = tuple[int, int]
"""The oldest ages of the young group and of the middle one."""
CLOUD_POINTS = 300
UNNAMED = "Sample"
GROUPS = ["young", "middle", "old"]


@dataclass(frozen=True, eq=False)
class AgeShares:
    samples: pd.DataFrame
    """A row for each, by year: its year (0 if none), source, fish aged (NaN for rates) and whether it is fitted."""
    sources: list[str]
    ages: Array
    shares: Array
    """(sample, age)."""
    up_to: Array
    """(sample, age): the share of that age or younger. NaN within a plus group, which can't be split."""
    model_up_to: Array
    """The same for the fitted curve, and then for samples simulated from it."""
    model_note: str
    strong_classes: list[int]

    def breaks(self, chosen: Breaks | None = None) -> Breaks:
        """The nearest that leave each group an age. By default they cut the average sample into rough thirds."""
        first, last = int(self.ages[0]), int(self.ages[-1]) - 1
        if chosen is None:
            last = max(first + 1, min(last, first + int(np.isfinite(self.up_to).all(axis=0).sum()) - 1))
            usual = self.shares.mean(axis=0).cumsum()
            chosen = first + int(np.abs(usual - 1 / 3).argmin()), first + int(np.abs(usual - 2 / 3).argmin())
        young = min(max(chosen[0], first), last - 1)
        return young, min(max(chosen[1], young + 1), last)

    def in_three(self, up_to: Array, breaks: Breaks) -> Array:
        """(row, 3): the shares of young, middle-aged and old fish."""
        cuts = up_to[:, np.subtract(breaks, self.ages[0])]
        return np.diff(cuts, prepend=0, append=1).clip(0, 1)

    def group_ages(self, breaks: Breaks) -> tuple[str, str, str]:
        return span(int(self.ages[0]), breaks[0]), span(breaks[0] + 1, breaks[1]), f"{breaks[1] + 1}+"

    def table(self, breaks: Breaks) -> pd.DataFrame:
        names = [f"{group.title()} ({ages})" for group, ages in zip(GROUPS, self.group_ages(breaks), strict=True)]
        about = self.samples[["year", "source"]].assign(fish_aged=self.samples["fish"].astype("Int64"))
        table = about.join(pd.DataFrame(self.in_three(self.up_to, breaks), columns=names))
        return table if table["year"].any() else table.drop(columns="year")


def age_shares(analysis: Fitted, fit: CaseFit) -> AgeShares:
    """Fish of every age count, as in Schnute and Haigh's Figure 4, so no sample's place depends on the design."""
    rows, sample = analysis.table.rows("ages"), analysis.data.sample
    rows = rows.assign(year=rows.get("year", 0), source=rows.get("source", UNNAMED))
    sources, keys = sorted(rows["source"].unique()), ["year", "source"]
    plus_ages = rows[rows["plus_group"]].groupby(keys)["age"].min()
    rows = rows[rows["count"] > 0]
    ages = np.arange(rows["age"].min(), rows["age"].max() + 1)
    require(len(ages) > 2, "It takes three ages to tell young, middle-aged and old fish apart.")
    amounts = rows.groupby([*keys, "age"])["count"].sum().unstack(fill_value=0).reindex(columns=ages, fill_value=0)
    totals = amounts.sum(axis=1)
    shares = amounts.div(totals, axis=0).to_numpy()
    in_plus_group = ages >= plus_ages.reindex(amounts.index).to_numpy(float)[:, None]
    samples = totals.rename("fish").reset_index()
    # Counts that came through a key, or with a sample size, are not the fish that were aged.
    if "effective_n" in rows or not holds_counts(analysis.table, rows):
        samples["fish"] = np.nan
    fitted_sources = [sample.source] if sample.source in sources else sample.source.split(" + ")
    samples["fitted"] = samples["year"].isin(sample.years or [0]) & (
        samples["source"].isin(fitted_sources) | (not sample.source)
    )
    return AgeShares(
        samples,
        sources,
        ages,
        shares,
        np.where(in_plus_group, np.nan, shares.cumsum(axis=1)),
        _model_up_to(fit, ages, analysis.settings.seed),
        _model_note(fit, int(ages[0])),
        [sample.year_of_ages - age for age in analysis.data.anomalies] if sample.year_of_ages else [],
    )


def _model_up_to(fit: CaseFit, ages: Array, seed: int) -> Array:
    """Samples are simulated in the fit's own groups, and each group is spread over its ages as the curve has it."""
    data, curve = fit.curve.data, fit.shares(fit.curve.data.last_age)
    group = np.searchsorted(data.first_ages, np.arange(data.youngest_age, data.last_age + 1), "right") - 1
    within = curve / np.maximum(np.bincount(group, curve), 1e-300)[group]
    simulated = fit.errors.simulate(fit.predicted, fit.spread, CLOUD_POINTS, np.random.default_rng(seed))
    modelled = np.vstack([curve, simulated[:, group] * within])
    too_young = data.sample.amounts[: data.youngest_age] / data.sample.amounts.sum()
    from_age_0 = np.hstack([np.tile(too_young, (len(modelled), 1)), modelled * (1 - too_young.sum())])
    return from_age_0.cumsum(axis=1)[:, np.minimum(ages, data.last_age)]


def _model_note(fit: CaseFit, youngest_seen: int) -> str:
    youngest = fit.curve.data.youngest_age
    as_seen = f", with fish younger than {youngest} as they were seen" * (youngest > youngest_seen)
    return f"The star is the fit ({fit.name}{as_seen}), and the grey cloud is how samples would scatter under it."
