"""From a stock's tables to the values that are fitted, on one grid of years and ages."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array
from fishidx_core.data.stock import Role, Stock, as_kind
from fishidx_core.data.table import SCHEMAS, Table
from fishidx_core.display.text import counted, listed, quoted, span, spans
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.gridding import gridded
from fishidx_core.whole_stock.settings import UNRECORDED_YEARS, Settings

CATCH = "Catch"
NO_AGE = -1
FEWEST_YEARS, FEWEST_AGES, FEWEST_SHARED_YEARS = 5, 3, 3
MOST_CELLS = 25_000_000
"""The years, times the square of a year's unknowns. 80 ages, 50 years and 3 surveys make a third of it."""
SAME_TOTAL = 1.03
"""Rounded shares, or samples of one size, add up to within this ratio of each other."""
KILOGRAMS = {"g": 0.001, "lb": 0.45359237}
HEAVIEST_KG = 100
"""Few stocks but the large tunas have an age whose mean weight is more."""
THOUSANDS = {"fish": 0.001, "thousands": 1.0, "millions": 1000.0}


class ClosureInDoubt(InputError):
    """The setting `zero_years` answers it."""


class NeedsM(InputError):
    """The setting `natural_mortality` answers it."""


@dataclass(frozen=True, eq=False)
class StockData:
    """Each grid is shaped (year, age), and runs one year past the data, so that the next year can be forecast."""

    rows: pd.DataFrame
    """The values above zero: series (CATCH or a name), year, age (NO_AGE for an index), timing and observed."""
    years: Array
    ages: Array
    plus_group: bool
    natural_mortality: Array
    catch_weights: Array | None
    stock_weights: Array | None
    """In kg, if the file's unit is known."""
    maturity: Array | None
    f_before_spawning: Array
    m_before_spawning: Array
    is_open: Array
    """(year,): 0 where the fishery was closed."""
    f_ages: tuple[int, int]
    catch_rates: tuple[str, ...]
    fishing_step: float
    notes: tuple[str, ...]

    @property
    def last_year(self) -> int:
        return int(self.years[-2])

    @property
    def last_catch_year(self) -> int:
        """The last whose F is measured, or known to be 0."""
        closed = self.years[:-1][self.is_open[:-1] == 0]
        return int(max([self.rows["year"][self.rows["series"] == CATCH].max(), *closed]))

    def before(self, year: int) -> "StockData":
        rows, count = self.rows[self.rows["year"] < year], year - int(self.years[0]) + 1
        _require_enough(rows)
        grids = {
            name: own[:count] for name, own in vars(self).items() if isinstance(own, np.ndarray) and name != "ages"
        }
        return replace(self, rows=rows, **grids)  # type: ignore[arg-type]


def series_of(stock: Stock) -> dict[str, bool]:
    """Each survey and index, and whether it has ages."""
    tables = (as_kind(stock.tables[role], "cpue") for role in ("surveys", "indices") if role in stock.tables)
    found: dict[str, bool] = {}
    for name, rows in (group for table in tables for group in table.frame.groupby("fleet", sort=False)):
        found.setdefault(name, "age" in rows and bool(rows["age"].notna().any()))
    return found


def require_known(stock: Stock, names: Iterable[str]) -> None:
    unknown = [quoted(name) for name in names if name not in series_of(stock)]
    require(not unknown, f"There is no survey or index {listed(unknown)}.")


def years_of_zeros(stock: Stock) -> pd.Index:
    catch = stock.tables["catch"].frame
    return catch.groupby("year")["count"].sum().loc[lambda total: total == 0].index if "year" in catch else pd.Index([])


def weight_unit(table: Table) -> str:
    """The likeliest, where none is stated."""
    return table.unit or ("g" if table.frame["weight"].max() > HEAVIEST_KG else "kg")


def kilograms(table: Table) -> float:
    """In one of its units. It is 1 for any table but weights."""
    return KILOGRAMS.get(weight_unit(table), 1) if table.kind == "weights" else 1


def prepared(stock: Stock, settings: Settings) -> StockData:
    require("catch" in stock.tables, "The whole stock needs the fishery's catch in numbers at age.")
    catch, notes = stock.tables["catch"].rows("ages"), list[str]()
    require(
        not stock.tables["catch"].measured,
        "The catch holds a sample of measured fish. The fit needs the numbers that the whole fishery caught.",
    )
    require("year" in catch, "The catch needs a year for each of its values.")
    plus_group = bool(catch["plus_group"].any())
    oldest = catch["age"][catch["plus_group"]].min() if plus_group else catch["age"].max()
    caught = catch.groupby([catch["year"], catch["age"].clip(upper=oldest)])["count"].sum()
    caught = caught * THOUSANDS.get(stock.tables["catch"].unit, 1.0)
    totals, ages = caught.groupby("year").sum(), np.arange(catch["age"].min(), oldest + 1)
    require(len(ages) >= FEWEST_AGES, f"The catch needs at least {FEWEST_AGES} ages, and has {len(ages)}.")
    require(
        (totals > 0).sum() < 2 or totals.max() > SAME_TOTAL * totals[totals > 0].min(),
        "The catch has the same total in every year, so it holds shares or a sample. The fit needs the numbers caught.",
    )
    empty = years_of_zeros(stock)
    if len(empty) and not settings.zero_years:
        raise ClosureInDoubt(f"The catch is zero in {spans(empty)}. Was the fishery closed, or is the catch not known?")
    caught = caught.rename("observed").reset_index().assign(series=CATCH, timing=0.0)
    caught["observed"] *= 1 + settings.unrecorded * (caught["year"] > totals.index[-1] - UNRECORDED_YEARS)
    surveys = _surveys(stock, settings, ages, plus_group, notes)
    if (early := surveys["year"] < totals.index[0]).any():
        notes.append(f"The surveys of {spans(surveys['year'][early])} come before any catch, and are left out.")
    surveys["observed"] /= (1 + settings.creep) ** (surveys["year"] - totals.index[0])
    surveys = surveys[~early]
    rows = pd.concat([caught[caught["year"].isin(totals.index[totals > 0])], surveys], ignore_index=True)
    if zeros := int((rows["observed"] <= 0).sum()):
        notes.append(
            f"{counted(zeros, 'zero')} among {len(rows):,} values {'are' if zeros > 1 else 'is'} taken as missing."
        )
    rows = rows[rows["observed"] > 0].reset_index(drop=True)
    _require_enough(rows)
    years = np.arange(totals.index[totals > 0][0], max(totals.index[-1], rows["year"].max()) + 2)
    rows = rows[rows["year"] >= years[0]]
    if len(gaps := np.setdiff1d(np.arange(years[0], totals.index[-1]), totals.index)):
        notes.append(f"There is no catch for {spans(gaps)}, so F there rests on the surveys and the years around.")
    width = 2 * len(ages) + len(rows[rows["series"] != CATCH].groupby(["series", "age"]))
    require(
        len(years) * width**2 <= MOST_CELLS,
        f"{len(years) - 1} years, {len(ages)} ages and these surveys are too many to fit. Leave out some surveys, or "
        "add up the oldest ages. There is room for 50 years and 80 ages with six surveys.",
    )

    def grid(role: Role, zero_is_gap: bool = False) -> Array | None:
        table = stock.in_use.get(role)
        return _filled(table, years, ages, zero_is_gap, notes) * kilograms(table) if table else None

    shape, typed = (len(years), len(ages)), settings.natural_mortality
    m = np.full(shape, typed) if typed else grid("natural_mortality", zero_is_gap=True)
    if m is None:
        raise NeedsM("The whole stock needs the natural mortality, M. Give it, or add a file of it.")
    catch_weights, stock_weights = grid("catch_weights", True), grid("stock_weights", True)
    catch_weights = stock_weights if catch_weights is None else catch_weights
    pf, pm = (
        np.zeros(shape) if (own := grid(role)) is None else own for role in ("f_before_spawning", "m_before_spawning")
    )
    closed = np.isin(years.clip(max=totals.index[-1]), empty) & (settings.zero_years == "closed")
    idle = rows["series"].isin(settings.catch_rates) & (rows["age"] == NO_AGE) & rows["year"].isin(years[closed])
    if idle.any():
        notes.append(f"The catch rates of {spans(rows['year'][idle])} are left out, since the fishery was closed.")
        rows = rows[~idle]
    f_ages = settings.f_ages or _most_fished(caught, years, ages, catch_weights, plus_group)
    require(
        ages[0] <= f_ages[0] and f_ages[1] <= ages[-1],
        f"F can't be a mean over ages {span(*f_ages)}: the catch has {spans(ages)}.",
    )
    grids = m, catch_weights, stock_weights, grid("maturity"), pf, pm, 1.0 * ~closed
    chosen = f_ages, settings.catch_rates, settings.fishing_step
    return StockData(rows, years, ages, plus_group, *grids, *chosen, tuple(dict.fromkeys(notes)))


def series_names(names: pd.Series) -> pd.Series:
    """No survey may pass for the catch."""
    return names.replace(CATCH, f"{CATCH} rate")


def _surveys(stock: Stock, settings: Settings, ages: Array, plus_group: bool, notes: list[str]) -> pd.DataFrame:
    """With the indices. Ages past the catch's plus group are added into it."""
    found = [stock.tables[role] for role in ("surveys", "indices") if role in stock.tables]
    require(found, "The whole stock needs a survey at age, or an abundance index, beside the catch.")
    parts: list[pd.DataFrame] = []
    for table in found:
        own = as_kind(table, "cpue").frame.rename(columns={"fleet": "series", "cpue": "observed"})
        if table.by_year_class:
            notes.append(f"{table.name} is by year class, and is left out.")
        elif parts and (twice := own["series"].isin(parts[0]["series"])).any():
            notes.append(
                f"The indices of {listed(own['series'][twice].unique(), 3)} are left out, as their ages are used."
            )
            parts.append(own[~twice])
        else:
            parts.append(own)
    rows = pd.concat([pd.DataFrame(columns=["series"]), *parts], ignore_index=True).reindex(
        columns=["series", "year", "age", "timing", "observed"]
    )
    require_known(stock, settings.left_out)
    rows = rows[~rows["series"].isin(settings.left_out)].astype({"age": float, "timing": float})
    rows = rows.assign(series=series_names(rows["series"]), timing=rows["timing"].fillna(0.5))
    outside = (rows["age"] < ages[0]) | ((rows["age"] > ages[-1]) & (not plus_group))
    if outside.any():
        notes.append(f"The catch has no age {spans(rows['age'][outside])}, so the surveys' values there are left out.")
    rows = rows.assign(age=rows["age"].clip(upper=ages[-1]).fillna(NO_AGE))[~outside].astype({"age": int, "year": int})
    by_cell = rows.groupby(["series", "year", "age"], sort=False, as_index=False)
    return by_cell.agg(timing=("timing", "first"), observed=("observed", "sum"))


def _require_enough(rows: pd.DataFrame) -> None:
    of_catch = (rows["series"] == CATCH).to_numpy()
    caught, surveyed = (np.unique(rows["year"].to_numpy()[own]) for own in (of_catch, ~of_catch))
    require(len(caught) >= FEWEST_YEARS, f"The whole stock needs {FEWEST_YEARS} years of catch, and has {len(caught)}.")
    require(
        len(np.intersect1d(caught, surveyed)) >= FEWEST_SHARED_YEARS,
        f"The catch ({spans(caught)}) and the surveys in use ({spans(surveyed) or 'none at its ages'}) need at least "
        f"{FEWEST_SHARED_YEARS} years in common.",
    )


def _filled(table: Table, years: Array, ages: Array, zero_is_gap: bool, notes: list[str]) -> Array:
    """A gap takes the nearest year's value. An age that has none takes the nearest age's."""
    value, frame = SCHEMAS[table.kind].value, table.frame
    frame = frame[frame[value] > 0] if zero_is_gap else frame
    require(frame["age"].isin(ages).any(), f"{table.name} has no values at the catch's ages, {spans(ages)}.")
    year = frame["year"] if "year" in frame else np.zeros(len(frame), int)
    own_years, own_ages = np.unique(year), np.unique(frame["age"])
    known = gridded(frame[value], year, own_years, frame["age"], own_ages)
    distance = np.where(np.isnan(known), np.inf, np.abs(years[:, None] - own_years)[..., None])
    if len(lacking := np.setdiff1d(ages, own_ages)):
        notes.append(f"{table.name} has nothing at age {spans(lacking)}, which takes the nearest age's values.")
    return np.take_along_axis(known, distance.argmin(axis=1), axis=0)[
        :, np.abs(ages[:, None] - own_ages).argmin(axis=1)
    ]


def _most_fished(caught: pd.DataFrame, years: Array, ages: Array, weights: Array | None, plus: bool) -> tuple[int, int]:
    """The ages that hold the middle 80% of the last ten years' catch by weight, short of the plus group."""
    numbers = np.nan_to_num(gridded(caught["observed"], caught["year"], years, caught["age"], ages))
    mass = numbers * ((ages + 1) ** 1.5 if weights is None else weights)  # Fish grow roughly so.
    below = mass[numbers.any(axis=1)][-10:].sum(axis=0).cumsum()
    first, last = np.searchsorted(below / below[-1], [0.1, 0.9]).clip(max=len(ages) - 1 - plus)
    return int(ages[first]), int(ages[last])
