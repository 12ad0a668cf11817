"""Readers, the checked table and the sample data."""

from fishidx_core.data.options import ReadOptions
from fishidx_core.data.reader import from_frame, read_file
from fishidx_core.data.samples import sample
from fishidx_core.data.table import Table, with_plus_group

__all__ = ["ReadOptions", "Table", "from_frame", "read_file", "sample", "with_plus_group"]
