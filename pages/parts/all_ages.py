"""The catch curve's bubble plot and ternary diagram, drawn in the browser so that a drag needs no server."""

from pathlib import Path

import numpy as np
import streamlit as st

from fishidx_core.aliases import Array
from fishidx_core.catch_curve.analysis import Analysis
from fishidx_core.catch_curve.present.all_years import BUBBLES, TERNARY, AgeShares, age_shares
from fishidx_core.display import plotting
from fishidx_core.display.results import Exhibit
from fishidx_core.topics import Study
from pages.parts import catch_controls
from pages.ui import show, state

# An inline component is one module and can import nothing, so its files are joined.
SCRIPT = "\n".join(
    Path(__file__).with_name(f"all_ages{part}.js").read_text(encoding="utf-8")
    for part in ("_drawing", "_bubbles", "_ternary", "_image", "")
)
STYLE = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")


def all_years(study: Study[Analysis]) -> None:
    shares = study.run(age_shares, study.analysis, study.analysis.case)
    breaks, table = shares.breaks(study.work.display.ternary_breaks), study.analysis.table
    # The browser keeps the breaks while it shows one table, so new data must get a new component.
    key = f"all_ages_{table.checksum[:12]}"

    def moved() -> None:
        if chosen := st.session_state[key].get("breaks"):
            state.change("display.ternary_breaks", shares.breaks((int(chosen[0]), int(chosen[1]))))

    def picked() -> None:
        if chosen := st.session_state[key].get("picked"):
            year, source = shares.samples.loc[chosen["sample"], ["year", "source"]]
            catch_controls.select_sample((int(year) or None, source if "source" in table.frame else None))

    data = _for_the_browser(shares) | {"breaks": breaks, "simulated": st.session_state["simulated"]}
    # Its styles are kept apart from the page's, which would take longer to recheck than a move takes to draw.
    component = st.components.v2.component("all_ages", js=SCRIPT, css=STYLE)
    component(key=key, data=data, on_breaks_change=moved, on_picked_change=picked)
    show.bullets([BUBBLES, TERNARY, shares.model_note])
    show.exhibit(Exhibit("Shares of young, middle-aged and old fish", shares.table(breaks)))


def _listed(values: Array, decimals: int) -> list[object]:
    """JSON has no NaN."""
    return np.where(np.isnan(values), None, values.round(decimals)).tolist()  # type: ignore[call-overload]


def _for_the_browser(shares: AgeShares) -> dict[str, object]:
    samples, names = shares.samples, shares.sources
    columns = {
        "year": samples["year"].tolist(),
        "source": samples["source"].map(names.index).tolist(),
        "fish": _listed(samples["fish"].to_numpy(float), 0),
        "fitted": samples["fitted"].tolist(),
        "shares": _listed(shares.shares, 6),
        # A group with few fish still counts in the usual ratio, which takes logarithms.
        "upTo": _listed(shares.up_to, 12),
    }
    return {
        "youngest": int(shares.ages[0]),
        "oldest": int(shares.ages[-1]),
        "sources": [
            {"name": name, "colour": plotting.colour_of(name, names), "symbol": plotting.symbol_of(name, names)}
            for name in names
        ],
        "samples": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        "model": _listed(shares.model_up_to, 3),
        "strongClasses": shares.strong_classes,
        "colours": {"faint": plotting.GREY, "fit": plotting.RED},
    }
