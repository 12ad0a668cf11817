"""Indices on one grid, checked for what combining them needs."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.sparse.csgraph import connected_components

from fishidx_core.aliases import Array
from fishidx_core.display.text import listed, quoted, spans
from fishidx_core.errors import InputError, require

Subject = Literal["stock", "numbers", "weight", "spawners", "year classes"]
"""What the trend is of: whatever the indices measure, fish added up over their ages, or year classes' sizes."""


class Disconnected(InputError):
    """The indices fall into `groups` with no year in common."""

    def __init__(self, message: str, groups: list[list[str]]) -> None:
        super().__init__(message)
        self.groups = groups


@dataclass(frozen=True, eq=False)
class Series:
    """Arrays are shaped (index, year), NaN where there is no value. Every year has at least one."""

    names: list[str]
    years: Array
    logs: Array
    cvs: Array
    axis: str
    """"year", or "year class" for indices at age."""
    surveys: list[str]
    """That of each index. By year class, a survey has an index for each age."""
    ages: Array
    """Of each index; zero where the years are calendar years already."""
    improvement: tuple[tuple[str, float], ...] = ()
    """By survey, the yearly rise in log catchability that has been taken out of `logs`."""

    @property
    def as_measured(self) -> "Series":
        """With that rise put back. Trust is judged on this, or a shift of weights could undo the correction."""
        rises = np.outer([dict(self.improvement).get(survey, 0) for survey in self.surveys], self.years - self.years[0])
        return replace(self, logs=self.logs + rises, improvement=())

    @cached_property
    def present(self) -> Array:
        return np.isfinite(self.logs)

    @property
    def sampling_variance(self) -> Array:
        """Of the logs. The floor keeps a CV of zero from making a weight infinite."""
        return np.maximum(np.log1p(self.cvs**2), 1e-8)

    @property
    def survey_years(self) -> Array:
        """The calendar year in which each value was, or would have been, measured."""
        return self.years + self.ages[:, None]

    @property
    def spans_ages(self) -> np.bool_:
        """Whether a year class is seen again as it grows older."""
        return np.ptp(self.ages) > 0

    @property
    def axis_plural(self) -> str:
        return "years" if self.axis == "year" else "year classes"

    def ratios_of(self, logs: Array) -> Array:
        """From each year to the next, shaped (index, step); NaN where a year is skipped."""
        return np.where(np.diff(self.years) == 1, np.exp(np.diff(logs)), np.nan)

    def part(self, cells: Array) -> "Series":
        """The values under a mask, less any index left with only one and any year left with none."""
        usable = self.present & cells
        rows = np.flatnonzero(usable.sum(axis=1) >= 2)
        require(len(rows), "No index has two or more values above zero, so there is no change to measure.")
        columns = usable[rows].any(axis=0)
        logs, cvs = (np.where(usable, values, np.nan)[rows][:, columns] for values in (self.logs, self.cvs))
        names, surveys = ([labels[row] for row in rows] for labels in (self.names, self.surveys))
        return Series(names, self.years[columns], logs, cvs, self.axis, surveys, self.ages[rows], self.improvement)

    @cached_property
    def groups(self) -> list[list[str]]:
        """The sets of indices that shared years link."""
        present = self.present.astype(np.float32)
        count, labels = connected_components(present @ present.T, directed=False)
        return [[name for name, own in zip(self.names, labels, strict=True) if own == label] for label in range(count)]

    @property
    def described_groups(self) -> str:
        return "; ".join(
            f"{listed(group, 4)} ({spans(self.years[self.present[np.isin(self.names, group)].any(axis=0)])})"
            for group in self.groups
        )

    def linked(self) -> "Series":
        """Itself, if it suits the methods that compare indices within a year."""
        require(
            len(self.names) > 1,
            f"This method needs at least two indices with two or more values; found {quoted(self.names[0])}. "
            "The random walk takes a single index.",
        )
        if len(self.groups) > 1:
            raise Disconnected(
                f"These groups of indices don't overlap, so nothing links their scales: {self.described_groups}. "
                "Combine one group at a time, or add an index that spans them.",
                self.groups,
            )
        return self
