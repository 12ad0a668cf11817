"""A whole stock in a workspace, as its user would have it."""

import pandas as pd

from fishidx_core.data import from_frame
from fishidx_core.topics.drop import Drop, dropped
from fishidx_core.topics.workspace import Workspace


def dropping(paths, work=None):
    """As on home."""
    work = work or Workspace()
    return Drop((), work.tables).then([dropped(path.name, path.read_bytes()) for path in paths], work).applied(work, {})


def dropping_folder(folder):
    return dropping(sorted(folder.glob("*.dat")))


def workspace_of(fishery, m=None, without=()):
    """The simulated fishery's tables, less the slots named. `m` is the M that its user believes."""
    by_age = pd.DataFrame({"age": fishery.ages, "maturity": fishery.maturity, "natural_mortality": m or fishery.m})
    tables = {
        "cpue": fishery.cpue(),
        "ages": fishery.age_samples(5),
        "catch": fishery.catch(),
        "catch_weights": fishery.catch_weights(),
        **{kind: from_frame(kind, by_age, kind) for kind in ("maturity", "natural_mortality")},
    }
    work = Workspace()
    for slot, table in tables.items():
        work = work if slot in without else work.using(slot, table)
    return work
