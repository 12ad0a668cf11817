"""Readers, the checked table and the sample data."""

from fishidx_core.data.options import Question, ReadOptions
from fishidx_core.data.reader import from_frame, read_contents, read_file, with_plus_group
from fishidx_core.data.samples import sample, simulated_truth, template
from fishidx_core.data.sizes import effective_size
from fishidx_core.data.table import Kind, Table

__all__ = [
    "Kind",
    "Question",
    "ReadOptions",
    "Table",
    "effective_size",
    "from_frame",
    "read_contents",
    "read_file",
    "sample",
    "simulated_truth",
    "template",
    "with_plus_group",
]
