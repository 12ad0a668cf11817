"""The whole stock: year classes followed through the catch and the surveys together."""

from fishidx_core.whole_stock.analysis import Analysis, analyse
from fishidx_core.whole_stock.settings import Settings

__all__ = ["Analysis", "Settings", "analyse"]
