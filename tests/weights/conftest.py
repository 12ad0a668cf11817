import numpy as np
import pytest

from fishidx_core import weights
from testbed import simulated
from testbed.fishery import Fishery


@pytest.fixture(scope="package")
def analysis():
    fishery = Fishery(1, years=18, z=0.4, plus_group=False)
    return weights.analyse(fishery.catch_weights(), fishery.survey_weights())


@pytest.fixture(scope="package")
def stock():
    """Catch and survey weights that follow Model 8."""
    return simulated.weights(np.random.default_rng(1))[:2]


@pytest.fixture(scope="package")
def fisheries():
    """Analyses of growth that no rule matches, each with the weights that the next year brought."""
    stocks = [Fishery(seed, years=20) for seed in range(24)]
    return [(weights.analyse(stock.catch_weights()), stock.next_weights()) for stock in stocks]
