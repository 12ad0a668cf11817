import pytest

from fishidx_core.catch_curve import Design, Settings, analyse, classic_estimates
from fishidx_core.data import with_plus_group
from tests.catch_curve.samples import by_year, case, counts, exact, said, warning_with


@pytest.mark.parametrize(
    ("table", "ending"),
    [
        (counts(exact(0.2, 8)), "stops"),
        (counts(exact(0.2, 8, plus=True)), "plus"),
        (with_plus_group(counts(exact(0.2, 8, plus=True))), "plus"),
        (counts(exact(0.2, 70)), "complete"),
    ],
    ids=["cut off", "unmarked plus group", "marked plus group", "complete"],
)
def test_every_estimator_is_right_on_exact_data_however_the_ages_end(table, ending):
    analysis = analyse(table)
    assert analysis.data.sample.ending == ending
    estimates = [analysis.headline.estimate, analysis.averaged_z[0], *classic_estimates(analysis.data.sample)["Z"]]
    assert estimates == pytest.approx([0.2] * 5, abs=0.004)
    assert sum("taken to" in line for line in said(analysis)) == 1


def test_the_user_has_the_last_word_on_the_oldest_age():
    table = counts(exact(0.2, 8))
    overruled = analyse(table, warning_with(analyse(table), "Age 8").remedy.settings)
    assert overruled.headline.estimate > 0.3
    assert "Age 8 is taken to include all older fish, as you set." in said(overruled)


def test_a_design_given_in_full_keeps_the_papers_reading_of_the_oldest_age_and_offers_the_other():
    table = counts(exact(0.2, 8))
    analysis = analyse(table, Settings(design=Design(1, None, 200, 5, (), 0.01)))
    mended = analyse(table, warning_with(analysis, "just stops there").remedy.settings)
    assert analysis.data.last_age == 200
    assert mended.headline.estimate == pytest.approx(0.2, abs=0.002)


def test_a_lowestoft_file_gets_one_statement_about_its_oldest_age():
    analysis = analyse(case("12c_cn.dat"))
    lines = [line for line in [*analysis.table.notes, *said(analysis)] if "age 7" in line.lower()]
    assert lines == ["Age 7 is taken to include all older fish."]
    assert analysis.headline.estimate == pytest.approx(0.5, abs=0.01)


def test_an_oldest_age_that_has_piled_up_in_the_pooled_years_is_a_plus_group():
    cut_off = dict.fromkeys(range(2011, 2019), exact(0.4, 8))
    piled = dict.fromkeys((2019, 2020), exact(0.4, 8) * [1, 1, 1, 1, 1, 1, 1, 1.6])
    table = by_year(cut_off | piled)
    assert [analyse(table, Settings(year, pooled_years=2)).data.sample.ending for year in (2018, 2020)] == [
        "stops",
        "plus",
    ]
