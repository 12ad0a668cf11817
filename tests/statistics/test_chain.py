"""The chain's solver against the same least squares as one dense matrix."""

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.statistics.chain import NormalEquations, Rows, gradient, linear_rows


def dense(rows, slopes, unknowns):
    matrix = np.zeros((len(slopes), unknowns))
    np.add.at(matrix, (np.arange(len(slopes))[:, None], rows.columns), slopes)
    return matrix


@pytest.mark.parametrize(("years", "width", "touched"), [(2, 1, 2), (7, 5, 3), (4, 9, 18), (30, 3, 2)])
def test_steps_variances_and_gradients_are_those_of_a_dense_solve(years, width, touched):
    random, count = np.random.default_rng(years), years * width
    first = width * random.integers(years - 1, size=(4 * count, 1))
    columns = first + random.random((len(first), 2 * width)).argsort()[:, :touched]
    rows, slopes, weights = Rows(columns, None, width), random.normal(size=columns.shape), random.random(len(first))
    ridge = linear_rows(width, (0.5, np.arange(count)))
    normal = NormalEquations(years, [(rows, slopes, weights), (ridge, ridge.at(np.zeros(count))[1], np.ones(count))])
    design = dense(rows, slopes, count)
    covariance, pull = np.linalg.inv(design.T * weights @ design + np.eye(count) / 4), random.normal(size=(count, 2))
    np.testing.assert_allclose(normal.solve(pull), covariance @ pull)
    np.testing.assert_allclose(normal.solve(pull[:, 0]), covariance @ pull[:, 0])
    np.testing.assert_allclose(normal.variances(rows, slopes), np.diag(design @ covariance @ design.T))
    np.testing.assert_allclose(gradient(rows, slopes, weights, count), weights @ design)


def test_an_unknown_that_nothing_fixes_is_refused():
    only_first = linear_rows(2, (1, np.array([0, 2, 4])))
    with pytest.raises(InputError, match="undetermined"):
        NormalEquations(3, [(only_first, np.ones((3, 1)), np.ones(3))])
