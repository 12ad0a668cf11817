"""Seeded property: small, sparse or degenerate tables give a result or our own error, in every view."""

from contextlib import suppress

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, catch_curve, indices, weights, year_class
from fishidx_core.catch_curve import composition_figures
from fishidx_core.catch_curve import views as catch_views
from fishidx_core.data import from_frame, with_plus_group
from fishidx_core.display import tabular
from fishidx_core.display.results import Exhibit, Summary
from fishidx_core.indices import views as index_views
from fishidx_core.weights import views as weight_views
from fishidx_core.year_class import views as year_class_views

SEEDS = range(14)


def awkward(kind, random):
    names = {"cpue": random.integers(1, 4), "indices": random.integers(2, 5)}.get(kind, 1)
    years, ages = (
        random.choice([1, 2, 3, 5, 9, 14]),
        random.choice({"indices": [1, 1, 3], "ages": [2, 5, 9, 14, 30]}.get(kind, [1, 2, 4, 7, 14])),
    )
    grid = pd.MultiIndex.from_product([[f"N{name}" for name in range(names)], range(2000, 2000 + years), range(ages)])
    frame = grid.to_frame(index=False, name=["fleet", "year", "age"])
    slope = random.choice([0, 0.4, 0.4, 3]) * (1 if kind == "weights" else -1) * random.choice([1, 1, 1, -1])
    values = random.choice([0.01, 300, 1e9]) * np.exp(
        slope * frame["age"] + random.choice([0, 0.3, 0.3, 4]) * random.normal(size=len(frame))
    )
    values = np.where(
        random.random(len(frame)) < random.choice([0, 0.2]),
        0,
        values.round() if kind == "ages" and random.random() < 0.7 else values,
    )
    frame = frame.assign(index=frame["fleet"], **dict.fromkeys(["cpue", "value", "count", "weight"], values))
    frame = frame[random.random(len(frame)) >= random.choice([0, 0, 0.1, 0.5])]
    table = from_frame(kind, frame.drop(columns="age") if kind == "indices" and ages == 1 else frame)
    return with_plus_group(table) if random.random() < 0.2 else table


def catch_curve_views(random):
    analysis = catch_curve.analyse(awkward("ages", random))
    fit = random.choice(list(analysis.fits.values()))
    return [
        lambda: catch_views.summarise(analysis),
        lambda: catch_views.options(analysis),
        lambda: [catch_views.bubbles(analysis)],
        lambda: catch_views.ternary(analysis, fit, composition_figures.default_breaks(analysis)),
        lambda: catch_views.fit_details(analysis, fit),
        lambda: catch_views.classic(analysis, None),
        lambda: catch_views.by_year(catch_curve.mortality_by_year(analysis, fit.name)),
        lambda: catch_views.two_years(catch_curve.compare_years(analysis, fit.name, (2000, None), draws=640)),
        lambda: catch_views.posterior_details({fit.name: (one := catch_curve.posterior(fit, 640))}, one),
    ]


def index_combiner_views(random):
    method = random.choice(["multiplicative", "multiplicative", "level", "growth-rate"])
    settings = indices.Settings(
        str(method), kappa=random.choice([1, 1.4, 2]), default_cv=random.choice([0, 0.2]), draws=200
    )
    analysis = indices.analyse(awkward("indices", random), None, settings)
    bayesian = [index_views.changes, index_views.sampling] if analysis.trend.chains else []
    return [
        lambda: index_views.summarise(analysis, indices.compare_methods(analysis, random.random() < 0.2)),
        lambda: index_views.methods(analysis, *indices.all_methods(analysis)),
        lambda: index_views.without_each(analysis, *indices.leave_one_out(analysis)),
        *(
            lambda view=view: view(analysis)
            for view in [index_views.combined_table, index_views.trust, index_views.newest, *bayesian]
        ),
    ]


def weight_predictor_views(random):
    catch = awkward("weights", random)
    survey = from_frame(
        "weights", catch.frame.assign(weight=catch.frame["weight"] * random.lognormal(0, 0.1, len(catch.frame)))
    )
    analysis = weights.analyse(catch, survey if random.random() < 0.5 else None)
    run = random.choice(list(analysis.runs.values()))
    views = weight_views.forecast_details, weight_views.errors, weight_views.predictors, weight_views.year_effects
    return [
        lambda: weight_views.summarise(analysis, run.rule.key),
        lambda: weight_views.options(analysis),
        lambda: weight_views.biomass(analysis, weights.biomass(analysis, awkward("ages", random))),
        *(lambda view=view: view(analysis, run) for view in views),
    ]


def year_class_selector_views(random):
    settings = year_class.Settings(
        year_class.combinations() if random.random() < 0.5 else None, weighted=random.random() < 0.8
    )
    analysis = year_class.analyse(awkward("cpue", random), settings)
    fit = random.choice(list(analysis.fits.values()))
    views = year_class_views
    return [
        lambda: views.summarise(analysis, fit.candidate.key),
        lambda: [Exhibit("", analysis.by_fleet)],
        lambda: views.options(analysis),
        lambda: views.averaged(analysis),
        lambda: views.residuals(fit, fit.data.fleets[0]),
        lambda: views.curves(fit, 1990, 2001),
        lambda: views.biomass(fit, awkward("weights", random)),
        *(lambda view=view: view(fit) for view in (views.stock, views.prediction, views.coefficients)),
    ]


@pytest.mark.parametrize(
    "views_of", [catch_curve_views, index_combiner_views, weight_predictor_views, year_class_selector_views]
)
def test_a_result_or_our_own_error(views_of):
    answers = []
    for seed in SEEDS:
        print("seed", seed)
        views = []
        with suppress(InputError):
            views = views_of(np.random.default_rng(seed))
        for view in views:
            with suppress(InputError):
                shown = view()
                if isinstance(shown, Summary):
                    answers.append(" ".join([shown.answer, shown.verdict, *shown.warnings]))
                    tabular.to_html(shown.comparison.content)
    assert len(answers) >= 4
    assert [answer for answer in answers if {"nan", "inf", "nan%", "inf%", "–"} & set(answer.split())] == []
