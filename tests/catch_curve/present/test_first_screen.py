import numpy as np
import pytest

from fishidx_core.catch_curve import Settings, analyse
from fishidx_core.catch_curve.models import MODELS
from fishidx_core.catch_curve.present import views
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE
from tests.catch_curve.samples import by_year, case, counts, exact


def on(table):
    return CATCH_CURVE.study(Workspace().using("age_samples", table))


def clicked(study, row):
    return CATCH_CURVE.study(study.applying(study.shortlist.contenders[row].analysis.settings))


def names(study):
    return [one.name for one in study.shortlist.contenders]


@pytest.fixture(scope="module")
def study():
    return CATCH_CURVE.study(Workspace())


def test_the_rows_stay_as_they_are_clicked_and_the_first_undoes_the_second(study):
    second = clicked(study, 1)
    assert second.findings().answer.startswith("If the biggest fish keep away, about 29 in 100")
    assert names(second) == names(study)
    assert clicked(second, 0).work == study.work


def test_what_no_sample_can_show_forecasts_exactly_as_the_lead_does(study):
    lead, *others = (one.analysis.past_losses for one in study.shortlist.contenders)
    assert lead.notna().sum() > 20
    assert all(one.equals(lead) for one in others)


def test_a_rising_limb_is_never_offered_as_fully_caught():
    rows = on(case("02_rising_limb.csv")).shortlist.contenders
    assert [one.analysis.fit.first_age for one in rows] == [rows[0].analysis.fit.first_age] * 3


def test_each_line_follows_the_fish_in_the_sea_at_its_rows_death_rate():
    study = on(counts(exact(0.4, 14, plus=True)))
    for shown in (study, clicked(study, 1)):
        figure = shown.picture_of_shortlist().content
        lines = [trace for trace in figure.data if trace.showlegend]
        assert [-np.diff(np.log(line.y)).mean() for line in lines] == pytest.approx([0.4, 0.3, 0.35], abs=0.003)
        assert [line.name for line in lines] == ["A: 14 reach age 7", "B: 22 reach age 7", "C: 17 reach age 7"]
        assert [line.y[0] for line in lines] == pytest.approx([figure.data[0].y[1]] * 3, rel=0.02)
        assert sum(trace.type == "scatter" and trace.fill == "toself" for trace in figure.data) == 1
        assert figure.layout.meta["handles"]


def test_numbers_that_rise_still_have_a_picture():
    work = Workspace().using("age_samples", counts([100, 200, 300, 400, 500, 600]))
    study = CATCH_CURVE.study(work.changed("catch_curve.oldest_age", "stops"))
    assert not any(one.question for one in study.shortlist.contenders)
    assert np.isfinite(study.picture_of_shortlist().content.layout.yaxis.range).all()


def test_the_range_from_sampling_alone_is_a_note(study):
    found = study.findings()
    assert "sampling" not in found.answer + found.aside
    assert "From sampling alone, between 27 and 44 in 100 die each year." in found.notes


def test_no_two_models_share_a_name():
    assert len({one.name for one in MODELS.values()}) == len(MODELS)


def test_the_four_cases_are_overlaid_and_added_up(analysis):
    picture, table = views.four_cases(analysis)
    added_up = [trace for trace in picture.content.data if trace.xaxis == "x2"]
    assert [trace.name[:6] for trace in added_up] == ["Sample", "Case 1", "Case 2", "Case 3", "Case 4"]
    assert [trace.y[-1] for trace in added_up] == pytest.approx([100] * 5)
    assert set(table.content["sample"]) == {"2016 survey"}


def test_cases_that_cannot_be_fitted_say_why():
    pooled = analyse(by_year(dict.fromkeys(range(2016, 2021), exact(0.3, 12, plus=True))))
    assert "Cases 3 and 4 can't be fitted. No strong year class is marked." in views.four_cases(pooled)[0].caption


def test_the_fit_opens_on_the_model_chosen(analysis):
    assert views.fit_details(analysis)[0].title.startswith("Every year class differs")
    chosen = analyse(analysis.table, Settings(model="Case 2, logistic-normal"))
    assert views.fit_details(chosen)[0].startswith("Case 2, logistic-normal:")
