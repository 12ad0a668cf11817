import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError
from fishidx_core.data import from_frame, read_file
from fishidx_core.errors import Missing
from fishidx_core.lengths import Settings, analyse
from fishidx_core.lengths.models import selection
from testbed import reference
from testbed.lengths import LengthFishery

EDGES, GROWTH = np.arange(20, 62, 2.0), Settings(linf=70, k=0.2)


def steady(z, year=2024, fish=1e5, **more):
    """Fish of one growth curve, fully caught from 24 on: those that are longer than L number (1 − L/L∞)^(Z/K)."""
    counts = -np.diff((1 - EDGES / 70) ** (z / 0.2)) * np.r_[0.05, 0.4, np.ones(len(EDGES) - 3)]
    counts[-1] = (1 - EDGES[-2] / 70) ** (z / 0.2)
    return pd.DataFrame({"year": year, "length": EDGES[1:] - 1, "width": 2, "count": fish * counts, **more})


def table_of(*frames):
    return from_frame("lengths", pd.concat(frames))


def published(sample):
    return read_file("lengths", reference.DATA / f"{sample}_lengths.csv")


@reference.needed
def test_the_curve_and_its_selection_are_those_of_tropfishr():
    for row in reference.expected("length_catch_curve").itertuples():
        settings = Settings(row.Linf, row.K, row.t0, first_length=row.first_mid, last_length=row.last_mid)
        result = analyse(published(row.sample), settings)
        found = result.comparison.iloc[0][["Z", "se", "sampling_lower", "sampling_upper"]].tolist()
        assert [*found, result.line.intercept] == pytest.approx(
            [row.Z, row.se, row.lower, row.upper, row.intercept], rel=1e-7
        )
        assert len(result.problem.chosen) == row.points
        if np.isnan(row.L50):
            assert selection(result.line) is None
            assert result.length_caught(0.5) == pytest.approx(24)
        else:
            caught = [result.length_caught(share) for share in (0.5, 0.75, 0.95)]
            assert caught == pytest.approx([row.L50, row.L75, row.L95], rel=1e-7)


@reference.needed
@pytest.mark.parametrize(
    ("sample", "growth", "usual"), [("goatfish", (23.1, 0.59), [13.5, 18.5]), ("hake", (130, 0.1), [27, 81])]
)
def test_the_points_the_usual_classes_and_the_mean_length(sample, growth, usual):
    result = analyse(published(sample), Settings(*growth))
    classes, points = result.classes, reference.expected("length_catch_curve_points").query("sample == @sample")
    points, kept = points[np.isfinite(points["log_rate"])], classes.with_points
    found = np.column_stack([classes.middles, classes.ages, classes.log_rates])[kept]
    assert found == pytest.approx(points[["mid_length", "age", "log_rate"]].to_numpy(), rel=1e-7)
    assert classes.middles[result.problem.chosen[[0, -1]]].tolist() == usual
    for row in reference.expected("mean_length_z").query("sample == @sample").itertuples():
        fit = analyse(published(sample), Settings(*growth, first_length=row.L_prime)).fits["mean-length"]
        assert fit.z == pytest.approx(row.Z, rel=1e-7)
        assert np.isnan(row.se_bootstrap) or fit.se == pytest.approx(row.se_bootstrap, rel=0.05)


@pytest.mark.parametrize("z", [0.5, 0.9])
def test_a_steady_stock_gives_back_its_death_rate(z):
    assert analyse(table_of(steady(z)), GROWTH).comparison["Z"].tolist() == pytest.approx([z, z], rel=0.02)


def test_on_fish_that_grow_unequally_the_error_is_small_and_the_range_holds():
    errors, held = [], []
    for fishery in map(LengthFishery, range(2000, 2080)):
        found = analyse(fishery.table(), Settings(fishery.linf, fishery.k)).headline
        errors.append(np.log(found.estimate / fishery.z))
        held.append(found.lower < fishery.z < found.upper)
    assert np.sqrt(np.mean(np.square(errors))) < 0.25
    assert np.mean(held) >= 0.9


def test_neither_the_unit_nor_empty_classes_nor_a_slip_in_typing_move_z():
    fishery = LengthFishery(1, fish=3000)
    fish, growth = fishery.measured().assign(count=1, width=0.1), Settings(fishery.linf, fishery.k)
    z = analyse(table_of(fish), growth).headline.estimate
    in_mm = fish.assign(length=10 * fish["length"], width=1)
    assert analyse(table_of(in_mm), Settings(10 * fishery.linf, fishery.k)).headline.estimate == pytest.approx(z)
    slip = fish[:1].assign(length=3000)
    assert analyse(table_of(fish, slip), growth).headline.estimate == pytest.approx(z, rel=0.01)
    empty = pd.DataFrame({"year": 2024, "length": [15, 17, 19], "width": 2, "count": 0})
    with_empty, without = (analyse(table_of(steady(0.7), *more), GROWTH).headline for more in ([empty], []))
    assert with_empty == without


def test_the_answer_is_of_the_last_years_and_each_year_has_its_own():
    rates = dict(zip(range(2015, 2025), [0.4] * 7 + [0.9] * 3, strict=True))
    result = analyse(table_of(*(steady(z, year) for year, z in rates.items())), GROWTH)
    assert (result.headline.estimate, result.headline.years) == (pytest.approx(0.9, rel=0.02), (2022, 2024))
    assert result.by_year().set_index("year")["Z"].to_dict() == pytest.approx(rates, rel=0.02)
    forecasts = result.validated().forecasts.query("model == 'length-converted'")
    misses = np.log(forecasts["predicted"] / forecasts["observed"]).abs().groupby(forecasts["year"]).max()
    assert misses[2021] < 0.02 < 1 < misses[2022]
    assert all(one.estimate < one.hindsight for one in result.retrospective().answers)


def test_one_sample_says_why_it_is_not_ranked_or_tested():
    compared = analyse(table_of(steady(0.5).drop(columns="year")), GROWTH).compared
    assert [(row.why_no_aicc, row.why_no_forecast) for row in compared.rows] == [
        ("no shared likelihood", "too few years")
    ] * 2
    assert "several years" in compared.caption


def test_gears_are_never_added_up():
    table = table_of(steady(0.5, source="trawl"), steady(0.9, fish=5e4, source="traps"))
    result = analyse(table, GROWTH)
    assert result.headline.estimate == pytest.approx(0.5, rel=0.02)
    assert any("leaves out “traps”" in note for note in result.findings.notes)
    assert analyse(table, Settings(70, 0.2, source="traps")).headline.estimate == pytest.approx(0.9, rel=0.02)


def test_z_moves_with_the_classes_and_with_linf_as_a_fresh_fit_has_it():
    fishery = LengthFishery(2)
    table = fishery.table()
    result = analyse(table, Settings(fishery.linf, fishery.k))
    for (first, last), z in result.by_classes().stack().dropna().items():
        assert (
            analyse(table, Settings(fishery.linf, fishery.k, first_length=first, last_length=last)).headline.estimate
            == z
        )
    for row in result.by_linf().itertuples():
        assert analyse(table, Settings(row.Linf, fishery.k)).headline.estimate == row.Z


def test_a_rising_limb_is_refused():
    with pytest.raises(InputError, match="rise from 21 to 25"):
        analyse(table_of(steady(0.5)), Settings(70, 0.2, first_length=21, last_length=25))
    with pytest.raises(InputError, match="must fall with length"):
        analyse(table_of(steady(0.5).assign(count=np.arange(20) ** 3)), GROWTH)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (Settings(), "FishBase"),
        (Settings(linf=70), "Give K"),
        (Settings(k=0.2), "Give L∞"),
        (Settings(700, 0.2), "their unit"),
        (Settings(7, 0.2), "their unit"),
    ],
)
def test_growth_is_asked_for_and_never_guessed(settings, message):
    with pytest.raises(Missing, match=message):
        analyse(table_of(steady(0.5)), settings)


def test_classes_before_the_peak_get_a_remedy():
    table = table_of(steady(0.9))
    assert not analyse(table, GROWTH).findings.warnings
    warning = analyse(table, Settings(70, 0.2, first_length=21)).findings.warnings[0]
    assert "under-caught" in warning.text
    assert warning.remedy.settings == GROWTH


def test_the_range_is_the_allowance_where_sampling_errs_little_and_avoidance_lowers_z():
    result = analyse(table_of(steady(0.8)), GROWTH)
    found = result.headline
    assert [found.lower, found.upper] == pytest.approx(found.estimate * np.exp([-1.96 * 0.3, 1.96 * 0.3]), rel=1e-3)
    assumed = analyse(result.table, result.assuming({"big_fish": "yes"}))
    assert assumed.headline.estimate == pytest.approx(0.75 * found.estimate)
