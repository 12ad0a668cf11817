import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve import Design, Settings
from fishidx_core.data import sample
from testbed import reference


@pytest.fixture(scope="session")
def analysis():
    return catch_curve.analyse(sample("simulated_ages"), Settings(2016, design=Design(1, None, 200, 8, (4, 8), 0.01)))


@pytest.fixture(scope="session")
def quillback_2004():
    return catch_curve.analyse(reference.quillback(), reference.QUILLBACK_2004)
