"""The shares behind the bubble plot and the ternary diagram, and their stills."""

import numpy as np
import pandas as pd
import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve.present.all_years import age_shares, stills
from fishidx_core.data import from_frame
from testbed import reference

FISH = {2000: [30, 10, 20, 20, 10, 10], 2001: [10, 40, 20, 20, 5, 5], 2002: [120, 160, 60, 30, 20, 10]}


def analysed(fish=FISH, plus_groups=()):
    rows = [
        (year, age, count, (year, age) in plus_groups)
        for year, counts in fish.items()
        for age, count in enumerate(counts, 1)
    ]
    table = from_frame("ages", pd.DataFrame(rows, columns=["year", "age", "count", "plus_group"]))
    design = catch_curve.Design(youngest_age=2, min_proportion=0.01, anomalies=())
    return catch_curve.analyse(table, catch_curve.Settings(year=2002, design=design, pooled_years=1))


@pytest.fixture(scope="module")
def analysis():
    return analysed()


def traces(exhibit):
    return {trace.name: trace for trace in exhibit.content.data}


def test_bubble_area_is_proportional_to_the_share(analysis):
    bubbles = traces(stills(analysis, analysis.best, None)[0])["Sample"]
    shares = [
        FISH[round(year)][age - 1] / sum(FISH[round(year)]) for year, age in zip(bubbles.x, bubbles.y, strict=True)
    ]
    areas = np.array(bubbles.marker.size) ** 2 / shares
    assert len(areas) == 18
    np.testing.assert_allclose(areas, areas[0])


def test_the_ternary_diagram_places_samples_and_both_guide_lines(analysis):
    drawn = traces(stills(analysis, analysis.best, (1, 4))[1])
    samples, usual, equal = drawn["Sample"], drawn["Usual ratio: Sample"], drawn["Young = middle"]
    places = np.column_stack([samples.b, samples.c, samples.a])
    np.testing.assert_allclose(places, [[0.3, 0.5, 0.2], [0.1, 0.8, 0.1], [0.3, 0.625, 0.075]])
    assert usual.b[1] / usual.c[1] == pytest.approx((0.3 * 0.1 * 0.3 / (0.5 * 0.8 * 0.625)) ** (1 / 3))
    assert (usual.a[0], equal.a[0], equal.b[1]) == (1, 1, equal.c[1])


def test_the_fit_takes_fish_too_young_for_it_as_seen_and_its_cloud_centres_on_it(analysis):
    fit = analysis.fits["Case 1, Dirichlet"]
    shares = age_shares(analysis, fit)
    centre, *cloud = shares.in_three(shares.model_up_to, (1, 3))
    survivors = np.exp(-fit.z * np.arange(analysis.data.last_age - 1))
    middle = 0.7 * survivors[:2].sum() / survivors.sum()
    np.testing.assert_allclose(centre, [0.3, middle, 0.7 - middle])
    np.testing.assert_allclose(np.mean(cloud, axis=0), centre, atol=0.01)


@pytest.mark.parametrize(("chosen", "kept"), [((2, 4), (2, 4)), ((0, 0), (1, 2)), ((40, 60), (4, 5)), (None, (1, 3))])
def test_breaks_leave_each_group_an_age(analysis, chosen, kept):
    assert age_shares(analysis, analysis.best).breaks(chosen) == kept


def test_a_plus_group_is_never_split():
    analysis = analysed(FISH | {2000: [30, 10, 60]}, {(2000, 3)})
    shares = age_shares(analysis, analysis.best)
    assert shares.breaks() == (1, 2)
    assert shares.table((1, 2)).iloc[0].tolist() == pytest.approx([2000, "Sample", 100, 0.3, 0.1, 0.6])
    assert shares.table((1, 3))["Old (4+)"].isna().tolist() == [True, False, False]
    still = stills(analysis, analysis.best, (1, 3))[1]
    assert len(traces(still)["Sample"].a) == 2
    assert "plus group that spans a break: 1 sample." in still.caption


@reference.needed
def test_quillback_looks_as_schnute_and_haigh_describe_their_figure_4():
    analysis = catch_curve.analyse(reference.quillback(), reference.QUILLBACK_2004)
    drawn = traces(stills(analysis, analysis.best, (12, 20))[1])
    survey, commercial = drawn["Usual ratio: survey"], drawn["Usual ratio: commercial"]
    assert survey.b[1] > survey.c[1]
    assert commercial.b[1] < commercial.c[1]
    assert drawn["survey"].text[np.argmax(drawn["survey"].b)] == "1992"
