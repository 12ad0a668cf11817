"""The sparse normal equations, against the dense inverse."""

import numpy as np
import pytest
from scipy.sparse import csr_array

from fishidx_core.year_class.models.sparse_normal import BLOCK, NormalEquations, Unknowns


@pytest.mark.parametrize("size", [5, BLOCK, 3 * BLOCK + 7])
@pytest.mark.parametrize("shuffled", [False, True])
def test_leverages_and_covariances_are_those_of_the_dense_inverse(size, shuffled):
    random = np.random.default_rng(size)
    dense = np.vstack([np.eye(size), np.zeros((2 * size, size))])
    for row, near in zip(dense[size:], random.integers(0, size, 2 * size), strict=True):
        row[[near, (near + random.integers(1, 9)) % size, size - 1]] = random.normal(size=3)
    weights, order = random.uniform(0.1, 9, len(dense)), random.permutation(size) if shuffled else np.arange(size)
    equations, inverse = NormalEquations(csr_array(dense), weights, order), np.linalg.inv(dense.T * weights @ dense)
    assert equations.leverages == pytest.approx(np.diag(dense @ inverse @ dense.T) * weights)
    np.testing.assert_allclose(equations.covariance(csr_array(dense)), dense @ inverse @ dense.T, atol=1e-10)


@pytest.mark.parametrize(("shape", "longer"), [((60, 4), 0), ((4, 60), 1)])
def test_unknowns_are_taken_along_the_longer_side_of_their_grid(shape, longer):
    unknowns = Unknowns()
    grid = unknowns.add(np.ones(shape, bool), *np.indices(shape))
    pairs = [(grid[1:], grid[:-1]), (grid[:, 1:], grid[:, :-1])]
    steps = np.vstack([(unknowns.pick(one) - unknowns.pick(other)).toarray() for one, other in pairs])
    assert (np.diff(unknowns.places[unknowns.best_order(csr_array(steps)), longer]) >= 0).all()
