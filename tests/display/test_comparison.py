import re
from dataclasses import replace

import pandas as pd
import pytest

from fishidx_core.display import comparison_html, glossary
from fishidx_core.display.comparison import Comparison, Measure
from fishidx_core.display.hindsight import EarlierAnswer, Retrospective, retrospective_blocks
from fishidx_core.statistics.comparison import ModelRow

STEADY = ModelRow("a", "Steady", "C1", 0.4, 0.3, 0.5, delta=0, weight=0.9, forecast_error=0.2, skill=0.3, held=0.95)
RISING = ModelRow("b", "Rising", "C2", 0.6, 0.4, 0.8, delta=4.4, weight=0.1, forecast_error=0.3, skill=-0.1, held=0.9)
LOSSES = pd.DataFrame({"a": [1.0, 1.1, 0.9, 1.0], "b": [2.0, 2.2, 1.9, 2.0]})
MEASURE = Measure("Z per year", "cpue", "Errors are logs.", "last year", "Hindsight.")
CLEAR = Comparison((STEADY, RISING), "a", MEASURE, LOSSES)


def test_a_clear_winner_is_named_and_starred():
    assert CLEAR.verdict == "“Steady” fits and forecasts best."
    assert comparison_html.table(CLEAR).count("★") == 2


def test_a_lead_within_the_noise_names_no_winner():
    close = replace(CLEAR, rows=(STEADY, replace(RISING, delta=1.9)), losses=LOSSES.assign(b=[2.0, 0.5, 1.9, 0.6]))
    assert close.verdict == "No model clearly wins."
    assert "★" not in comparison_html.table(close)


def test_a_model_ranked_apart_is_not_the_best_fit():
    apart = replace(RISING, key="c", name="Counts", delta=0, ranked_with="multinomial")
    assert replace(CLEAR, rows=(apart, STEADY, RISING)).best_fitting == [STEADY]


def test_names_stay_text_and_empty_cells_say_why():
    row = ModelRow('"><b>', "<b>x</b>", "<i>", why_no_aicc="No <likelihood>", why_no_forecast="One year")
    html = comparison_html.table(
        replace(CLEAR, rows=(row,), measure=replace(MEASURE, simple_rule="<b>x", log_scale=True))
    )
    assert "<b>x" not in html and '"><b>"' not in html and "nan" not in html
    assert "No &lt;likelihood&gt;" in html and "One year" in html


def test_terms_are_explained_once_and_the_rest_is_escaped():
    html = glossary.annotated("Z in <net> is probably 1 or Z")
    assert html.count('class="term"') == 2
    assert re.sub(r"<[^>]*>", "", html) == "Z in &lt;net&gt; is probably 1 or Z"


def test_a_retrospective_says_which_way_it_leans():
    peels = tuple(EarlierAnswer(2020 + step, 0.65, 0.5, 0.8, 0.5) for step in range(5))
    finding = retrospective_blocks(Retrospective(peels), MEASURE)[0]
    assert "30% higher" in finding and "ρ = 0.30" in finding and "strong lean" in finding
    assert retrospective_blocks(Retrospective(()), MEASURE) == ["There are too few years to take any away."]


def test_mohns_rho_leaves_out_answers_that_have_no_figure():
    pairs = [(1.2, 1), (0.9, 1), (float("nan"), 1), (1, 0)]
    found = Retrospective(tuple(EarlierAnswer(2020, then, 0, 2, now) for then, now in pairs))
    assert found.rho == pytest.approx(0.05)
