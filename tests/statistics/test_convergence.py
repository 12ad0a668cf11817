import numpy as np
import pytest
from scipy import signal, stats

from fishidx_core.statistics.convergence import diagnose, unconverged

NOISE = np.random.default_rng(1).normal(size=(4, 1000))


def diagnosed(chains):
    return diagnose(chains[..., None], ["x"])


def r_hat_by_the_book(chains):
    """Vehtari and others (2021): the larger of the split R-hats of the ranks and of the folded ranks."""

    def of_ranks(values):
        halves = values.reshape(2 * len(values), -1)
        scores = stats.norm.ppf((stats.rankdata(halves).reshape(halves.shape) - 3 / 8) / (halves.size + 1 / 4))
        length, within = scores.shape[1], scores.var(axis=1, ddof=1).mean()
        return np.sqrt(((length - 1) / length * within + scores.mean(axis=1).var(ddof=1)) / within)

    return max(of_ranks(chains), of_ranks(np.abs(chains - np.median(chains))))


@pytest.mark.parametrize(
    "chains",
    [NOISE + np.c_[[2, 0, 0, 0]], NOISE * np.c_[[5, 5, 1, 1]], NOISE + np.linspace(-1, 1, 1000)],
    ids=["level", "spread", "a drift that all share"],
)
def test_chains_that_differ_get_a_warning(chains):
    found = diagnosed(chains)
    assert found["r_hat"].item() == pytest.approx(r_hat_by_the_book(chains), abs=1e-4)
    assert found["r_hat"].item() > 1.05
    assert "don't rely" in unconverged(found)


def test_settled_chains_get_their_summaries_and_no_warning():
    found = diagnosed(3 + 2 * NOISE)
    assert unconverged(found) == ""
    expected = [3, 2, *stats.norm(3, 2).ppf([0.025, 0.5, 0.975])]
    assert found[["mean", "sd", "lower", "median", "upper"]].iloc[0].tolist() == pytest.approx(expected, abs=0.2)


def test_effective_draws_are_those_of_an_autoregression():
    correlation = 0.6
    chains = signal.lfilter([1], [1, -correlation], NOISE)
    expected = NOISE.size * (1 - correlation) / (1 + correlation)
    assert diagnosed(chains)["effective_draws"].item() == pytest.approx(expected, rel=0.2)
