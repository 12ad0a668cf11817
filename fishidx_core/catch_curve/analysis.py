"""One sample's analysis, which explains itself."""

from dataclasses import dataclass
from functools import cached_property

from fishidx_core.aliases import Estimate, Progress, no_progress, part_of
from fishidx_core.catch_curve.fitting import Fitted, fit
from fishidx_core.catch_curve.models.average import AVERAGE
from fishidx_core.catch_curve.models.posterior import DRAWS, Posterior, posterior
from fishidx_core.catch_curve.models.random_classes import RANDOM_CLASSES, RandomClasses
from fishidx_core.catch_curve.natural import Fishing
from fishidx_core.catch_curve.present import figures, findings, headline
from fishidx_core.catch_curve.settings import Settings
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Fitted, Explained):
    summary_columns = "case", "distribution", "Z", "lower", "upper", "delta", "akaike_weight"

    @cached_property
    def headline(self) -> Headline:
        return headline.headline(self)

    @cached_property
    def findings(self) -> Findings:
        return findings.findings(self)

    @property
    def picture(self) -> Picture:
        return figures.picture(self, self.model)

    @property
    def fishing(self) -> Fishing | None:
        """The headline beside M, if the settings give an M or what it can be worked out from."""
        return headline.fishing(self)

    @property
    def averaged_z(self) -> Estimate:
        """The paper's cases averaged by Akaike weight, with 95% limits."""
        return self.estimate(AVERAGE.key)

    @property
    def headline_line(self) -> RandomClasses | None:
        """None when the headline comes from another model."""
        return self.random_classes if self.model == RANDOM_CLASSES.key else None


def analyse(table: Table, settings: Settings = Settings()) -> Analysis:
    fitted = fit(table, settings)
    fitted.fit_of(AVERAGE.key)  # Which fits every case.
    return explained(fitted, settings)


def explained(fitted: Fitted, settings: Settings) -> Analysis:
    """The same fits serve any settings whose `for_fitting` is the same."""
    settings.check()
    return Analysis(fitted.table, settings, fitted.data, fitted.fits, fitted.unavailable)


def posteriors(analysis: Fitted, draws: int = DRAWS, progress: Progress = no_progress) -> dict[str, Posterior]:
    return {
        key: posterior(case, draws, analysis.settings.seed, part_of(progress, step, len(analysis.fits)))
        for step, (key, case) in enumerate(analysis.fits.items())
    }
