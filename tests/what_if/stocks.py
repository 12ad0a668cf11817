"""Stocks for the tests: a published one, a small one, and seeded random ones."""

import numpy as np
import pandas as pd

from fishidx_core.what_if import Stock
from testbed.reference import DATA

LIFE = DATA / "georges_haddock_life.csv"
SMALL = Stock(
    ages=(1, 2, 3, 4, 5, 6),
    weight=(0.2, 0.7, 1.5, 2.4, 3.1, 4.0),
    selectivity=(0.1, 0.6, 1.0, 1.0, 1.0, 1.0),
    maturity=(0.0, 0.2, 0.7, 1.0, 1.0, 1.0),
    fishing_mortality=0.6,
    natural_mortality=0.2,
)


def haddock(f, m, **more):
    life = pd.read_csv(LIFE)
    return Stock(*(tuple(life[name]) for name in ("age", "weight", "selectivity", "maturity")), f, m, **more)


def random_stock(seed):
    """Selectivity and maturity rise with age, and M may fall."""
    random = np.random.default_rng(seed)
    ages, m = np.arange(random.integers(3, 25)) + random.integers(0, 4), random.uniform(0.05, 0.8)
    weight, selectivity, maturity = (tuple(np.sort(random.random(len(ages))).tolist()) for _ in range(3))
    return Stock(
        tuple(ages.tolist()),
        weight,
        selectivity,
        maturity,
        random.uniform(0.02, 1.5),
        m,
        plus_group=bool(seed % 2),
        spawning_time=random.choice([0, random.random()]),
        z_sd=random.choice([None, 0.3]),
        natural_mortality_at_age=tuple(m * (1 + 2 / (ages + 1.0) ** 2)) if seed % 3 == 0 else (),
    )
