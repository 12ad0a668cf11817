"""The simulated stock's true history, for the home page."""

from fishidx_core import plotting as plot
from fishidx_core.data import simulated_truth
from fishidx_core.summary import Exhibit


def simulated_story() -> Exhibit:
    truth = simulated_truth()
    biomass = (truth["number"] * truth["weight"]).groupby(truth["year"]).sum() / 1e6
    mortality = truth.groupby("year")["Z"].max()
    recruits = truth[truth["age"] == 1]
    contents = {
        "Fishing grows": [plot.line(mortality.index, mortality, colour=plot.RED)],
        "Three strong year classes": [plot.bars(recruits["year"] - 1, recruits["number"] / 1000, colour=plot.GREEN)],
        "The stock falls": [plot.line(biomass.index, biomass)],
    }
    chart = plot.panels(
        contents, "Year", ["Adult Z (per year)", "Millions at age 1", "Thousand tonnes"], row_height=200
    )
    return Exhibit("The simulated stock", chart.update_yaxes(rangemode="tozero"))
