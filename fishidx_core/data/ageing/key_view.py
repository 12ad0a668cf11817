"""A table's age-length keys, to look at or to make again with other classes."""

import io
from dataclasses import replace

import numpy as np
import pandas as pd
from plotly.colors import sample_colorscale

from fishidx_core.data.ageing import fish
from fishidx_core.data.ageing.key import AgeLengthKey
from fishidx_core.data.checks import checked_frame
from fishidx_core.data.table import Table, with_plus_group
from fishidx_core.display import plotting as plot
from fishidx_core.display.results import Exhibit
from fishidx_core.errors import require

MOST_AGES_NAMED = 16


def _measured(table: Table) -> pd.DataFrame:
    require(table.measured, "This table was not made through an age-length key.")
    rows = pd.read_csv(io.StringIO(table.measured), dtype=str, keep_default_na=False)
    numbers = {
        label: [float(cell or "nan") for cell in rows[label]] for label in {"year", "length", "age", "fish"} & set(rows)
    }
    return rows.assign(plus=rows["plus"] == "True", **numbers)


def keys_of(table: Table) -> dict[str, AgeLengthKey]:
    """By sample, for those with aged fish that were measured."""
    samples = fish.by_sample(_measured(table).dropna(subset="length"))
    return {label: fish.key_of(rows, table.length_class) for label, rows in samples if rows["age"].notna().any()}


def with_length_class(table: Table, width: float) -> Table:
    """From the fish as they were read, so any corrected cells are read afresh."""
    require(width > 0, "The length class must be a positive width.")
    notes = [note for note in table.notes if fish.KEY_NOTE not in note]
    records = fish.through_key(_measured(table).assign(row=0, column="the key"), width, notes)
    remade = replace(table, frame=checked_frame(records, "ages", []), notes=tuple(notes), length_class=width)
    return with_plus_group(remade, "plus_group" in table.frame)


def key_picture(key: AgeLengthKey, sample: str) -> Exhibit:
    classes, position = np.unique(key.own_class, return_inverse=True)
    middles = (classes + 0.5) * key.width
    shared_out = pd.DataFrame(key.by_class()).groupby(position).sum().clip(lower=0).to_numpy()
    colours = sample_colorscale("Viridis", np.linspace(0, 1, max(len(key.age_levels), 2)).tolist())
    step = -(-len(key.age_levels) // MOST_AGES_NAMED)
    traces = [
        plot.bars(middles, shared_out[:, at], f"Age {age:.0f}", colours[at])
        | dict(width=0.92 * key.width, showlegend=at % step == 0)
        for at, age in enumerate(key.age_levels)
    ]
    aged = plot.points((key.classes + 0.5) * key.width, key.counts.sum(axis=1), "Number aged", plot.RED, 9, "diamond")
    return Exhibit(
        f"The age-length key for {sample}",
        plot.figure([*traces, aged], "Length, in the file's units", "Fish measured", barmode="stack"),
        "Each bar is the fish measured in one length class, shared out by the ages of those in it that were aged.",
    )


def key_table(key: AgeLengthKey, sample: str) -> Exhibit:
    shares, lengths, sizes = key.shares(), key.means(key.lengths), key.effective_sizes()
    table = pd.DataFrame(
        {
            "Age": key.age_levels.astype(int),
            "Fish aged": shares["aged"].round().astype(int),
            "Share": shares["share"],
            "SE of the share": shares["se"],
            "Mean length": lengths["mean"],
            "SD of length": lengths["sd"],
            "SE of the mean": lengths["se"],
            "Effective fish from this age up": sizes["effective_n"],
        }
    )
    caption = "Fish from one haul are alike, so the true errors are larger than these."
    return Exhibit(f"Ages of all the fish measured in {sample}", table, caption)
