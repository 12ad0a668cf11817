"""Whether the numbers have the shape of what they were read as. A table of years by ages doesn't say what it holds."""

import numpy as np
import pandas as pd

from fishidx_core.data.table import CHECK, Kind


def cautions_about(records: pd.DataFrame, kind: Kind) -> list[str]:
    shape = _wrong_shape(records, kind)
    return [f"{CHECK}The values {shape}. Is this the right file?"] if shape else []


def _wrong_shape(records: pd.DataFrame, kind: Kind) -> str:
    if kind == "cvs" or "age" not in records or records["age"].nunique() < 5:
        return ""
    by_age = records.groupby("age")["value"].median().to_numpy()
    if kind == "maturity":
        return "don't rise with age, as the share mature does" * bool(
            by_age[-1] <= by_age[0] < 1 or by_age[-1] < by_age.max() / 2
        )
    if kind == "natural_mortality":
        return "rise with age, as weights and the share mature do" * bool(by_age[-1] > 2 * by_age[0])
    if kind == "weights":
        return "fall with age, as numbers of fish do" * bool(np.median(by_age[-3:]) < by_age.max() / 3)
    return "rise with every age, as weights do" * bool((np.diff(by_age) > 0).all())
