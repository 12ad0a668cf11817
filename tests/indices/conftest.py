import numpy as np
import pytest

from testbed import simulated
from tests.indices.helpers import along_cohorts, study_of, surveys_at_age


@pytest.fixture(scope="package")
def table():
    return simulated.indices(np.random.default_rng(1))[0]


@pytest.fixture(scope="package")
def tables():
    random = np.random.default_rng(1)
    at_age = along_cohorts(random.normal(0, 0.7, 11), 9, 3) + random.normal(0, 0.2, (2, 9, 3))
    return {"year": simulated.indices(random, [0.1, 0.2, 0.4], years=8)[0], "year class": surveys_at_age(at_age)}


@pytest.fixture(scope="package")
def studies(tables):
    return {axis: study_of(table, draws=320, by_year_class=axis != "year") for axis, table in tables.items()}
