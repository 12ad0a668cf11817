import pytest

from fishidx_core import weights
from testbed.fishery import Fishery


@pytest.fixture(scope="package")
def fishery():
    return Fishery(1, years=18, z=0.4, plus_group=False)


@pytest.fixture(scope="package")
def analysis(fishery):
    return weights.analyse(fishery.catch_weights(), fishery.survey_weights())
