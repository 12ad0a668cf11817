import math

import numpy as np
import pytest
from scipy import integrate, optimize, signal, stats

from fishidx_core.catch_curve.models.random_classes import USUAL_SD, USUAL_SD_WEIGHT, integrated, random_classes
from fishidx_core.catch_curve.sample import AgeSample, pooled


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


def many_fish(log_sizes, z=0.3, **more):
    """So many that counting adds no error, and the line is a plain regression of the logs."""
    return AgeSample(1e5 * np.exp(log_sizes - z * np.arange(len(log_sizes))), ending="stops", **more)


def test_with_many_fish_the_slope_and_its_error_are_a_regressions():
    sample = many_fish(np.random.default_rng(1).normal(0, 0.4, 8))
    line, ages = random_classes(sample, 0), np.arange(8)
    assert line.slope == pytest.approx(-stats.linregress(ages, np.log(sample.amounts)).slope, abs=1e-3)
    assert line.slope_se == pytest.approx(line.sd / math.sqrt(8 * ages.var()), rel=2e-3)


def test_z_and_its_range_are_quantiles_of_a_widened_t_that_is_cut_off_at_zero():
    line = random_classes(many_fish(np.array([0, 0.9, -0.6, 0.7, -0.2]), z=0.1), 0)
    five_ages = stats.t(4, line.slope, line.slope_se * math.sqrt(6 / 4))
    in_runs = stats.t(4, line.slope, math.sqrt((line.slope_se**2 + line.shared_variance) * 6 / 4))
    assert five_ages.cdf(0) > 0.1
    assert five_ages.sf(line.z) / five_ages.sf(0) == pytest.approx(0.5)
    assert in_runs.sf(line.z_interval) / in_runs.sf(0) == pytest.approx([0.975, 0.025])


def variance_of_slope(years, ages):
    """By simulation: of the mean log numbers at age over some years, where year classes of SD 1 come in runs."""
    shocks = np.random.default_rng(1).normal(0, math.sqrt(1 - 0.37**2), (40_000, 20 + years + ages))
    sizes = signal.lfilter([1], [1, -0.37], shocks)[:, ::-1]
    logs = np.mean([sizes[:, year : year + ages] for year in range(years)], axis=0)
    return np.polyfit(np.arange(ages), logs.T, 1)[0].var()


def test_the_slopes_variance_is_that_of_year_classes_in_runs():
    line = random_classes(many_fish(np.random.default_rng(1).normal(0, 0.4, 8)), 0)
    assert line.slope_se**2 + line.shared_variance == pytest.approx(line.sd**2 * variance_of_slope(1, 8), rel=0.02)


def test_pooled_years_keep_the_variance_of_the_year_classes_that_they_share():
    sizes = np.random.default_rng(1).normal(0, 0.7, 12)
    years = [many_fish(sizes[4 - year : 12 - year], year=2000 + year) for year in range(5)]
    variance_of_sizes = np.mean([random_classes(one, 0).sd ** 2 for one in years])
    line = random_classes(pooled(years, 5), 0)
    assert line.shared_variance == pytest.approx(variance_of_sizes * variance_of_slope(5, 8), rel=0.02)


def test_the_fish_expected_past_the_last_age_are_the_sum_of_lognormal_means():
    line = random_classes(many_fish(np.random.default_rng(1).normal(0, 0.7, 8)), 0)
    older = stats.lognorm(line.sd, scale=np.exp(line.level - line.slope * np.arange(8, 200)))
    assert line.expected_older == pytest.approx(older.mean().sum())
