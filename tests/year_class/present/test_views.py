"""The pictures."""

import numpy as np

from fishidx_core.year_class.present import views
from tests.year_class.stocks import fished, now, surveys


def test_the_main_picture_has_both_fits_the_band_and_m():
    stock = fished(years=8)
    result = now(stock.cpue().frame, stock.catch().frame, natural_mortality=stock.m)
    band, joint, alone, m = (chart := result.plot()).data
    assert (joint.name, alone.name) == ("All deaths", "Surveys alone")
    np.testing.assert_allclose(-np.log(1 - joint.y / 100), result.by_year()["Z"])
    np.testing.assert_allclose(-np.log(1 - alone.y / 100), result.surveys_fit.solved.mortality.values)
    np.testing.assert_allclose(-np.log(1 - m.y / 100), stock.m)
    np.testing.assert_allclose(-np.log(1 - np.nanmax(band.y) / 100), result.by_year()["upper"].max())
    assert (chart.layout.shapes[0].x0 + 0.5, chart.layout.shapes[0].x1 - 0.5) == result.headline.years


def test_the_fan_picks_out_one_year_class():
    result = now(surveys(1))
    picture = views.fan(result.lead, 2003)
    wanted = result.data.rows.query("fleet == 'F0' and year_class == 2003")
    assert "born in 2003" in picture.title
    np.testing.assert_array_equal(picture.content.data[-1].y, wanted["cpue"])
    assert views.worth_following(result) <= 2013 - result.lead.full_ages["F0"] - 2
    assert "born in 2012" in views.fan(result.lead, 2100).title
