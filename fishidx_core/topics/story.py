"""The simulated stock's true history."""

from fishidx_core.data.samples import adult_mortality, recruits_by_year_class, simulated_truth, total_biomass
from fishidx_core.display import plotting as plot
from fishidx_core.display.results import Exhibit


def simulated_story() -> Exhibit:
    truth = simulated_truth()
    biomass = total_biomass(truth) / 1e6
    mortality = adult_mortality(truth)
    recruits = recruits_by_year_class(truth)
    contents = {
        "Fishing grows": [plot.line(mortality.index, mortality, colour=plot.RED)],
        "Three strong year classes": [plot.bars(recruits.index, recruits / 1000, colour=plot.GREEN)],
        "The stock falls": [plot.line(biomass.index, biomass)],
    }
    chart = plot.panels(
        contents, "Year", ["Adult Z (per year)", "Millions at age 1", "Thousand tonnes"], row_height=200
    )
    return Exhibit("The simulated stock", chart.update_yaxes(rangemode="tozero"))
