"""Whether Markov chains can be trusted."""

import numpy as np
import pandas as pd

from fishidx_core.aliases import Array

WORST_R_HAT = 1.02
FEWEST_EFFECTIVE_DRAWS = 400


def diagnose(draws: Array, names: list[str]) -> pd.DataFrame:
    """Summaries, R-hat and bulk effective size of draws shaped (chain, draw, quantity).

    R-hat is rank-normalised, split and folded, so it sees chains that differ in level, drift or differ in spread.
    """
    from arviz_stats.base import array_stats  # Slow to import, and most pages open without a posterior.

    by_quantity = np.ascontiguousarray(np.moveaxis(draws, -1, 0))
    pooled = by_quantity.reshape(len(by_quantity), -1)
    lower, median, upper = np.quantile(pooled, [0.025, 0.5, 0.975], axis=1)
    with np.errstate(all="ignore"):
        r_hat, effective = array_stats.rhat(by_quantity, method="rank"), array_stats.ess(by_quantity, method="bulk")
    return pd.DataFrame(
        {
            "quantity": names,
            "mean": pooled.mean(axis=1),
            "sd": pooled.std(axis=1, ddof=1),
            "lower": lower,
            "median": median,
            "upper": upper,
            "r_hat": r_hat,
            "effective_draws": np.nan_to_num(effective).astype(int),
        }
    )


def unconverged(diagnostics: pd.DataFrame) -> str:
    """A warning, or nothing when the chains agree."""
    r_hat, effective = diagnostics["r_hat"].fillna(np.inf).max(), diagnostics["effective_draws"].min()
    if r_hat <= WORST_R_HAT and effective >= FEWEST_EFFECTIVE_DRAWS:
        return ""
    return (
        "The random sampling has not settled, so don't rely on these numbers: "
        f"R-hat reaches {r_hat:.3f} (it should stay under {WORST_R_HAT}) and the worst quantity has "
        f"{effective} effective draws (it needs {FEWEST_EFFECTIVE_DRAWS}). Try more draws or a simpler model."
    )
