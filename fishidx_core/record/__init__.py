"""The work of all pages: saving it, reopening it and reporting it."""

from fishidx_core.record.handout import handout
from fishidx_core.record.report import report
from fishidx_core.record.saved import load, open_saved, save
from fishidx_core.topics.workspace import Workspace

__all__ = ["Workspace", "handout", "load", "open_saved", "report", "save"]
