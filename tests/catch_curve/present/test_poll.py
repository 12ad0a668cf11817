import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.catch_curve import Design, Settings, analyse, classic_estimates
from fishidx_core.catch_curve.models import MODELS
from fishidx_core.data import sample, with_plus_group
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE
from testbed.fishery import Fishery
from tests.catch_curve.samples import by_year, counts, exact


def on(table, **settings):
    return CATCH_CURVE.study(Workspace().using("age_samples", table).changed("catch_curve", Settings(**settings)))


def if_right(study, **answers):
    return CATCH_CURVE.study(study.assuming(answers))


@pytest.mark.parametrize("model", [None, "Case 4, Dirichlet"])
@pytest.mark.parametrize(
    ("question", "answer", "back", "least", "most"),
    [
        ("big_fish_avoid", "yes", "no", -0.102, -0.098),
        ("recruitment_trend", "more", "same", -0.052, -0.048),
        ("recruitment_trend", "fewer", "same", 0.048, 0.052),
    ],
)
def test_a_unanimous_room_moves_the_figure_the_right_way_and_back(model, question, answer, back, least, most):
    study = on(sample("simulated_ages"), model=model)
    assert study.assuming({question: back}) == study.work
    moved = if_right(study, **{question: answer})
    assert least < moved.analysis.poll().answer[0] - study.analysis.poll().answer[0] < most
    assert {one.key: one.assumed for one in moved.analysis.poll().questions}[question] == answer
    assert if_right(moved, **{question: back}).analysis.poll().answer[0] == pytest.approx(
        study.analysis.poll().answer[0], rel=0.15
    )


def test_every_model_finds_the_true_z_when_the_assumptions_are_true():
    fish = exact(0.3 + 0.1 - 0.04, 16, plus=True)
    settings = Settings(design=Design(anomalies=(6,)), old_fish_avoid=0.1, recruitment_trend=-0.04)
    found = analyse(with_plus_group(counts(fish)), settings)
    estimates = [*(found.fits[key].z for key in MODELS), *classic_estimates(found.data.sample)["Z"]]
    assert estimates == pytest.approx([0.3] * len(estimates), abs=0.005)
    assert "catches 10% less with each year" in found.findings.aside
    assert "4% fewer young fish" in found.findings.aside


def test_long_lived_fish_keep_a_death_rate_whatever_the_room_says():
    study = if_right(on(counts(exact(0.06, 60, plus=True))), big_fish_avoid="yes", recruitment_trend="more")
    assert study.analysis.poll().answer[0] == pytest.approx(0.015, abs=0.002)


def test_assumptions_that_explain_the_whole_fall_leave_no_death_rate():
    study = on(counts(exact(0.2, 12, plus=True)), old_fish_avoid=0.3)
    with pytest.raises(InputError, match="the assumptions explain"):
        study.analysis.poll()


@pytest.mark.parametrize(("now", "answer"), [(0.8, "faster"), (0.2, "slower")])
def test_the_data_see_a_change_in_deaths(now, answer):
    table = by_year({2010: exact(0.4, 12, plus=True), 2020: exact(now, 12, plus=True)})
    (question,) = (one for one in on(table).analysis.poll().questions if one.key == "deaths_changing")
    assert "2010" in question.text
    assert question.data_say[answer] > 0.9


def test_the_chance_of_the_strongest_year_class_is_borne_out_in_simulated_stocks():
    chances, came_true = [], []
    for seed in range(30):
        stock = Fishery(seed, z=0.5, f_change=1, domed=False)
        question = on(stock.age_samples(), design=Design(1)).analysis.poll().questions[-1]
        favourite = max(question.data_say, key=question.data_say.get)
        chances.append(question.data_say[favourite])
        came_true.append(int(favourite) == stock.recruitment[list(map(int, question.data_say))].idxmax())
    assert np.mean(came_true) > 0.6
    assert np.mean(chances) == pytest.approx(np.mean(came_true), abs=0.15)
