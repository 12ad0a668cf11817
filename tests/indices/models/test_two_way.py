"""A table as a year effect plus an index effect."""

import numpy as np
import pytest
from statsmodels.api import OLS

from fishidx_core.indices.models.two_way import error_variances, least_squares, leverages


def test_the_leverages_are_those_of_statsmodels():
    weights = np.random.default_rng(1).uniform(0.2, 3, (4, 7))
    weights[0, :2], weights[3, 5] = 0, 0
    index, year = np.nonzero(weights)
    design = np.hstack([np.eye(4)[index, 1:], np.eye(7)[year]]) * np.sqrt(weights[index, year])[:, None]
    wanted = OLS(np.arange(len(index)), design).fit().get_influence().hat_matrix_diag
    assert leverages(weights)[index, year] == pytest.approx(wanted)


def test_the_error_variances_are_the_true_ones():
    sd = np.array([0.2, 0.3, 0.3, 0.5])
    errors = np.random.default_rng(1).normal(0, sd[:, None], (4, 5000))
    weights = np.ones_like(errors) / sd[:, None] ** 2
    years, indices = least_squares(errors[None], weights[None])
    of_indices, of_years = error_variances(errors - years - indices.T, weights)
    assert of_indices == pytest.approx(sd**2, rel=0.06)
    assert of_years == pytest.approx(years.var(), rel=0.06)
