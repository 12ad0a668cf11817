"""Readers, the checked table and the sample data."""

from fishidx_core.data.drop import read_stock
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.reader import from_frame, read_file
from fishidx_core.data.samples import sample
from fishidx_core.data.table import Table, with_plus_group

__all__ = ["ReadOptions", "Table", "from_frame", "read_file", "read_stock", "sample", "with_plus_group"]
