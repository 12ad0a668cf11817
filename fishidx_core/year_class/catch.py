"""What the whole stock is fitted to, when it joins the year classes' models."""

from dataclasses import replace

from fishidx_core import whole_stock
from fishidx_core.data import Table
from fishidx_core.data.stock import Stock, StockFile
from fishidx_core.errors import require
from fishidx_core.whole_stock.models import MISSES_OLDEST
from fishidx_core.year_class.checks import suspected_in_catch
from fishidx_core.year_class.prepare import FleetChoice, observe
from fishidx_core.year_class.settings import USUAL_ESCAPE, Settings

Whole = tuple[Stock, whole_stock.Settings]


def whole_of(table: Table, settings: Settings, catch: Table) -> Whole:
    """From the two tables and one M. The catch's last age is a plus group if it is marked so, or looks it."""
    require(settings.natural_mortality, "The fit with the catch needs the natural mortality, M.")
    plus = "plus_group" in catch.frame or ("year" in catch.frame and suspected_in_catch(catch.frame))
    files = (
        StockFile(table.name, "surveys", table),
        StockFile(catch.name, "catch", catch, plus_group=None if plus else False),
    )
    return Stock(files=files), whole_stock.Settings(natural_mortality=settings.natural_mortality)


def assuming_alike(
    whole: whole_stock.Settings, classes: Settings, whole_before: whole_stock.Settings, classes_before: Settings
) -> tuple[whole_stock.Settings, Settings]:
    """Both, with each assumption that has just changed in one carried to the other."""
    for name in ("creep", "unrecorded"):
        if getattr(classes, name) != getattr(classes_before, name):
            whole = replace(whole, **{name: getattr(classes, name)})
        elif getattr(whole, name) != getattr(whole_before, name):
            classes = replace(classes, **{name: getattr(whole, name)})
    missed = whole.model == MISSES_OLDEST.key
    if missed != bool(classes.old_fish_escape):
        if classes.old_fish_escape != classes_before.old_fish_escape:
            whole = replace(whole, model=None if missed else MISSES_OLDEST.key)
        elif whole.model != whole_before.model:
            classes = replace(classes, old_fish_escape=USUAL_ESCAPE * missed)
    return whole, classes


def as_chosen(whole: Whole, table: Table, settings: Settings) -> Whole:
    """Unchanged, unless these settings cut the fleets or assume something."""
    (stock, chosen), usual = whole, Settings()
    cuts = (replace(one, full_selection_age=None, plus_group=False) != FleetChoice(one.name) for one in settings.fleets)
    if any(cuts) or settings.timing is not None:
        rows = observe(table, settings.fleets, settings.timing).rows
        frame = rows[["fleet", "year", "age", "cpue"]].assign(timing=rows["x"] - rows["age"])
        rows_in_use = replace(table, frame=frame[~frame["fleet"].isin(chosen.left_out)])
        gone = set(table.frame["fleet"])
        chosen = replace(chosen, left_out=tuple(name for name in chosen.left_out if name not in gone))
        stock = stock.with_table("surveys", rows_in_use)
    if settings.catch_plus_group:
        stock = stock.with_files([replace(one, plus_group=True) if one.role == "catch" else one for one in stock.files])
    return stock, replace(
        chosen,
        model=MISSES_OLDEST.key if settings.old_fish_escape else chosen.model,
        errors="t" if settings.errors == "t" else chosen.errors,
        creep=settings.creep or chosen.creep,
        unrecorded=settings.unrecorded or chosen.unrecorded,
        fishing_step=chosen.fishing_step if settings.steps.fishing == usual.steps.fishing else settings.steps.fishing,
    )
