"""The answer that the page leads with, and the warnings beside it."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, indices
from fishidx_core.data import from_frame, read_contents, sample
from fishidx_core.indices import Settings
from fishidx_core.indices.change import change_in, contrast
from fishidx_core.indices.findings import findings_of
from fishidx_core.indices.fitting import centre
from fishidx_core.indices.multiplicative import fit_multiplicative, multiplicative_trend
from testbed import reference, simulated
from tests.indices.helpers import along_cohorts, case, series_from, surveys_at_age


def warnings_of(analysis):
    return [caution.text for caution in findings_of(analysis).warnings]


@pytest.fixture(scope="module")
def halving():
    sizes = [16, 16, 16, 8, 8, 4, 4, 4, 2, 2, 2]
    values = np.outer([1, 5, 9], sizes) * np.random.default_rng(3).lognormal(0, 0.002, (3, 11))
    return simulated.index_frame(values, cv=0.01)


def test_the_recent_change_and_the_long_view(halving):
    analysis = indices.analyse(halving)
    headline = analysis.headline
    assert (analysis.method, headline.years) == ("random-walk", (2008, 2010))
    assert headline.sentence.startswith("In 2008–2010 the stock was about 50% smaller than in 2005–2007")
    assert headline.sentence.endswith("The chance of a fall is over 99%.")
    assert headline.estimate == pytest.approx(analysis.trend.recent_change(3)[2])
    assert findings_of(analysis).aside.startswith("Long view: 87% smaller than in 2000–2002. ICES two-over-three: 0.60")


def test_the_allowance_is_that_of_a_wandering_catchability(halving):
    headline = indices.analyse(halving).headline
    assert headline.sampling == pytest.approx((0.5, 0.5), abs=0.01)
    # The steps between the two periods count by 1/3, 2/3, 1, 2/3 and 1/3.
    assert np.log(headline.upper / headline.lower) == pytest.approx(2 * 1.96 * 0.07 * np.sqrt(19 / 9), rel=0.05)
    assert indices.analyse(halving, None, Settings("random-walk")).headline.sampling is None


def test_the_user_chooses_the_years_compared(halving):
    headline = indices.analyse(halving, None, Settings(compared=((2000, 2001), (2003, 2004)))).headline
    assert headline.sentence.startswith("In 2003–2004 the stock was about 50% smaller than in 2000–2001")
    with pytest.raises(InputError, match="no value in 1990–1991"):
        indices.analyse(halving, None, Settings(compared=((1990, 1991), (2003, 2004))))
    with pytest.raises(InputError, match="ends before"):
        indices.analyse(halving, None, Settings(compared=((2000, 2005), (2003, 2008))))


@pytest.mark.parametrize("cv", [0.2, 0.4])
def test_a_flat_stock_stays_flat_but_under_the_papers_growth_rate_form(cv):
    methods = [Settings(method, errors="lognormal") for method in ("multiplicative", "growth-rate", "level")]
    methods += [Settings("random-walk"), Settings("growth-rate")]
    ends = []
    for seed in range(7):
        values = np.random.default_rng(seed).lognormal(0, np.sqrt(np.log1p(cv**2)), (5, 30))
        series = series_from(values, cv)
        ends.append([np.divide(*centre(series, settings).estimate[[-1, 0]]) for settings in methods])
    *sound, papers = np.median(ends, axis=0)
    assert sound == pytest.approx([1] * 4, abs=0.25)
    assert papers < 0.3


def test_the_papers_form_warns_with_the_size_of_its_drift():
    table = simulated.index_frame(np.random.default_rng(1).lognormal(0, 0.2, (4, 30)), cv=0.2)
    papers = indices.analyse(table, None, Settings("growth-rate", draws=1600))
    caution = findings_of(papers).warnings[0]
    sound = indices.analyse(table, None, caution.remedy.settings)
    assert sound.trend.estimate[-1] == pytest.approx(1, abs=0.25)
    stated = float(caution.text.split("it ends ")[1].split("% smaller")[0])
    assert stated == pytest.approx(100 * (1 - papers.trend.estimate[-1] / sound.trend.estimate[-1]), abs=3)
    assert not any("drifts down" in text for text in warnings_of(sound))


@reference.needed
def test_the_two_over_three_ratio_matches_ices():
    plaice = pd.read_csv(reference.DATA / "channel_plaice_index.csv", index_col="year")["index"]
    for row in reference.expected("index_ratio").itertuples():
        found = indices.two_over_three(plaice.loc[: row.last_year].drop(row.year_removed, errors="ignore"), 0.2)
        ours = found.recent_mean, found.earlier_mean, found.ratio, found.trigger, found.safeguard
        assert ours == pytest.approx((row.recent_mean, row.earlier_mean, row.ratio, row.trigger, row.safeguard), 1e-7)
        assert bool(found.note) if row.year_removed > 0 else found.capped == pytest.approx(row.capped_20_percent, 1e-7)
    whole = indices.two_over_three(plaice, 0.2)
    assert np.log(whole.upper / whole.ratio) / 1.96 == pytest.approx(0.1875, abs=1e-4)


def test_the_ratio_counts_zeros_and_refuses_an_empty_window():
    analysis = indices.analyse(simulated.index_frame(np.array([[5.0, 4, 0, 8, 6, 2]]), cv=0.2))
    assert analysis.ratio.ratio == pytest.approx(1)
    assert any("Zeros are left out" in text for text in warnings_of(analysis))
    with pytest.raises(InputError, match="2006–2008 has no values"):
        indices.two_over_three(pd.Series([1.0, 2, 3], [2000, 2009, 2010]))
    with pytest.raises(InputError, match="all zeros"):
        indices.two_over_three(pd.Series([0.0, 2, 3], [2008, 2009, 2010]))


def test_case_10a_matches_a_cv_file_by_position():
    analysis = indices.analyse(case("10a_cpue"), case("10a_se", "cvs"))
    np.testing.assert_allclose(analysis.series.cvs, [[0.2] * 5, [0.3] * 5])
    assert "matched by position: “Joint_early” for “LL_early”" in analysis.notes[0]


@pytest.mark.parametrize(
    ("header", "south", "north"),
    [("b,a", 0.1, 0.4), ("NORTH,south", 0.4, 0.1), ("South,Other", 0.1, 0.4), ("North,Other", 0.2, 0.1)],
)
def test_cv_columns_go_by_name_and_then_by_the_files_own_order(header, south, north):
    values = "year,South,North\n" + "".join(f"{2000 + year},{10 + year},{30 - year}\n" for year in range(5))
    cvs = f"year,{header}\n" + "".join(f"{2000 + year},0.1,0.4\n" for year in range(5))
    tables = (read_contents(kind, [("file.csv", text.encode())]) for kind, text in (("indices", values), ("cvs", cvs)))
    series = indices.analyse(*tables).series
    assert dict(zip(series.names, series.cvs[:, 0], strict=True)) == {"South": south, "North": north}


def test_case_10b_a_single_index():
    analysis = indices.analyse(case("10b_single_index"))
    assert analysis.headline.sentence.startswith("In 2018–2020 the stock was about 50% larger than in 2015–2017")
    assert analysis.ratio.ratio == pytest.approx(150 / (350 / 3))
    assert analysis.combined["estimate"].between(90, 160).all()
    assert 1 < indices.analyse(analysis.table, None, Settings(smoothed_change=True)).headline.estimate < 1.4


def test_case_13_is_of_year_classes():
    analysis = indices.analyse(case("13_rct3"))
    assert analysis.headline.sentence.startswith("The year classes of 2018–2020 were about 3.")
    assert (analysis.method, analysis.ratio) == ("multiplicative", None)


def test_case_14_rests_on_one_value():
    table = case("14_one_age0_value")
    caution = findings_of(indices.analyse(table)).warnings[0]
    assert caution.text.startswith("This fall rests on one value")
    assert "0 for year class 2020" in caution.text
    mended = indices.analyse(table, None, caution.remedy.settings)
    assert mended.headline.lower < 1 < mended.headline.upper
    assert not any("one value" in text for text in warnings_of(mended))


def test_indices_that_err_together_get_a_warning():
    random = np.random.default_rng(2)
    values = np.exp(np.cumsum(random.normal(0, 0.15, 30))) * random.lognormal(0, 0.15, (8, 30))
    values[:2] *= random.lognormal(0, 0.4, 30)
    assert "I0 with I1" in warnings_of(indices.analyse(simulated.index_frame(values)))[-1]


def test_the_samples_creeping_catch_rate_is_named():
    (caution,) = findings_of(indices.analyse(sample("simulated_indices"))).warnings
    assert caution.remedy.settings.left_out == ("Trawler catch rate",)


def test_each_surveys_three_youngest_ages_are_the_default():
    frame = surveys_at_age(np.random.default_rng(1).normal(0, 0.3, (2, 12, 6))).frame
    frame.loc[(frame["index"] == "S1") & (frame["age"] == 1), "value"] = 0
    table = from_frame("indices", frame)
    assert indices.analyse(table).series.names == ["S0 1", "S0 2", "S0 3", "S1 2", "S1 3", "S1 4"]
    assert len(indices.analyse(table, None, Settings("multiplicative")).series.names) == 11
    assert indices.analyse(table, None, Settings(ages=(5, 6), left_out=("S0",))).series.names == ["S1 5", "S1 6"]


def test_the_range_allows_for_a_surveys_good_and_bad_years():
    random = np.random.default_rng(1)
    analysis = indices.analyse(surveys_at_age(np.zeros((2, 20, 3))), None, Settings("multiplicative"))
    cells, periods, changes = analysis.series.present, analysis.change.periods, []
    for _ in range(60):
        errors = random.normal(0, 0.4, (2, 20, 1)) + random.normal(0, 0.1, (2, 20, 3))
        logs = np.full(cells.shape, np.nan)
        logs[cells] = errors.transpose(0, 2, 1).ravel()
        changes.append(
            (series := replace(analysis.series, logs=logs), fit_multiplicative(series, Settings()).log_sizes)
        )
    true_spread = np.std([sizes @ contrast(series.years, periods) for series, sizes in changes])

    def spread(together):
        trends = (multiplicative_trend(series, Settings(ages_err_together=together)) for series, _ in changes[:4])
        return np.mean([np.log(change_in(trend, periods).draws).std() for trend in trends])

    assert spread(False) < 0.8 * true_spread
    assert spread(True) == pytest.approx(true_spread, rel=0.25)


def test_pulling_in_the_least_seen_year_classes_brings_them_nearer_the_truth():
    misses = {True: [], False: []}
    for seed in range(5):
        random = np.random.default_rng(seed)
        sizes = random.normal(0, 0.5, 22)
        table = surveys_at_age(along_cohorts(sizes, 20, 3) + random.normal(0, 0.6, (1, 20, 3)))
        for shrunk, own in misses.items():
            own.append((np.log(indices.analyse(table, None, Settings(shrunk=shrunk)).trend.estimate) - sizes).std())
    assert np.mean(misses[True]) < 0.9 * np.mean(misses[False])


def test_added_numbers_are_named_and_weights_turn_them_into_biomass():
    numbers = np.tile([100.0, 10], (2, 8, 1))
    numbers[:, 5:, 0] = 540
    table, settings = surveys_at_age(np.log(numbers)), Settings(by_year_class=False, default_cv=0.01)
    counted = indices.analyse(table, None, settings)
    assert "number of fish, all ages added, was about 5.0 times as large" in counted.headline.sentence
    assert "Give weights at age" in warnings_of(counted)[0]
    weights = simulated.weight_table(np.tile([0.1, 10], (7, 1)), first_age=1)
    weighed = indices.analyse(table, None, settings, weights=weights)
    assert "weight of fish, all ages added, was about 40% larger" in weighed.headline.sentence
    assert any("Weights are missing in 2007" in note for note in weighed.notes)
    with pytest.raises(InputError, match="share no year and age"):
        indices.analyse(table, None, settings, weights=simulated.weight_table(np.ones((3, 2)), 1950))
