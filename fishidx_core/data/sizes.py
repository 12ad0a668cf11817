"""How many fish a sample of ages is worth."""

import pandas as pd


def effective_size(sample: pd.DataFrame, first_age: int = 0, for_shares: bool = False) -> float | None:
    """The number of randomly chosen fish that would say as much as this sample's fish of `first_age` and older.

    `sample` is the rows of one year and source. The size is for their mean age, on which Z rests, or with
    `for_shares` for the share at each age. None when the table gives no size.
    """
    if "effective_n" not in sample or sample["effective_n"].isna().all():
        return None
    by_shares = for_shares and "composition_n" in sample and sample["composition_n"].notna().any()
    sizes = sample[sample["age"] >= first_age].sort_values("age")["composition_n" if by_shares else "effective_n"]
    return float(sizes.dropna().iloc[0]) if sizes.notna().any() else 0.0
