"""What if: the catch and the spawners in the years after a change in fishing, and per recruit."""

from fishidx_core.data.ageing.growth import Growth
from fishidx_core.what_if.analysis import analyse
from fishidx_core.what_if.prepare.stock import Sizes, Stock, Today
from fishidx_core.what_if.settings import FishingOption, Settings

__all__ = ["FishingOption", "Growth", "Settings", "Sizes", "Stock", "Today", "analyse"]
