"""Which of each fleet's values are used, with a note on every one that isn't."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display.text import counted, listed, quoted
from fishidx_core.errors import require
from fishidx_core.year_class.prepare.full_selection import juvenile_fleets
from fishidx_core.year_class.prepare.observations import Observations, censorable

Zeros = Literal["omit", "censor"]
MID_YEAR = 0.5


@dataclass(frozen=True)
class FleetChoice:
    """Anything left as None comes from the file."""

    name: str
    used: bool = True
    years: tuple[int, int] | None = None
    ages: tuple[int, int] | None = None
    timing: float | None = None
    split_year: int | None = None
    """The first year of a new catchability: from then on the fleet counts as another."""
    plus_group: bool = False
    """Takes the file's oldest age as holding all older fish too, though the file doesn't mark it so."""
    full_selection_age: int | None = None
    """Where its plateau starts. None finds it from the catch rates."""


def observe(
    table: Table,
    choices: tuple[FleetChoice, ...] = (),
    timing: float | None = None,
    zeros: Zeros = "omit",
    juveniles_apart: bool = True,
) -> Observations:
    everything = table.rows("cpue")
    chosen = {choice.name: choice for choice in choices}
    names = everything["fleet"].unique().tolist()
    unknown = [quoted(name) for name in chosen if name not in names]
    require(not unknown, f"The data have no fleet {listed(unknown)}. The fleets are {listed(names)}.")
    notes: list[str] = []
    full_ages: dict[str, int] = {}
    cut_short: list[str] = []
    parts, splits, untimed = [], {}, []
    for name, rows in everything.groupby("fleet", sort=False):
        choice = chosen.get(name, FleetChoice(name))
        if not choice.used:
            continue
        oldest = rows["age"].max()
        if choice.plus_group:
            rows = rows.assign(plus_group=rows["plus_group"] | (rows["age"] == oldest))
        for column, ends in (("year", choice.years), ("age", choice.ages)):
            rows = rows[rows[column].between(*ends)] if ends else rows
        rows = rows[~rows["plus_group"]] if _any_usable(rows, name, zeros, notes) else rows[:0]
        if rows.empty:
            continue
        given = timing if choice.timing is None else choice.timing
        require(given is None or 0 <= given <= 1, f"The time of year must be a fraction from 0 to 1; it is {given}.")
        when = pd.Series(rows.get("timing") if given is None else given, index=rows.index, dtype=float)
        if when.isna().any():
            untimed.append(name)
        rows = rows.assign(x=rows["age"] + when.fillna(MID_YEAR))
        if choice.split_year is not None:
            later = rows["year"] >= choice.split_year
            caught = later[rows["cpue"] > 0]
            require(
                caught.any() and not caught.all(),
                f"{name} needs data on both sides of its split at {choice.split_year}.",
            )
            splits[name] = f"{name} to {choice.split_year - 1}", f"{name} from {choice.split_year}"
            rows = rows.assign(fleet=np.where(later, splits[name][1], splits[name][0]))
        parts.append(rows)
        names_now = splits.get(name, [name])
        if choice.full_selection_age is not None:
            full_ages |= dict.fromkeys(names_now, choice.full_selection_age)
        if rows["age"].max() < oldest:
            cut_short += names_now
    require(parts, "No values above zero are left to fit. Switch a fleet on, or widen its years and ages.")
    if untimed:
        notes.append(f"No time of year is given for {listed(untimed)}, so the middle of the year is used.")
    rows = pd.concat(parts, ignore_index=True)[["fleet", "year", "age", "cpue", "x"]]
    rows = rows.assign(year_class=rows["year"] - rows["age"])
    caught, empty = rows[rows["cpue"] > 0].reset_index(drop=True), rows[rows["cpue"] <= 0]
    caught = caught.assign(log_cpue=np.log(caught["cpue"]))
    censored = _censored(empty, caught, notes) if zeros == "censor" and len(empty) else empty[:0]
    order = [splits.get(name, [name])[0] for name in names] + [after for _, after in splits.values()]
    require(len(set(order)) == len(order), "A split would give two fleets the same name. Rename one of them.")
    juveniles = juvenile_fleets(caught, full_ages) if juveniles_apart else ()
    if juveniles:
        notes.append(f"Only young fish are well caught in {listed(juveniles)}, which inform year classes and not Z.")
    left_out = 0 if zeros == "censor" else len(censorable(empty[~empty["fleet"].isin(juveniles)], caught))
    fleets = caught["fleet"].unique().tolist()
    return Observations(
        caught, fleets, splits, tuple(notes), order, censored, full_ages, left_out, tuple(cut_short), juveniles
    )


def _any_usable(rows: pd.DataFrame, fleet: str, zeros: Zeros, notes: list[str]) -> bool:
    cohort = ~rows["plus_group"].to_numpy()
    year, age, cpue = (rows[column].to_numpy()[cohort] for column in ("year", "age", "cpue"))
    empty, plus = int((cpue <= 0).sum()), len(rows) - len(cpue)
    if empty == len(cpue):
        notes.append(f"{fleet} has no usable values in the chosen years and ages, and is left out.")
        return False
    gaps = (np.ptp(year) + 1) * (np.ptp(age) + 1) - len(cpue)
    parts = [
        counted(empty, "zero") + " left out (a zero has no log)" * (zeros == "omit") if empty else "",
        f"{counted(plus, 'plus-group value')} left out (it mixes year classes)" if plus else "",
        f"{counted(gaps, 'gap')} among its years and ages" if gaps else "",
    ]
    if any(parts):
        notes.append(f"{fleet}: {'; '.join(filter(None, parts))}.")
    return True


def _censored(empty: pd.DataFrame, caught: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    kept = censorable(empty, caught)
    if len(kept):
        notes.append(f"{counted(len(kept), 'zero')} censored: taken as below half of the fleet's smallest catch rate.")
    if len(kept) < len(empty):
        notes.append(
            f"{counted(len(empty) - len(kept), 'zero')} left out, where a fleet's whole year or age, "
            "or a whole year class, has nothing else."
        )
    return kept
