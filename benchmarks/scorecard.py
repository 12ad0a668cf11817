"""The default answers on real stocks, against full assessments and against what happened next.

    python -m benchmarks.scorecard [METHOD ...] [--stocks N] [--folder FOLDER] [--cases FILE]

The only help that a method gets is that plus groups are marked, and that the fit with the catch is told M. Each check
has a simple baseline, scored on the same cases. The assessments used these same surveys and are not the truth: the last
column shows how far WHAM lies from SAM.
"""

import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import simple_rules
from benchmarks.cases import (
    case,
    headline_or_none,
    limits_of,
    log_errors,
    parser_for,
    print_table,
    relative_cases,
    rmse,
    share_held,
)
from fishidx_core import InputError, catch_curve, indices, weights, whole_stock, year_class
from fishidx_core.data import from_frame, read_file, read_stock, with_plus_group
from testbed.reference import DATA

SAMPLE_YEARS = range(1993, 2015, 5)
YEARS_CUT = (1, 6, 11, 16)
"""Each series is analysed as it stood this many years before its end."""
WEIGHT_YEARS = 10
FILLED_IN_WEIGHTS = ("YellowfinSole", "RockSole")
FORMATS = {
    "Cases": ".0f",
    "Refused": ".0f",
    "Bias": "+z.3f",
    "RMSE": ".3f",
    "Baseline RMSE": ".3f",
    "Held": ".1%",
    "Median error": ".3f",
    "Baseline median": ".3f",
    "Second assessment": ".3f",
}


class Stock:
    def __init__(self, folder, row):
        self.folder = folder / row.stock
        self.name, self.plus_age, self.recruitment_age = row.stock, row.plus_age, row.recruitment_age
        self.f_ages = row.fbar_first_age, row.fbar_last_age
        self.assessment = pd.read_csv(self.folder / "assessment.csv", index_col="year")
        self.surveys = self.read("cpue", "survey")
        self.last_years = [self.assessment.index[-1] - cut for cut in YEARS_CUT]

    def read(self, kind, name):
        frame = read_file(kind, self.folder / f"{name}.dat").frame
        return frame.assign(plus_group=(frame["age"] == self.plus_age).astype(bool))

    def maturity(self):
        return read_file("maturity", self.folder / "mo.dat").frame[["year", "age", "maturity"]]

    def z(self, first, last):
        """Fbar + M averaged over the years, from both assessments."""
        years = self.assessment.loc[first:last]
        return dict(truth=(years["Fbar"] + years["M"]).mean(), second=(years["Fbar_WHAM"] + years["M"]).mean())

    def series(self, column):
        """Both assessments' SSB by year, or recruitment by year class."""
        both = self.assessment[[column, f"{column}_WHAM"]].set_axis(["truth", "second"], axis=1)
        return both.set_axis(both.index - self.recruitment_age * (column == "recruitment"))


def catch_curve_z(table, **settings):
    return limits_of(headline_or_none(catch_curve.analyse, table, catch_curve.Settings(**settings)))


def catch_curve_cases(stock):
    """Baseline: regression of log share on age, from the commonest age."""
    catch = stock.read("ages", "cn").assign(fleet="catch")
    for fleet, rows in pd.concat([catch, stock.surveys.rename(columns={"cpue": "count"})]).groupby("fleet"):
        ages = np.arange(rows["age"].min(), rows["age"].max() + 1)
        has_plus = ages[-1] == stock.plus_age
        lived = max(2, ages[-1] - rows.groupby("age")["count"].mean().idxmax())
        for year in SAMPLE_YEARS:
            amounts = rows[rows["year"] == year].set_index("age")["count"].reindex(ages, fill_value=0)
            if year - lived < stock.assessment.index[0] or not amounts.any():
                continue
            slope = simple_rules.slope_from_peak(amounts.iloc[: len(ages) - has_plus])
            sample = from_frame("ages", pd.DataFrame({"age": ages, "count": amounts.to_numpy() / amounts.sum()}))
            limits = catch_curve_z(with_plus_group(sample, has_plus))
            yield case("Catch curve: Z", limits, baseline=slope, fleet=fleet, year=year, **stock.z(year - lived, year))
            recent = rows.loc[rows["year"].between(year - 4, year), ["year", "age", "count"]]
            shares = recent.assign(count=recent["count"] / recent.groupby("year")["count"].transform("sum"))
            table = with_plus_group(from_frame("ages", shares.dropna()), has_plus)
            limits, truth = catch_curve_z(table, year=year, pooled_years=5), stock.z(year - 4 - lived, year)
            yield case("Catch curve: Z, five years pooled", limits, baseline=slope, fleet=fleet, year=year, **truth)


def year_class_cases(stock):
    """The headline is set against the assessment's last five years, whichever years it describes.

    Baselines: the mean log catch ratio past the commonest age; the mean index; the cohort's last cpue, faded.
    """
    for last in stock.last_years:
        known = stock.surveys[stock.surveys["year"] <= last]
        table, end = from_frame("cpue", known), known["year"].max() - 1
        result = year_class.analyse(table)
        fleet = known.loc[known["year"] >= end - 4, "fleet"].mode()[0]
        baseline = simple_rules.mean_log_ratio(known[known["fleet"] == fleet], (end - 4, end))
        lately = dict(baseline=baseline, year=last, **stock.z(end - 4, end))
        yield case("Year class: Z lately", limits_of(result.headline), **lately)
        given = year_class.Settings(validate_years=0, natural_mortality=stock.assessment.loc[end - 4 : end, "M"].mean())
        catch = from_frame("ages", stock.read("ages", "cn").query(f"year <= {last}"))
        with_catch = year_class.analyse(table, given, catch=catch)
        yield case("Year class: Z lately, with the catch", limits_of(with_catch.headline), **lately)
        if last == stock.last_years[0]:
            sizes = year_class.recruitment(result.lead).set_index("year_class")
            baseline = simple_rules.mean_by_year_class(known)
            yield from relative_cases("Year class: recruitment", sizes, baseline, stock.series("recruitment"))
        seen = stock.surveys.query("cpue > 0").set_index(["fleet", "year", "age"])["cpue"]
        fading = {name: simple_rules.log_ratios(rows).mean() for name, rows in known.groupby("fleet")}
        for row in year_class.forecast(result.lead).dropna(subset="cpue").itertuples():
            before = seen.get((row.fleet, last, row.age - 1), np.nan)
            baseline = before * np.exp(-fading[row.fleet].get(row.age - 1, np.nan))
            truth = seen.get((row.fleet, row.year, row.age), np.nan)
            limits = row.cpue, row.lower, row.upper
            yield case("Year class: next cpue", limits, baseline=baseline, truth=truth, fleet=row.fleet, year=row.year)


def change_case(check, result, baseline, assessed):
    """The headline: the last three years, or year classes, over the three before."""
    recent, before, *_ = result.trend.recent_change(result.settings.recent_years)
    others = simple_rules.change(assessed.assign(baseline=baseline), recent, before)
    return case(check, limits_of(result.headline), **others, year=recent[-1])


def survey_biomass(stock):
    """Each survey's numbers times stock weight and maturity, added over its ages."""
    rows = stock.surveys.merge(stock.read("weights", "sw"), on=["year", "age"]).merge(stock.maturity())
    mass = (
        (rows["cpue"] * rows["weight"] * rows["maturity"]).groupby([rows["fleet"].rename("index"), rows["year"]]).sum()
    )
    return mass[mass > 0].rename("value").reset_index()


def index_cases(stock):
    """Baseline: the mean index. The growth-rate model is the one check that is not of a default."""
    biomass = survey_biomass(stock)
    for last in stock.last_years:
        aged, whole = stock.surveys[stock.surveys["year"] <= last], biomass[biomass["year"] <= last]
        by_age = aged.drop(columns="timing").rename(columns={"fleet": "index", "cpue": "value"})
        by_cohort = simple_rules.mean_by_year_class(aged)
        runs = [("recruitment", from_frame("indices", by_age), by_cohort)]
        if whole["index"].nunique() > 1:
            runs.append(("SSB", from_frame("indices", whole), simple_rules.mean_index(whole)))
        for what, data, baseline in runs:
            result, assessed = indices.analyse(data), stock.series(what)
            yield change_case(f"Indices: change in {what}", result, baseline, assessed)
            if last == stock.last_years[0]:
                yield from relative_cases(f"Indices: {what}", result.combined.set_index("year"), baseline, assessed)
            if last == stock.last_years[0] and what == "SSB":
                with suppress(InputError):  # It can't bridge a gap in every index.
                    chained = indices.analyse(data, settings=indices.Settings("growth-rate")).combined.set_index("year")
                    yield from relative_cases("Indices: SSB, growth-rate model", chained, baseline, assessed)


def weight_cases(stock):
    """The rule is chosen afresh each year. Baseline: the three-year mean.

    sw.dat is not used as a predictor: for at least six stocks it copies the catch weights, or is worked out from them.
    """
    rows = stock.read("weights", "cw").query("weight > 0")
    grid = rows.pivot(index="year", columns="age", values="weight")
    for year in grid.index[-WEIGHT_YEARS:] if stock.name not in FILLED_IN_WEIGHTS else ():
        result = weights.analyse(from_frame("weights", rows[rows["year"] < year]))
        baseline = simple_rules.three_year_mean(rows, year)
        for row in result.forecast().itertuples():
            known = dict(baseline=baseline.get(row.age, np.nan), truth=grid.loc[year, row.age])
            limits = row.weight, row.lower, row.upper
            yield case("Weights: next year", limits, **known, year=year, age=row.age, rule=row.made_by)


def whole_stock_cases(stock):
    """Now is the last year of the data, set against the later assessment. Size and F have no simple rule."""
    whole = whole_stock.analyse(read_stock(stock.folder), whole_stock.Settings(f_ages=stock.f_ages))
    for last in stock.last_years:
        result, spawners = whole.ending_in(last), stock.series("SSB")
        unit = (whole.official["spawners"] / spawners["truth"]).median()
        size, fishing = np.divide(result.series("spawners").loc[last], unit), result.series("fishing").loc[last]
        yield case("Whole stock: spawners now", size, year=last, **spawners.loc[last])
        yield case("Whole stock: F now", fishing, year=last, **stock.series("Fbar").loc[last])
        z = (result.series("fishing")["estimate"] + stock.assessment["M"]).loc[last - 5 : last - 1].mean()
        yield case("Whole stock: Z lately", (z, np.nan, np.nan), year=last, **stock.z(last - 5, last - 1))
        baseline = simple_rules.mean_index(survey_biomass(stock).query("year <= @last"))
        before, recent = (list(range(first, end + 1)) for first, end in result.periods)
        others = simple_rules.change(spawners.assign(baseline=baseline), recent, before)
        yield case("Whole stock: change in spawners", result.answer(result.fit), year=last, **others)


METHODS = {
    "catch-curve": catch_curve_cases,
    "year-class": year_class_cases,
    "indices": index_cases,
    "weights": weight_cases,
    "whole-stock": whole_stock_cases,
}


def score(cases):
    """Log errors, on the cases that both fishidx and the baseline could answer. Bias is their median."""
    cases = cases.dropna(subset="truth")
    rows = cases.dropna(subset=["estimate", "baseline"] if cases["baseline"].notna().any() else "estimate")
    ours, baseline, second = (log_errors(rows, column) for column in ("estimate", "baseline", "second"))
    counts = len(rows), cases["estimate"].isna().sum()
    medians = (errors.abs().median() for errors in (ours, baseline, second))
    return pd.Series([*counts, ours.median(), rmse(ours), rmse(baseline), share_held(rows), *medians], list(FORMATS))


def main():
    parser = parser_for(__doc__, METHODS)
    parser.add_argument("--stocks", type=int, metavar="N", help="only the first N")
    parser.add_argument("--folder", type=Path, default=DATA / "stocks", help="of stocks: see docs/validation.md")
    options = parser.parse_args()
    if not (listing := options.folder / "stocks.csv").is_file():
        sys.exit(f"The scorecard needs {listing}. See docs/validation.md.")
    stocks = [Stock(options.folder, row) for row in pd.read_csv(listing)[: options.stocks].itertuples()]
    cases = pd.DataFrame(
        {"stock": stock.name, "second": np.nan, "baseline": np.nan} | one
        for method in options.methods or METHODS
        for stock in stocks
        for one in METHODS[method](stock)
    )
    if options.cases:
        cases.to_csv(options.cases, index=False)
    print_table(cases.groupby("check", sort=False).apply(score).rename_axis("Check").reset_index(), FORMATS)


if __name__ == "__main__":
    main()
