"""What a model supplies. It needs a key, a title, `variant` and `fit`; the rest has defaults."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from fishidx_core import InputError
from fishidx_core.aliases import Progress, no_progress
from fishidx_core.indices.models.forecast import Fold, Forecast, from_trend
from fishidx_core.indices.models.trend import Trend
from fishidx_core.indices.prepare.series import Disconnected, Series
from fishidx_core.indices.settings import Errors, Settings, with_model_of

EACH_YEAR_ALONE = ("whether the stock changes gradually", "if each year stands alone")


@dataclass(frozen=True)
class Variant:
    """A model with all its switches set: one row of the comparison."""

    key: str
    name: str
    """What it assumes, in 32 letters at most."""
    code: str
    title: str
    """Its technical name."""
    sentence: str
    choices: Settings
    """The settings that select it."""
    assumes: tuple[tuple[str, str], ...] = (EACH_YEAR_ALONE,)

    def applied(self, settings: Settings) -> Settings:
        return with_model_of(self.choices, settings)


class Model(ABC):
    key: str
    title: str
    errors: tuple[Errors, ...] = ("lognormal",)
    """Those that it can take."""
    uses: tuple[str, ...] = ()
    """The settings and priors that only some models read. The page shows controls for these."""
    sampled = False
    """Whether `fit` runs a sampler, for which `quick_fit` is only a stand-in."""
    why_no_aicc = "no likelihood"
    why_unfitted = "not for these data"

    @abstractmethod
    def variant(self, settings: Settings, trend: Trend | None = None) -> Variant:
        """The one that these settings select. The trend is for a model that chooses its own in the fit."""

    @abstractmethod
    def fit(self, series: Series, settings: Settings, progress: Progress = no_progress) -> Trend:
        """Raises InputError if the series doesn't suit it."""

    def quick_fit(self, series: Series, settings: Settings, ranges: bool = False) -> Trend:
        """For the many refits of validation, most of which need no ranges."""
        return self.fit(series, settings)

    def variants(self, series: Series, settings: Settings) -> list[Variant]:
        """Those to compare on this series, besides the one on show."""
        return [self.variant(Settings())] if len(series.names) > 1 else []

    def fit_each(self, series: Series, variants: Sequence[Variant], settings: Settings) -> dict[Variant, Trend | str]:
        """With ranges. A few words stand for a fit that can't be made. The variants all have the same errors."""
        fits: dict[Variant, Trend | str] = {}
        for variant in variants:
            try:
                fits[variant] = self.quick_fit(series, variant.applied(settings), ranges=True)
            except InputError as error:
                fits[variant] = "indices don't overlap" if isinstance(error, Disconnected) else self.why_unfitted
        return fits

    def forecast_each(self, fold: Fold, variants: Sequence[Variant], settings: Settings) -> dict[Variant, Forecast]:
        forecasts = {}
        for variant in variants:
            with suppress(InputError):  # The earlier years alone can't be combined.
                forecasts[variant] = from_trend(self.quick_fit(fold.earlier, variant.applied(settings)), fold)
        return forecasts

    def leader(self, trends: dict[Variant, Trend]) -> Variant:
        """Which of its variants is shown when this model is the default."""
        return self.variant(Settings())

    def trend_lines(self, series: Series, settings: Settings) -> dict[str, Settings]:
        """By name, the fits that stand for it where every model's trend is drawn."""
        errors = settings.errors if settings.errors in self.errors else self.errors[0]
        return {self.title: replace(settings, method=self.key, errors=errors)}
