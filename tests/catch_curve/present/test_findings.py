from dataclasses import replace

import numpy as np
import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Bounds, Design, Settings, analyse
from fishidx_core.catch_curve.models.posterior import Posterior
from fishidx_core.catch_curve.present import views
from fishidx_core.data import sample
from tests.catch_curve.samples import case, warning_with


def test_an_estimate_at_a_bound_is_flagged():
    design = Design(bounds=Bounds(mortality=(0.0, 0.1)))
    analysis = catch_curve.analyse(sample("simulated_ages"), Settings(design=design, lead="average"))
    assert "At a bound: Z" in analysis.comparison.loc["Case 1, Dirichlet", "note"]
    assert any("bounds" in caution.text for caution in analysis.findings.warnings)


def test_a_design_that_takes_in_the_rising_limb_is_warned_of_and_can_be_mended():
    table = case("02_rising_limb.csv")
    analysis = analyse(table, Settings(design=Design(1, None, 200, 10, (5,), 0.01), lead="average"))
    mended = warning_with(analysis, "far too low").remedy.settings
    assert analysis.headline.estimate < 0.3 < 0.6 < analyse(table, mended).headline.estimate


def test_sources_that_disagree_are_not_added_up_in_silence():
    table = case("08_two_species.csv")
    analysis = analyse(table)
    assert sorted(analysis.z_by_source.values()) == pytest.approx([0.2, 1.0], rel=0.1)
    assert analyse(table, analysis.findings.warnings[0].remedy.settings).z_by_source == {}


def test_the_pairs_plot_names_what_it_leaves_out(analysis):
    design = replace(analysis.settings.design, anomalies=(2, 3, 4, 5, 6, 7, 8), min_proportion=0.001)
    fit = analyse(analysis.table, replace(analysis.settings, design=design, model="Case 4, Dirichlet")).fit
    draws = np.random.default_rng(0).random((4, 40, len(fit.ranges)))
    posterior = Posterior(fit, draws)
    blocks = views.posterior_details({fit.name: posterior}, posterior)
    (pairs,) = (block for block in blocks if getattr(block, "title", "").startswith("Pairs"))
    assert "no room for ρ_8 and n" in pairs.caption
