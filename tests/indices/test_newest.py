"""The newest year class."""

import numpy as np
import pytest

from fishidx_core import indices
from testbed import simulated


def test_the_newest_year_class_is_pulled_towards_history():
    random = np.random.default_rng(4)
    logs = np.append(random.normal(0, 0.5, 250), 1.0)
    values = np.exp(logs + random.normal(0, [[0.5], *[[0.05]] * 9], (10, 251)))
    values[0, -1], values[1:, -1] = np.exp(1.0), np.nan
    analysis = indices.analyse(simulated.index_frame(values, 1770))
    history, alone, both = np.log(indices.newest_year_class(analysis.series, analysis.settings).table["median"])
    # Two normal distributions of equal spread meet halfway.
    assert (history, alone, both) == pytest.approx((0, 1, 0.5), abs=0.12)


def test_the_units_of_the_indices_do_not_matter():
    values = np.random.default_rng(1).lognormal(0, 0.4, (3, 15))
    plain, rescaled = (
        indices.newest_year_class(analysis.series, analysis.settings).table.set_index("evidence")
        for analysis in (indices.analyse(simulated.index_frame(values * unit)) for unit in (1, [[1000], [1], [0.1]]))
    )
    np.testing.assert_allclose(rescaled, plain, rtol=1e-6)
