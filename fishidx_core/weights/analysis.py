"""From catch and survey weights to a result that explains itself."""

from fishidx_core.aliases import Progress, no_progress
from fishidx_core.data import Table
from fishidx_core.display.headline import Headline
from fishidx_core.display.notebook import Explained
from fishidx_core.display.results import Findings, Picture
from fishidx_core.weights.fitting import Fitted, fit_rules
from fishidx_core.weights.present import findings, headline, views
from fishidx_core.weights.settings import Settings


class Analysis(Explained, Fitted):
    summary_columns = "rule", "delta", "akaike_weight", "relative_rmse", "skill"

    @property
    def headline(self) -> Headline:
        return self.headline_by(None)

    def headline_by(self, key: str | None) -> Headline:
        return headline.headline(self, key)

    @property
    def findings(self) -> Findings:
        return findings.findings(self)

    @property
    def picture(self) -> Picture:
        return views.picture(self, self.leading)


def analyse(
    catch: Table, survey: Table | None = None, settings: Settings = Settings(), progress: Progress = no_progress
) -> Analysis:
    return Analysis(**vars(fit_rules(catch, survey, settings, progress)))
