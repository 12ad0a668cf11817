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


def with_given_sizes(records: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Turns the `size` that a file gives for each sample into `effective_n`, the part of it at each age and older."""
    if "size" not in records or records["size"].isna().all():
        return records
    records = records.sort_values("age", ascending=False, kind="stable")
    sample = [records[label] for label in ("name", "year") if label in records] or [pd.Series(0, records.index)]
    values, sizes = records["value"].clip(lower=0).fillna(0), records["size"]
    if records.duplicated(["file", "row"]).any():
        # With ages across, each row of the file has a size of its own, and a sample's rows add up.
        whole = sizes.where(~records.duplicated([*({"name", "year"} & set(records)), "file", "row"]))
        total = whole.groupby(sample).transform("sum", min_count=1)
    elif (sizes.groupby(sample).nunique() > 1).any() and sizes.groupby(sample).is_monotonic_increasing.all():
        return records.assign(effective_n=sizes).sort_index()  # As `fishidx read` prints them.
    else:
        total = sizes.groupby(sample).transform("max")
    older = values.groupby(sample).cumsum().groupby([*sample, records["age"]]).transform("max")
    notes.append("The sample sizes in the file were taken as the effective numbers of fish.")
    return records.assign(effective_n=total * older / values.groupby(sample).transform("sum")).sort_index()
