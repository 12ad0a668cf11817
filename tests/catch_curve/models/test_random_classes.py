import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from fishidx_core.catch_curve.models.random_classes import USUAL_SD, USUAL_SD_WEIGHT, integrated, random_classes
from fishidx_core.catch_curve.prepare.sample import AgeSample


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
