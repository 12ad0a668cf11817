"""The whole stock in figures and tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from fishidx_core.display import plotting as plot
from fishidx_core.display.contenders import Contender
from fishidx_core.display.plotting import Trace
from fishidx_core.display.results import Block, Exhibit, Picture
from fishidx_core.whole_stock.fitting import Fitted
from fishidx_core.whole_stock.prepare import NO_AGE
from fishidx_core.whole_stock.present.findings import against_the_assessment, one_cause, unit, unstated_units

LARGEST_BUBBLE = 22
YEARS_BESIDE_ROWS = 12


def _scale(largest: float, unit: str) -> tuple[float, str]:
    """So that an axis has no more than three or four digits."""
    power = int(np.clip(np.log10(max(largest, 1) / 3) // 3, 0, 2))
    if unit == "tonnes":
        return 1000.0**power, ("tonnes", "thousand t", "million t")[power]
    return 1000.0**power, ("thousands", "millions", "billions")[power]


def _true_series(fitted: Fitted, truth: pd.DataFrame) -> dict[str, pd.Series]:
    data = fitted.data
    rows = truth[truth["year"] <= data.last_year]
    cells = (rows["year"] - data.years[0]).clip(0), (rows["age"] - data.ages[0]).clip(0, len(data.ages) - 1)
    mass = rows["number"] * rows["weight"] / 1000 * (1 if data.maturity is None else data.maturity[cells])
    fishing = (rows["Z"] - data.natural_mortality[cells])[rows["age"].between(*data.f_ages)]
    recruits = rows[rows["age"] == data.ages[0]].set_index("year")["number"]
    return {
        fitted.size: mass.groupby(rows["year"]).sum(),
        "fishing": fishing.groupby(rows["year"]).mean(),
        "recruits": recruits,
    }


def _evidence(fitted: Fitted, name: str, true: dict[str, pd.Series], years: pd.Index, scale: float) -> list[Trace]:
    """What a panel's fits are set beside. It is all grey, since the colours are the rows'."""

    def drawn(values: pd.Series) -> tuple[pd.Index, pd.Series]:
        values = values.loc[years[0] : years[-1]]
        return values.index, values / scale

    traces = [plot.points(*drawn(fitted.recorded_catch), "Recorded", plot.GREY, 5)] if name == "catch" else []
    if name in fitted.official:
        traces.append(plot.line(*drawn(fitted.official[name]), "Assessment", plot.GREY, 2))
    if name in true:
        traces.append(plot.line(*drawn(true[name]), "Simulated truth", plot.GREY, 2, "dot"))
    if reference := {"fishing": fitted.settings.reference_f, fitted.size: fitted.settings.reference_spawners}.get(name):
        traces.append(plot.line(years[[0, -1]], [reference / scale] * 2, "Reference", plot.INK, 2, "longdash"))
    return traces


def four_panels(fitted: Fitted, truth: pd.DataFrame | None = None, contenders: Sequence[Contender] = ()) -> Picture:
    """Contenders differ most about now, so with them only the last years are drawn, and no axis need start at 0.

    A band's top can be far above the line, so it may run off the panel.
    """
    size, last, contents, heights = fitted.size, fitted.data.last_year, {}, []
    first = max(fitted.data.years[0], last - YEARS_BESIDE_ROWS + 1) if contenders else fitted.data.years[0]
    colour = next((one.colour for one in contenders if one.shown), plot.BLUE)
    true = {} if truth is None else _true_series(fitted, truth)
    titles = {size: size.capitalize(), "fishing": "Fishing (F)", "recruits": "Recruits", "catch": "Catch"}
    for name, title in titles.items():
        own = fitted.series(name).loc[min(first, fitted.year_of(name)) : fitted.year_of(name)]
        scale, words = _scale(own["estimate"].max(), "thousands" if name == "recruits" else unit(fitted))
        own, scale = (own, 1.0) if name == "fishing" else (own / scale, scale)
        fits = [
            one.line(own.index, np.exp(one.analysis.fit.logs(name)["log"].reindex(own.index)) / scale)
            for one in contenders
        ] or [plot.line(own.index, own["estimate"], "This fit")]
        traces = [*fits, *_evidence(fitted, name, true, own.index, scale)]
        values = np.concatenate([trace["y"] for trace in traces])
        low, high = np.nanmin(values), np.nanmax(values)
        top = max(high, min(own["upper"].max(), 1.6 * own["estimate"].max()))
        heights.append([0.85 * low, 1.1 * high] if contenders else [0, 1.05 * top])
        band = plot.band(own.index, own["lower"], own["upper"], colour=colour)
        contents[title if name == "fishing" else f"{title} ({words})"] = [band, *traces]
    drawing = plot.panel_drawing(contents, "", [""] * 4, columns=2, row_height=165)
    for suffix, height in zip(("", "2", "3", "4"), heights, strict=True):
        drawing["layout"][f"yaxis{suffix}"] |= dict(range=height, nticks=4)
        drawing["layout"][f"xaxis{suffix}"] |= dict(range=[first - 0.5, last + 0.5], nticks=4, tickangle=0)
        drawing["layout"][f"xaxis{suffix}"]["showticklabels"] = suffix in ("3", "4")  # Above, they meet the titles.
    bands = (
        f"Bands are the chosen row's 95% ranges, and may overflow.{one_cause(contenders)}"
        if contenders
        else "Bands are 95% ranges."
    )
    return Picture("The stock, year by year", drawing, f"{bands} {against_the_assessment(fitted)}".strip())


def by_year(fitted: Fitted) -> pd.DataFrame:
    names = [*[fitted.size] * (fitted.size != "numbers"), "fishing", "recruits", "catch"]
    return pd.concat({name: fitted.series(name) for name in names}, names=["quantity"]).reset_index()


def all_years(fitted: Fitted, truth: pd.DataFrame | None = None) -> list[Block]:
    wide = by_year(fitted).pivot(index="year", columns="quantity", values="estimate").iloc[::-1].reset_index()
    caption = f"The stock and the catch are in {unit(fitted)}, and recruits in thousands{unstated_units(fitted)}."
    return [
        replace(four_panels(fitted, truth).exhibit, title="The stock's whole history"),
        Exhibit("Each year", wide.rename_axis(columns=None), caption),
        Exhibit("Each year, with ranges", by_year(fitted)),
    ]


def at_age(fitted: Fitted) -> list[Block]:
    data, fit = fitted.data, fitted.fit
    fishing, numbers = fit.equations.fishing(fit.unknowns), np.exp(fit.unknowns[fit.equations.log_n])
    years = np.unique(np.linspace(0, fitted.year_of("fishing") - data.years[0], 4).round().astype(int))
    lines = [
        plot.joined_points(data.ages, fishing[at], str(data.years[at]), colour)
        for at, colour in zip(years[::-1], plot.PALETTE, strict=False)
    ]
    tables = (
        pd.DataFrame(own[:-1], pd.Index(data.years[:-1], name="year"), [f"Age {age}" for age in data.ages])
        for own in (fishing, numbers)
    )
    return [
        Exhibit("Which ages are fished", plot.figure(lines, "Age", "F (per year)")),
        *(
            Exhibit(title, table.iloc[::-1].reset_index())
            for title, table in zip(("F at age", "Thousands of fish at age, on 1 January"), tables, strict=True)
        ),
    ]


def residuals(fitted: Fitted) -> list[Block]:
    fit, contents = fitted.fit, {}
    rows = fit.rows.assign(miss=fit.residuals / np.sqrt(fit.variance))
    for name, own in rows.groupby("series", sort=False):
        is_index = (own["age"] == NO_AGE).all()
        contents[f"{name} (no ages)" if is_index else str(name)] = [
            plot.points(
                part["year"],
                part["age"].clip(0),
                words,
                colour,
                (LARGEST_BUBBLE * (part["miss"].abs() / 4) ** 0.5).to_numpy(),
            )
            for words, colour, part in (
                ("More than fitted", plot.BLUE, own[own["miss"] > 0]),
                ("Fewer", plot.ORANGE, own[own["miss"] <= 0]),
            )
        ]
    caption = (
        "A bubble's area is the miss, in SDs. A run of one colour along a year, an age or a year class is a fault."
    )
    noise = (
        rows.assign(sd=np.sqrt(fit.variance))
        .groupby("series", sort=False)
        .agg(values=("sd", "size"), sd=("sd", "mean"))
    )
    return [
        Exhibit("Residuals", plot.panels(contents, "Year", "Age", columns=1, row_height=220), caption),
        Exhibit("How noisy each series is", noise.reset_index(), "The mean SD of its log values."),
    ]


def earlier_fits(fitted: Fitted) -> list[Block]:
    contents: dict[str, list[Trace]] = {}
    for name, title in ((fitted.size, f"{fitted.size.capitalize()} ({unit(fitted)})"), ("fishing", "Fishing (F)")):
        lines = contents[f"{title}: ρ = {fitted.rho(name):z.2f}"] = []
        for (year, fit), colour in zip(
            [(fitted.data.last_year, fitted.fit), *reversed(fitted.earlier_fits.items())], plot.PALETTE, strict=False
        ):
            logs = fit.logs(name)["log"].loc[fitted.data.last_year - 20 : min(year, fitted.year_of(name))]
            lines.append(plot.line(logs.index, np.exp(logs), f"To {year}", colour, 2))
    caption = "Lines that peel off to one side show a lean. Mohn's ρ is their mean last miss, in logs."
    return [Exhibit("The fit with the last years removed", plot.panels(contents, "Year", "", row_height=300), caption)]
