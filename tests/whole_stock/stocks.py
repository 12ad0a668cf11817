"""Small stocks for the whole stock's tests."""

from dataclasses import replace

from fishidx_core.data import read_stock
from testbed.reference import ROOT
from tests.year_class.stocks import fished

CASES = ROOT / "tests" / "cases"
FISHERY = fished(years=12, plus_group=True)
STOCK, LAST = FISHERY.whole(), 2024


def case(number):
    return read_stock(next(CASES.glob(f"{number}_*")))


def edited(stock, role, change):
    """`change` is a query, or a function of the frame."""
    table = stock.tables[role]
    frame = table.frame.query(change) if isinstance(change, str) else change(table.frame)
    table = replace(table, frame=frame.reset_index(drop=True))
    return stock.with_files([replace(file, table=table) if file.role == role else file for file in stock.files])


def scaled(stock, role, column, by):
    return edited(stock, role, lambda frame: frame.assign(**{column: frame[column] * frame.eval(by)}))
