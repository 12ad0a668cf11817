"""What a user gets with the defaults, against known truth."""

import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fishidx_core import InputError
from fishidx_core.catch_curve import Design, Settings, analyse, classic_estimates
from fishidx_core.catch_curve.findings import findings
from fishidx_core.catch_curve.headline import widened
from fishidx_core.catch_curve.oldest import prepared
from fishidx_core.catch_curve.peak import peak_age
from fishidx_core.catch_curve.random_classes import USUAL_SD, USUAL_SD_WEIGHT, integrated, random_classes
from fishidx_core.catch_curve.sample import AgeSample, pick_sample, series
from fishidx_core.data import sample, simulated_truth, with_plus_group
from fishidx_core.data.truth import adult_mortality
from testbed import reference
from testbed.fishery import Fishery
from tests.catch_curve.samples import case, counts, exact, said, warning_with


def poisson_lognormal(count, log_mean, sd):
    def density(u):
        return math.exp(count * (log_mean + u) - math.exp(log_mean + u) - math.lgamma(count + 1) - (u / sd) ** 2 / 2)

    return math.log(integrate.quad(density, -8 * sd, 8 * sd, points=[-1, 0, 1])[0] / (sd * math.sqrt(2 * math.pi)))


def test_the_quadrature_matches_plain_integration():
    fish, line = np.array([0.0, 0, 3, 40, 200]), np.array([-4.0, 3, 2, 3, 5.5])
    ours = integrated(fish, line, 0.7)[0] + stats.poisson.logpmf(fish, fish)
    assert ours == pytest.approx([poisson_lognormal(*pair, 0.7) for pair in zip(fish, line, strict=True)], abs=1e-4)


@pytest.mark.parametrize("ending", ["complete", "plus", "stops"])
def test_the_line_is_the_best_that_a_general_optimiser_finds(ending):
    fish = [90, 35, 60, 12, 14, 9]
    line = random_classes(AgeSample(np.array(fish, float), ending=ending), 0)
    fish = np.array(fish + [0] * 6 * (ending == "complete"))
    u = np.linspace(-6, 6, 601)[:, None]

    def penalised(values):
        level, z, sd = values
        means = np.exp(level - z * np.arange(len(fish)))
        means[-1] /= 1 - math.exp(-z) if ending == "plus" else 1
        mass = stats.poisson.pmf(fish, means * np.exp(sd * u)) * np.exp(-(u**2) / 2)
        return USUAL_SD_WEIGHT * (math.log(sd) + (USUAL_SD / sd) ** 2 / 2) - np.log(mass.sum(axis=0)).sum()

    best = optimize.minimize(penalised, [4, 0.5, 0.5], bounds=[(0, 9), (0.1, 2), (0.1, 2)]).x
    assert [line.level, line.slope, line.sd] == pytest.approx(best, abs=2e-3)


def test_the_headline_is_unbiased_on_a_fishery_that_it_does_not_match():
    found = []
    for seed in range(30):
        stock = Fishery(seed, domed=False, f_change=1)
        line = random_classes(prepared(series(stock.age_samples()), Settings()))
        found.append(np.array(widened((line.z, *line.z_interval), Settings.allowance)) / stock.true_z((2020, 2024)))
    z, lower, upper = np.transpose(found)
    assert abs(np.log(z).mean()) < 0.07
    assert np.sqrt(np.mean(np.log(z) ** 2)) <= 0.21
    assert np.mean((lower < 1) & (upper > 1)) >= 0.9
    assert np.median(upper - lower) < 1


def test_the_sample_stocks_truth_lies_in_both_ranges():
    analysis = analyse(sample("simulated_ages"))
    headline, truth = analysis.headline, adult_mortality(simulated_truth())[2024]
    assert headline.lower < headline.sampling[0] < truth < headline.sampling[1] < headline.upper
    assert headline.estimate == pytest.approx(truth, rel=0.1)
    assert headline.years == (2024, 2024)
    assert findings(analysis).warnings == ()


def test_the_allowance_adds_to_the_sampling_error_in_logs():
    plain, wide = (analyse(counts(exact(0.5, 5)), Settings(allowance=a)).headline for a in (0, 0.3))
    assert (plain.lower, plain.upper) == plain.sampling == wide.sampling
    reach = math.hypot(math.log(plain.upper / plain.estimate), 1.96 * 0.3)
    assert wide.upper == pytest.approx(plain.estimate * math.exp(reach), rel=1e-4)


def test_no_line_runs_through_the_rising_limb():
    analysis = analyse(case("02_rising_limb.csv"))
    assert (analysis.data.youngest_age, analysis.data.anomalies, analysis.random_classes.first_age) == (5, (), 6)
    assert [analysis.headline.estimate, analysis.averaged_z[0]] == pytest.approx([0.8, 0.8], rel=0.15)


def test_a_design_that_takes_in_the_rising_limb_is_warned_of_and_can_be_mended():
    table = case("02_rising_limb.csv")
    analysis = analyse(table, Settings(design=Design(1, None, 200, 10, (5,), 0.01)))
    mended = warning_with(analysis, "far too low").remedy.settings
    assert analysis.headline.estimate < 0.3 < 0.6 < analyse(table, mended).headline.estimate


def test_a_short_lived_stock_keeps_its_four_ages():
    analysis = analyse(case("11_short_lived.csv"))
    assert analysis.data.labels == ["1", "2", "3", "4+"]
    assert analysis.headline.lower < math.log(1500.2 / 350.1) < analysis.headline.upper


def test_three_ages_of_rates_are_refused_with_the_reason():
    with pytest.raises(InputError, match="four or more ages"):
        analyse(counts([0.6, 0.3, 0.1]))


def test_numbers_that_rise_give_no_death_rate():
    analysis = analyse(counts([100, 200, 300, 400, 500, 600]), Settings(oldest_age="stops"))
    assert analysis.headline.sentence.startswith("No death rate")
    assert "don't fall with age" in findings(analysis).warnings[0].text


def test_a_few_ragged_ages_say_that_they_cannot_tell():
    analysis = analyse(counts([50, 400, 60, 300, 90]), Settings(oldest_age="stops"))
    assert "can hardly tell" in analysis.headline.sentence


def test_a_strong_year_class_late_in_a_long_life_is_not_the_peak():
    ages = np.arange(60)
    fish = 100 * np.exp(-0.06 * ages) / (1 + np.exp(6 - ages)) * np.where(ages == 22, 4, 1)
    assert fish.argmax() == 22
    assert 8 <= peak_age(AgeSample(fish)) <= 13


@reference.needed
@pytest.mark.parametrize(("year", "least", "most"), [(1986, 0.047, 0.060), (2004, 0.083, 0.162)])
def test_quillback_defaults_agree_with_the_paper(year, least, most):
    headline = analyse(reference.quillback(), Settings(year)).headline
    assert headline.lower < (least + most) / 2 < headline.upper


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


def test_chapman_robson_keeps_old_fish_across_a_gap_and_says_when_chosen_ages_leave_them_out():
    fish = exact(0.2, 40)
    fish[14:16] = 0, fish[14] + fish[15]
    ages = pick_sample(counts(fish))
    assert classic_estimates(ages)["Z"].iloc[-1] == pytest.approx(0.2, abs=0.002)
    short = classic_estimates(ages, (1, 8)).iloc[-1]
    assert short["Z"] > 0.3
    assert "too high" in short["note"]


def test_fish_aged_by_length_class_give_the_true_z():
    analysis = analyse(case("07_length_stratified.csv"))
    assert analysis.headline.estimate == pytest.approx(0.5, rel=0.1)
    assert analysis.data.fish == pytest.approx(analysis.table.frame["effective_n"].iloc[0])


def test_sources_that_disagree_are_not_added_up_in_silence():
    table = case("08_two_species.csv")
    analysis = analyse(table)
    assert sorted(analysis.z_by_source.values()) == pytest.approx([0.2, 1.0], rel=0.1)
    assert analyse(table, findings(analysis).warnings[0].remedy.settings).z_by_source == {}


@pytest.mark.parametrize(
    "settings",
    [Settings(allowance=math.nan), Settings(pooled_years=0), Settings(lead="best"), Settings(oldest_age="no")],
    ids=range(4),
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError, match=r"must lie|is not one of"):
        analyse(counts(exact(0.5, 6)), settings)
