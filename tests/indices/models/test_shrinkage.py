"""Pulling in poorly measured year classes."""

import numpy as np
import pytest
from scipy import linalg, signal

from fishidx_core.indices.models.multiplicative import shrunk


def test_on_a_long_series_the_sizes_and_their_spread_are_the_posterior_under_the_true_prior():
    random, count, sd, correlation = np.random.default_rng(1), 1200, 0.6, 0.5
    truth = signal.lfilter([sd * np.sqrt(1 - correlation**2)], [1, -correlation], random.standard_normal(count))
    error_sd = np.resize([0.1, 0.8, 0.4], count)
    sizes = truth + random.normal(0, error_sd)
    sizes -= sizes.mean()
    draws = sizes + random.normal(0, error_sd, (100, count))
    pulled, pulled_draws = shrunk(np.arange(count), sizes, error_sd**2, draws, seed=1)

    prior = sd**2 * linalg.toeplitz(correlation ** np.arange(count))
    posterior = np.linalg.inv(np.linalg.inv(prior) + np.diag(error_sd**-2))
    assert (pulled - posterior @ (sizes / error_sd**2)).std() < 0.02
    spread = ((pulled_draws - pulled) ** 2).reshape(-1, 3).mean(axis=0)
    assert spread == pytest.approx(np.diag(posterior).reshape(-1, 3).mean(axis=0), rel=0.1)
