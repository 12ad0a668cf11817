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
    assert "best" not in close.verdict
    assert close.verdict == "No model clearly wins. The choice matters: the 2 in the running give 0.400 to 0.600."
    assert "★" not in comparison_html.table(close)


def tied(*estimates):
    """Models that fit alike. Every other one lets young fish escape, and the first two have rising deaths."""
    escape, rise = ("if they do", "if not"), ("if they rise", "if steady")
    rows = [ModelRow(str(at), f"Model {at}", "", z, z - 0.2, z + 0.2, delta=at / 10) for at, z in enumerate(estimates)]
    sides = [(("deaths", rise[at > 1]), ("whether young fish escape", escape[at % 2])) for at in range(len(rows))]
    rows = tuple(replace(row, assumes=own) for row, own in zip(rows, sides, strict=True))
    verdict = Comparison(rows, "0", replace(MEASURE, format="{:.2f}".format)).verdict
    return verdict.removeprefix("No model clearly wins. ")


def test_a_tie_says_whether_the_choice_changes_the_answer_and_which_assumption_does():
    assert tied(0.4, 0.5, 0.45, 0.42) == "The choice changes little: all 4 in the running give 0.40 to 0.50."
    assert tied(0.7, 0.4, 0.75, 0.4) == (
        "The answer turns on whether young fish escape: 0.70 to 0.75 if they do; 0.40 if not."
    )
    assert (
        tied(0.7, 0.75, 0.4, 0.42) == "The answer turns on deaths: 0.70 to 0.75 if they rise; 0.40 to 0.42 if steady."
    )
    assert tied(0.7, 0.4, 0.4, 0.7) == "The choice matters: the 4 in the running give 0.40 to 0.70."


def test_a_row_says_in_words_how_it_fits_and_forecasts():
    others = (
        replace(RISING, key="c", delta=12, skill=-5),
        replace(RISING, key="d", delta=0, ranked_with="counts", skill=0.01),
        ModelRow("e", "Untested"),
    )
    html = comparison_html.picture(replace(CLEAR, rows=(STEADY, RISING, *others)))
    grades = re.findall(r'class="grade[^>]*>([^<]*)', html)
    assert grades[::2] == ["Best", "Fair", "Poor", "Not rated", "Not rated"]
    assert grades[1::2] == ["Better", "Worse", "Worse", "Same", "Not tested"]
    assert "%" not in re.sub(r"<[^>]*>", "", html)


def test_a_model_ranked_apart_is_not_the_best_fit():
    apart = replace(RISING, key="c", name="Counts", delta=0, ranked_with="multinomial")
    assert replace(CLEAR, rows=(apart, STEADY, RISING)).best_fitting == [STEADY]


def test_the_picture_keeps_the_model_on_show_and_the_leaders():
    rows = tuple(replace(RISING, key=str(number), delta=30.0 - number * 3) for number in range(11))
    html = comparison_html.picture(replace(CLEAR, rows=rows, shown="8", losses=pd.DataFrame()))
    assert re.findall(r'data-model="(\d+)"', html) == ["0", "1", "2", "3", "8", "10"]
    assert "6 of 11 models" in html


@pytest.mark.parametrize("draw", [comparison_html.picture, comparison_html.table])
def test_names_stay_text_and_empty_cells_say_why(draw):
    row = ModelRow('"><b>', "<b>x</b>", "<i>", why_no_aicc="No <likelihood>", why_no_forecast="One year")
    html = draw(replace(CLEAR, rows=(row,), measure=replace(MEASURE, simple_rule="<b>x", log_scale=True)))
    assert "<b>x" not in html and '"><b>"' not in html and "nan" not in html
    assert "No &lt;likelihood&gt;" in html and "One year" in html


def test_terms_are_explained_once_and_the_rest_is_escaped():
    html = glossary.annotated("Z in <net> is probably Z")
    assert html.count('class="term"') == 2
    assert re.sub(r"<[^>]*>", "", html) == "Z in &lt;net&gt; is probably Z"


def test_a_retrospective_says_which_way_it_leans():
    peels = tuple(EarlierAnswer(2020 + step, 0.65, 0.5, 0.8, 0.5) for step in range(5))
    finding = retrospective_blocks(Retrospective(peels), MEASURE)[0]
    assert "30% higher" in finding and "ρ = 0.30" in finding and "strong lean" in finding
    assert retrospective_blocks(Retrospective(()), MEASURE) == ["There are too few years to take any away."]


def test_mohns_rho_leaves_out_answers_that_have_no_figure():
    pairs = [(1.2, 1), (0.9, 1), (float("nan"), 1), (1, 0)]
    found = Retrospective(tuple(EarlierAnswer(2020, then, 0, 2, now) for then, now in pairs))
    assert found.rho == pytest.approx(0.05)
