"""Readers, the checked table and the sample data."""

from fishidx_core.data.ageing.sizes import effective_size
from fishidx_core.data.options import ReadOptions
from fishidx_core.data.proposal import Question
from fishidx_core.data.reader import from_frame, read_contents, read_file
from fishidx_core.data.samples import sample, simulated_truth
from fishidx_core.data.table import Kind, Table, with_plus_group
from fishidx_core.data.templates import template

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
