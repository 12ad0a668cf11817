"""The two-over-three ratio."""

import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, indices
from testbed import reference, simulated
from tests.indices.helpers import warnings_of


@reference.needed
def test_the_two_over_three_ratio_matches_ices():
    plaice = pd.read_csv(reference.DATA / "channel_plaice_index.csv", index_col="year")["index"]
    for row in reference.expected("index_ratio").itertuples():
        found = indices.two_over_three(plaice.loc[: row.last_year].drop(row.year_removed, errors="ignore"), 0.2)
        ours = found.recent_mean, found.earlier_mean, found.ratio, found.trigger, found.safeguard
        assert ours == pytest.approx((row.recent_mean, row.earlier_mean, row.ratio, row.trigger, row.safeguard), 1e-7)
        assert bool(found.note) if row.year_removed > 0 else found.capped == pytest.approx(row.capped_20_percent, 1e-7)
    whole = indices.two_over_three(plaice, 0.2)
    assert np.log(whole.upper / whole.ratio) / 1.96 == pytest.approx(0.1875, abs=1e-4)


def test_the_ratio_counts_zeros_and_refuses_an_empty_window():
    analysis = indices.analyse(simulated.index_frame(np.array([[5.0, 4, 0, 8, 6, 2]]), cv=0.2))
    assert analysis.ratio.ratio == pytest.approx(1)
    assert any("caught nothing" in text for text in warnings_of(analysis))
    with pytest.raises(InputError, match="2006–2008 has no values"):
        indices.two_over_three(pd.Series([1.0, 2, 3], [2000, 2009, 2010]))
    with pytest.raises(InputError, match="all zeros"):
        indices.two_over_three(pd.Series([0.0, 2, 3], [2008, 2009, 2010]))
