import numpy as np
import pandas as pd
import pytest

from fishidx_core import weights
from fishidx_core.data import sample
from fishidx_core.weights import Settings
from fishidx_core.weights.present.findings import findings
from tests.weights.helpers import analysed, grown


def test_the_headline_is_the_forecast_at_the_middle_age(analysis):
    row, headline = analysis.forecast().set_index("age").loc[6], analysis.headline
    assert [headline.estimate, headline.lower, headline.upper] == row[["weight", "lower", "upper"]].tolist()
    assert headline.years == (2025, 2025)
    assert "aged 6 should weigh about {weight:.0f}, probably between {lower:.0f} and".format(**row) in headline.sentence
    assert findings(analysis).answer == headline.sentence


@pytest.mark.parametrize(("yearly", "way"), [(1.08, "more"), (0.94, "less")])
def test_fish_on_a_steady_trend_are_said_to_change_the_way_that_they_do(yearly, way):
    """No rule has a trend, so the forecast lags. Its range allows for that."""
    true = grown(0, own_sd=0.001) * yearly ** np.arange(-25, 1)[:, None]
    headline = analysed(true).headline
    assert headline.sentence.endswith(f"{abs(headline.estimate / true[-2, 3] - 1):.0%} {way} than at that age in 2024.")
    assert headline.lower < true[-1, 3] < headline.upper


def test_probably_holds_the_next_years_weight(fisheries):
    rows = pd.concat(analysis.forecast().assign(true=coming.to_numpy()) for analysis, coming in fisheries)
    assert 0.9 < rows["true"].between(rows["lower"], rows["upper"]).mean() < 0.99


def test_the_unit_is_the_files_unless_another_is_named():
    saithe = sample("saithe_catch_weights")
    assert " g, probably" in weights.analyse(saithe).headline.sentence
    assert " lb, probably" in weights.analyse(saithe, None, Settings(unit="lb")).headline.sentence
