import numpy as np
import pandas as pd
import pytest

from fishidx_core import InputError, lengths
from fishidx_core.data import ReadOptions, from_frame, read_file
from fishidx_core.data.ageing.growth import Growth, fitted_growth
from fishidx_core.lengths.present.findings import doubts_about_growth
from testbed import reference

KEY_WIDTHS = {"siscowet": 25, "spot": 1}


def aged(ages, sizes):
    return pd.DataFrame({"age": ages, "length": sizes, "count": 1.0})


@reference.needed
def test_the_fits_are_those_of_nls():
    for row in reference.expected("growth_fits").itertuples():
        options = ReadOptions(columns=(("sex", "name"),) * (row.sex != "all"))
        table = read_file("lengths", reference.DATA / f"{row.sample}_fish.csv", options=options)
        width = KEY_WIDTHS[row.sample] if row.weights == "key" else 0
        curve = lengths.growth(table, None if row.sex == "all" else row.sex, width)
        assert [curve.linf, curve.k, curve.t0] == pytest.approx([row.Linf, row.K, row.t0], rel=1e-4)
        if not width:
            assert curve.se == pytest.approx([row.se_Linf, row.se_K, row.se_t0], rel=1e-4)
        elif row.sample == "siscowet":
            assert lengths.growth(table) == curve
        assert ("hardly level off" in "".join(doubts_about_growth(curve, table))) == (
            row.sample == "spot" and width > 0
        )


@pytest.mark.parametrize("true", [Growth(130, 0.05, -1.5), Growth(18, 1.4, 0.2), Growth(900, 0.3, 0)])
def test_exact_lengths_give_back_their_curve_with_no_starting_values(true):
    ages = np.arange(1, 9)
    sizes = true.linf * (1 - np.exp(-true.k * (ages - true.t0)))
    found = fitted_growth(aged(ages, sizes))
    assert [found.linf, found.k, found.t0] == pytest.approx([true.linf, true.k, true.t0], abs=1e-4)
    assert true.length_at(ages) == pytest.approx(sizes)
    assert true.age_at(sizes) == pytest.approx(ages)


def test_fish_picked_by_length_give_the_true_curve_and_the_errors_of_resampling_them():
    random = np.random.default_rng(1)
    ages = random.geometric(0.3, 20_000)
    everyone = aged(ages, 60 * (1 - np.exp(-0.3 * ages)) * random.normal(1, 0.1, len(ages)))
    picked = everyone.groupby(everyone["length"] // 5).head(40)
    rest = everyone.drop(picked.index).assign(length=lambda fish: fish["length"] // 5 * 5 + 2.5)
    rest = rest.groupby("length", as_index=False)["count"].sum()
    keyed, naive = (fitted_growth(pd.concat([picked, rest]), width) for width in (5, 0))
    assert abs(keyed.linf - 60) < 2 * keyed.se[0] < naive.linf - 60
    again = (picked.groupby(picked["length"] // 5).sample(frac=1, replace=True, random_state=at) for at in range(150))
    curves = [fitted_growth(pd.concat([one, rest]), 5) for one in again]
    assert keyed.se == pytest.approx(np.std([[one.linf, one.k, one.t0] for one in curves], axis=0), rel=0.2)


@pytest.mark.parametrize(
    ("sizes", "message"),
    [([10, 20, 25], "4 ages"), ([10, 20, 30, 40, 50], "no levelling off"), ([50, 40, 35, 33, 32], "no levelling off")],
)
def test_fish_that_show_no_curve_are_refused(sizes, message):
    with pytest.raises(InputError, match=message):
        lengths.growth(from_frame("lengths", aged(np.arange(len(sizes)), sizes)))
