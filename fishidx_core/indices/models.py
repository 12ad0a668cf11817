"""The models that are compared, with names that say what each assumes."""

from dataclasses import dataclass, replace

from fishidx_core.indices.settings import Errors, Method, Settings
from fishidx_core.indices.walk import Walk, walks_for


@dataclass(frozen=True)
class Model:
    key: str
    name: str
    code: str
    title: str
    """Its technical name."""
    sentence: str
    method: Method
    errors: Errors = "lognormal"
    kappa: float = 2.0
    weighted: bool = True
    walk: Walk | None = None

    def applied(self, settings: Settings) -> Settings:
        extra_variance, drift = self.walk or (None, None)
        chosen = replace(settings, method=self.method, errors=self.errors, kappa=self.kappa, weighted=self.weighted)
        return replace(chosen, extra_variance=extra_variance, drift=drift, smoothed_change=self.walk is not None)


_NOISE = {
    "none": ("CVs as stated", "no", "Each index is as precise as it says."),
    "shared": ("equal extra noise", "shared", "All the indices are noisier than they say, by the same amount."),
    "each": ("own noise for each", "own", "Some indices are much noisier than others."),
}


def walk_model(walk: Walk, errors: Errors = "lognormal") -> Model:
    noise, extra, claim = _NOISE[walk.extra_variance]
    t = ", t" * (errors == "t")
    return Model(
        f"walk-{walk.extra_variance}{'-drift' * walk.drift}{'-t' * (errors == 't')}",
        f"{'Steady trend' if walk.drift else 'Gradual change'}, {noise}",
        f"walk{t}",
        f"Random walk ({extra} extra variance{', drift' * walk.drift}{t})",
        f"The stock changes gradually{', and keeps heading one way' * walk.drift}. {claim}",
        "random-walk",
        errors,
        walk=walk,
    )


def walk_models(errors: Errors = "lognormal") -> tuple[Model, ...]:
    return tuple(walk_model(walk, errors) for walk in walks_for(Settings()))


def weighted_model(kappa: float) -> Model:
    robust = kappa < 2
    return Model(
        f"weighted-{kappa:g}",
        "Odd values count less" if robust else "Steady indices count more",
        f"κ={kappa:g}",
        f"Multiplicative, weighted (κ = {kappa:g})",
        "Each year stands alone. Indices that agree with the rest count more"
        + (", and a freak value hardly counts." if robust else "."),
        "multiplicative",
        kappa=kappa,
    )


def level_model(errors: Errors = "lognormal") -> Model:
    t = ", t" * (errors == "t")
    return Model(
        "level" + "-t" * (errors == "t"),
        "Years apart, CVs plus noise",
        f"level{t}",
        f"Level model{t}",
        "Each year stands alone. An index counts by its stated precision and by how far it strays.",
        "level",
        errors,
    )


UNWEIGHTED = Model(
    "unweighted",
    "All indices count alike",
    "unweighted",
    "Multiplicative, unweighted",
    "Each year stands alone, and every index counts the same.",
    "multiplicative",
    weighted=False,
)
GROWTH = Model(
    "growth-lognormal",
    "Yearly changes chained",
    "growth rate",
    "Growth-rate model, lognormal",
    "Only each index's change from one year to the next is believed.",
    "growth-rate",
)
PAPERS_GROWTH = Model(
    "growth-normal",
    "Changes chained; drifts down",
    "growth rate, normal",
    "Growth-rate model",
    "Only the changes from one year to the next are believed, and falls count more than rises.",
    "growth-rate",
    "normal",
)
MEASURED = Model(
    "measured", "The index as measured", "", "The index as measured", "Every value is taken as it is.", "random-walk"
)


def model_of(settings: Settings, walk: Walk | None) -> Model:
    """For settings that name the method and its errors."""
    errors = settings.errors or "lognormal"
    if walk:
        return walk_model(walk, errors)
    if settings.method == "multiplicative":
        return weighted_model(settings.kappa) if settings.weighted else UNWEIGHTED
    return level_model(errors) if settings.method == "level" else GROWTH if errors == "lognormal" else PAPERS_GROWTH
