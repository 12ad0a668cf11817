"""The headline as it stood before the last years' samples were taken."""

from contextlib import suppress
from dataclasses import replace

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.catch_curve.analysis import Analysis, analyse_sample
from fishidx_core.catch_curve.fit import MODELS, name_for
from fishidx_core.catch_curve.headline import Estimate, widened
from fishidx_core.catch_curve.oldest import prepared
from fishidx_core.catch_curve.random_classes import random_classes
from fishidx_core.catch_curve.sample import series
from fishidx_core.catch_curve.settings import AVERAGE, RANDOM_CLASSES
from fishidx_core.catch_curve.suggestion import line_start
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.retrospective import MOST_YEARS_REMOVED, EarlierAnswer, Retrospective

CAPTION = (
    "Later samples can't change an earlier one's catch curve, so hindsight pools the samples used then with all "
    "that came after. A real change in Z therefore shows as a lean too. Removing a year with no sample changes nothing."
)


def retrospective(analysis: Analysis, progress: Progress = no_progress) -> Retrospective:
    settings, last = analysis.settings, analysis.data.sample.year or 0
    settings = replace(settings, design=settings.design.for_another_year)
    if (ending := analysis.data.sample.ending) != "complete":
        # Judging the oldest age afresh each time would show as a lean in Z.
        settings = replace(settings, oldest_age=ending)
    samples = series(analysis.table, settings.year, settings.source, settings.sample_size)

    def estimate(count: int, pooled_years: int | None) -> tuple[Estimate, int]:
        """From the first samples: Z with its range, and the first year that it rests on."""
        own = replace(settings, year=samples[count - 1].year, pooled_years=pooled_years)
        sample = prepared(samples[:count], own)
        if analysis.model == RANDOM_CLASSES:
            line = random_classes(sample, line_start(sample, own))
            return widened((line.z, *line.z_interval), own.allowance), sample.years[0]
        then = analyse_sample(analysis.table, sample, own)
        model = name_for(then.data, analysis.model) if analysis.model in MODELS else AVERAGE
        require(model == AVERAGE or model in then.fits, "The model can't be fitted to that sample.")
        return widened(then.estimate(model), own.allowance), sample.years[0]

    left = {sum((one.year or 0) <= last - removed for one in samples) for removed in range(1, MOST_YEARS_REMOVED + 1)}
    counts, peels = sorted(left - {0}, reverse=True), []
    for step, count in enumerate(counts):
        with suppress(InputError):
            then, first_year = estimate(count, settings.pooled_years)
            hindsight = estimate(len(samples), last - first_year + 1)[0][0]
            peels.append(EarlierAnswer(samples[count - 1].year or 0, *then, hindsight))
        progress((step + 1) / len(counts))
    return Retrospective(tuple(peels), "Mortality Z (per year)", CAPTION)
