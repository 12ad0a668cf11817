"""Growth, and total mortality from lengths: Pauly's (1983) catch curve, and Beverton and Holt's (1956) mean length."""

from fishidx_core.lengths.analysis import analyse
from fishidx_core.lengths.prepare import growth
from fishidx_core.lengths.settings import Settings

__all__ = ["Settings", "analyse", "growth"]
