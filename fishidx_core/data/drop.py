"""Files on their way into a stock."""

from pathlib import Path

from fishidx_core.data.stock import Stock


def read_stock(path: str | Path) -> Stock:
    raise NotImplementedError
