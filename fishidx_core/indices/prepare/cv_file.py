"""Joining a second file, of CVs or standard errors, to the indices."""

import pandas as pd

from fishidx_core.data import Table
from fishidx_core.display.text import listed, quoted
from fishidx_core.errors import require
from fishidx_core.indices.settings import Settings


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _in_order(table: Table) -> list[str]:
    """The names as the file has them, or none if that is not known."""
    names = table.frame["index"].unique().tolist()
    return names if len(names) == 1 else [name for name in table.order if name in names]


def _partners(table: Table, cvs: Table) -> dict[str, str]:
    """For the CV file's names that are no index's: the index of nearly that name, or else in the same place."""
    names, given = _in_order(table), _in_order(cvs)
    spelt = {_plain(name): name for name in names if name not in given}
    partners = {name: spelt.pop(_plain(name)) for name in given if name not in names and _plain(name) in spelt}
    if len(names) != len(given):
        return partners
    pairs = [(partners.get(own, own), name) for own, name in zip(given, names, strict=True)]
    strays = {own: name for own, name in pairs if own != name}
    if not strays:
        return partners
    years, given_years = (own.frame.groupby("index")["year"].agg(set) for own in (table, cvs))
    # A known name out of place, or years that don't fit, show that the columns are in another order.
    in_step = all(own not in names and years[name] <= given_years[own] for own, name in strays.items())
    return partners | strays if in_step else partners


def cvs_from_file(table: Table, cvs: Table, settings: Settings, notes: list[str]) -> pd.Series:
    """A CV, or NaN, for each of the table's rows."""
    rows, given = table.rows("indices"), cvs.rows("cvs")
    if partners := _partners(table, cvs):
        pairs = listed(f"{quoted(own)} for {quoted(name)}" for own, name in partners.items())
        how = "spelling" if all(_plain(own) == _plain(name) for own, name in partners.items()) else "position"
        notes.append(f"The CV file's names differ, so they were matched by {how}: {pairs}. Check that this is right.")
        given = given.assign(index=given["index"].replace(partners))
    keys = ["index", "year", *(["age"] if "age" in given and "age" in rows else [])]
    require(not given.duplicated(keys).any(), "The CV file has ages, but the indices have none.")
    found = rows[keys].merge(given, how="left", on=keys)["cv"].set_axis(rows.index)
    require(
        found.notna().any(),
        f"The CV file matches no index and year. It names {listed(map(quoted, given['index'].unique()))}; "
        f"the indices are {listed(map(quoted, rows['index'].unique()))}. Give it the indices' names, or a column for "
        "each index, in the same order and with the same years.",
    )
    if unmatched := sorted(set(given["index"]) - set(rows["index"])):
        notes.append(f"The CV file's {listed(map(quoted, unmatched))} matches no index.")
    if settings.cv_file_holds == "se":
        found = found / rows["value"].where(rows["value"] > 0)
    notes.append(
        "The second file was read as standard errors in the indices' units, and divided by the values."
        if settings.cv_file_holds == "se"
        else "The second file was read as CVs (log-scale standard errors serve as CVs)."
    )
    return found.fillna(rows["cv"]) if "cv" in rows else found
