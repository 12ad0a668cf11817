"""The one comparison, with a toy method whose answers are worked by hand.

Its series is 2 to these powers, so each miss in logs is a whole number of doublings:

    year     2001  2002  2003  2004  2005  2006
    power       0     2     1     3     2     5
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fishidx_core.analysis import Compared
from fishidx_core.display.comparison import Measure
from fishidx_core.errors import InputError, require
from fishidx_core.statistics.comparison import clearly_better, leaders, ranking, validate
from fishidx_core.statistics.problem import Fit, Model, Problem

POWERS = dict(zip(range(2001, 2007), [0, 2, 1, 3, 2, 5], strict=True))
DOUBLING = math.log(2)


@dataclass(frozen=True, eq=False)
class Series(Problem):
    """The last three years are forecast. The simple rule, last year's value, misses by 2, 1 and 3."""

    powers: dict
    fitted: list = field(default_factory=list)

    @property
    def years(self):
        return list(self.powers)

    def cut_before(self, year):
        require(year > 2002, "One year is too few.")
        return replace(self, powers={own: power for own, power in self.powers.items() if own < year})

    def cases_to_forecast(self):
        return pd.DataFrame([(year, 2.0 ** self.powers[year]) for year in self.years[3:]], columns=["year", "observed"])

    def simple_forecasts(self, cases):
        return {"last year": np.full(len(cases), 2.0 ** self.powers[self.years[-1]])}


@dataclass
class Level(Fit):
    power: float
    nll: float
    parameters: int
    observations: int
    ranked_with: str

    def predict(self, cases):
        return np.tile(2.0 ** (self.power + np.array([0, -1, 1])), (len(cases), 1))


@dataclass(frozen=True)
class Rule(Model):
    key: str = ""
    of_powers: object = max
    nll: float = 10
    parameters: int = 1
    fewest_years: int = 1
    ranked_with: str = ""
    caution: str = ""
    name = "A rule"

    def fit(self, problem):
        years = problem.years
        problem.fitted.append((self.key, years[-1]))
        require(len(years) >= self.fewest_years, f"It needs {self.fewest_years} years.")
        power = self.of_powers(problem.powers.values())
        return Level(power, self.nll, self.parameters, len(years), self.ranked_with)


HIGHEST = Rule("highest")
"""It forecasts 2, 3 and 3, and so misses by 1, 1 and 2."""
LOWEST = Rule("lowest", min, nll=8.5, parameters=2)
"""It forecasts 0, and so misses by 3, 2 and 5."""
NEVER = Rule("never", fewest_years=9)


@dataclass(frozen=True)
class Settings:
    model: str | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Toy(Compared):
    problem: Series
    settings: Settings = Settings()
    candidates: tuple = (NEVER, HIGHEST)
    lead_model = LOWEST
    measure = Measure("the level", "values", "In logs.", "last year", "")
    headline = findings = comparison = picture = poll = None

    def answer(self, fit):
        """The fit's level, plus the number of years that the answer is about."""
        level = fit.power + len(self.problem.years)
        return level, level - 1, level + 1


def test_aicc_and_weights_by_hand():
    """20 + 2·6/4 = 23, and 17 + 4·6/3 = 25."""
    table = ranking(Series(POWERS), [HIGHEST, LOWEST, NEVER, Rule("many", parameters=5)])
    assert table[["AICc", "delta"]][:2].to_numpy().tolist() == [[23, 0], [25, 2]]
    assert table["akaike_weight"][:2].tolist() == pytest.approx([0.7311, 0.2689], abs=1e-4)
    assert table["AICc"][2:].isna().all()
    assert table.at["never", "note"] == "It needs 9 years."
    assert "5 parameters need at least 7" in table.at["many", "note"]


def test_fits_to_other_values_are_ranked_apart_and_one_alone_is_not_ranked():
    apart = Rule("a", nll=1, ranked_with="counts"), Rule("b", nll=3, ranked_with="counts"), Rule("c", ranked_with="kg")
    delta = ranking(Series(POWERS), [HIGHEST, LOWEST, *apart])["delta"]
    assert delta.tolist() == pytest.approx([0, 2, 0, 4, math.nan], nan_ok=True)


def test_forecast_error_skill_and_ranges_held_by_hand():
    """The sums of squared misses are 14, 6 and 38. A range is one doubling each way, and holds at its very end."""
    done = []
    found = validate(Series(POWERS), [HIGHEST, NEVER, LOWEST], done.append)
    assert found.scores.index.tolist() == ["last year", "highest", "lowest"]
    assert found.scores["forecast_error"].tolist() == pytest.approx(DOUBLING * np.sqrt([14 / 3, 6 / 3, 38 / 3]))
    assert found.scores["skill"].tolist() == pytest.approx([0, 8 / 14, -24 / 14])
    assert found.scores["ranges_held"].tolist() == pytest.approx([math.nan, 2 / 3, 0], nan_ok=True)
    own = found.forecasts.query("model == 'highest'")[["year", "observed", "predicted", "lower", "upper"]]
    assert own.to_numpy().tolist() == [[2004, 8, 4, 2, 8], [2005, 4, 8, 4, 16], [2006, 32, 8, 4, 16]]
    assert done == pytest.approx([1 / 3, 2 / 3, 1])


def test_all_are_scored_on_the_same_values_but_one_that_forecasts_few_is_left_out():
    late, later = Rule("late", fewest_years=4), Rule("later", fewest_years=5)
    assert validate(Series(POWERS), [HIGHEST, late]).scores.at["highest", "skill"] == pytest.approx(1 - 5 / 10)
    scores = validate(Series(POWERS), [HIGHEST, later]).scores
    assert scores["skill"].to_dict() == pytest.approx({"last year": 0, "highest": 8 / 14})


def test_a_year_with_many_values_counts_once():
    class Repeating(Series):
        def cases_to_forecast(self):
            return super().cases_to_forecast().iloc[[0, 1, 2, 2, 2]]

    assert validate(Repeating(POWERS), [HIGHEST]).scores.at["highest", "skill"] == pytest.approx(8 / 14)


def test_empty_cells_say_why():
    short, flat = dict(list(POWERS.items())[:3]), dict.fromkeys(POWERS, 1)
    rows = {row.key: row for row in Toy(Series(short)).compared.rows}
    assert (rows["lowest"].why_no_aicc, rows["lowest"].why_no_forecast) == ("too few values", "too few years")
    assert rows["never"].why_no_aicc == rows["never"].why_no_forecast == "can't be fitted"
    assert Toy(Series(flat)).compared.rows[0].why_no_forecast == "no simple rule to beat"


def test_the_lead_comes_first_then_the_best_forecasts_then_the_biased_and_the_unfitted():
    biased, poor = Rule("biased", caution="Too high."), Rule("poor", lambda powers: 1, nll=0)
    rows = Toy(Series(POWERS), candidates=(NEVER, biased, poor, HIGHEST)).compared.rows
    assert [row.key for row in rows] == ["lowest", "highest", "poor", "biased", "never"]
    row = rows[1]
    assert (row.estimate, row.lower, row.upper, row.delta) == (11, 10, 12, 20)
    assert (row.forecast_error, row.skill, row.held) == pytest.approx([DOUBLING * 2**0.5, 8 / 14, 2 / 3])


def test_a_click_shows_a_model_that_can_be_fitted_and_the_lead_stays_unnamed():
    toy = Toy(Series(POWERS))
    assert (toy.showing("highest"), toy.showing("lowest")) == (Settings("highest"), Settings())
    shown = [replace(toy, settings=Settings(key)).shown_model for key in ("highest", "never", "gone", None)]
    assert shown == [HIGHEST, LOWEST, LOWEST, LOWEST]
    assert (list(toy.fits), toy.unavailable) == (["lowest", "highest"], {"never": "It needs 9 years."})


def test_each_fit_and_each_refusal_is_made_once_and_only_when_wanted():
    toy = Toy(series := Series(POWERS))
    assert (toy.fit.power, series.fitted) == (0, [("lowest", 2006)])
    for one in (toy, replace(toy, settings=Settings("highest"))):
        assert one.compared.rows and one.retrospective().answers
        with pytest.raises(InputError, match="9 years"):
            series.fit(NEVER)
    assert len(series.fitted) == len(set(series.fitted)) == 5 + 5 + 1


def test_the_retrospective_by_hand():
    """The data can't end in 2001. With all of them, the highest power is 5."""
    answers = Toy(Series(POWERS), Settings("highest")).retrospective().answers
    assert [one.last_year for one in answers] == [2005, 2004, 2003, 2002]
    assert [one.estimate for one in answers] == [3 + 5, 3 + 4, 2 + 3, 2 + 2]
    assert [one.hindsight for one in answers] == [5 + 5, 5 + 4, 5 + 3, 5 + 2]
    longer = Toy(Series(dict.fromkeys(range(2000, 2020, 2), 1))).retrospective().answers
    assert [one.last_year for one in longer] == [2016, 2014, 2012, 2010, 2008]


def test_a_clear_lead_is_a_paired_t_test():
    rng = np.random.default_rng(1)
    calls = []
    for _ in range(100):
        shared = rng.gamma(2, size=8)
        one, other = pd.Series(shared + rng.normal(0, 0.2, 8)), pd.Series(shared + rng.normal(0.2, 0.2, 8))
        test = stats.ttest_rel(other, one)
        calls.append(clearly_better(one, other))
        assert calls[-1] == (test.pvalue < 0.05 and test.statistic > 0)
    assert 20 < sum(calls) < 80


def test_equal_models_are_seldom_told_apart():
    rng = np.random.default_rng(2)
    winners = sum(len(leaders(pd.DataFrame(rng.chisquare(3, (10, 2))))) == 1 for _ in range(200))
    assert winners <= 16


def test_a_lead_takes_three_years_and_the_t_of_their_degrees_of_freedom():
    """Leads of 1, 2 and 3 have t = 3.46: under 4.30, for two degrees of freedom, and over 3.18, for three."""
    assert not clearly_better([0, 0, 0], [1, 2, 3])
    losses = pd.DataFrame({"worse": [2, 2.1, 2], "better": [1, 1.1, 0.9]})
    assert leaders(losses) == ["better"]
    assert leaders(losses[:2]) == ["better", "worse"]
