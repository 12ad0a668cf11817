"""Combining indices, and the result that explains itself."""

from dataclasses import dataclass, fields
from functools import cached_property

import pandas as pd

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture
from fishidx_core.indices.fitting import Fitted, fit_table
from fishidx_core.indices.present import views
from fishidx_core.indices.present.findings import findings_of
from fishidx_core.indices.present.headline import headline_of
from fishidx_core.indices.settings import Settings
from fishidx_core.indices.validation.forward import compare_methods


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Explained, Fitted):
    summary_columns = "method", "delta", "akaike_weight", "rmse", "skill"

    @cached_property
    def headline(self) -> Headline:
        """The later years' size over the earlier years'."""
        return headline_of(self)

    @cached_property
    def findings(self) -> Findings:
        return findings_of(self)

    @cached_property
    def comparison(self) -> pd.DataFrame:
        return compare_methods(self)

    @property
    def picture(self) -> Picture:
        return views.picture(self)


def analyse(
    table: Table,
    cvs: Table | None = None,
    settings: Settings = Settings(),
    progress: Progress = no_progress,
    weights: Table | None = None,
) -> Analysis:
    """`weights`, the mean weights at age, turn numbers into biomass when ages are added up."""
    fitted = fit_table(table, cvs, weights, settings, progress)
    return Analysis(*(getattr(fitted, field.name) for field in fields(Fitted)))
