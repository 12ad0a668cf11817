"""A whole stock in a workspace, as its user would have it."""

import pandas as pd

from fishidx_core.data import from_frame, read_stock
from fishidx_core.topics.workspace import Workspace


def dropping_folder(folder):
    return Workspace(stock=read_stock(folder))


def workspace_of(fishery, m=None, without=()):
    """The simulated fishery's tables, less the roles named. `m` is the M that its user believes."""
    by_age = pd.DataFrame({"age": fishery.ages, "maturity": fishery.maturity, "natural_mortality": m or fishery.m})
    tables = {
        "surveys": fishery.cpue(),
        "age_samples": fishery.age_samples(5),
        "catch": fishery.catch(),
        "catch_weights": fishery.catch_weights(),
        **{kind: from_frame(kind, by_age, kind) for kind in ("maturity", "natural_mortality")},
    }
    work = Workspace()
    for role, table in tables.items():
        work = work if role in without else work.using(role, table)
    return work
