import math

import numpy as np
import pytest

from fishidx_core import InputError
from fishidx_core.catch_curve import Design, Settings, analyse
from tests.catch_curve.samples import counts, exact


def test_three_ages_of_rates_are_refused_with_the_reason():
    with pytest.raises(InputError, match="four or more ages"):
        analyse(counts([0.6, 0.3, 0.1]))


@pytest.mark.parametrize(
    "settings",
    [Settings(allowance=math.nan), Settings(pooled_years=0), Settings(lead="best"), Settings(oldest_age="no")],
    ids=range(4),
)
def test_bad_settings_are_refused(settings):
    with pytest.raises(InputError, match=r"must be from|must be one of"):
        analyse(counts(exact(0.5, 6)), settings)


def test_an_unknown_model_is_refused_with_the_list():
    with pytest.raises(InputError, match=r"“Case 5” is not one of .*“average”"):
        analyse(counts(exact(0.5, 6)), Settings(model="Case 5"))


def test_a_result_explains_itself(analysis):
    assert len(repr(analysis)) < 400 > len(repr(analysis.best)) + len(repr(analysis.random_classes))
    assert analysis.headline.sentence.split()[-1] in repr(analysis)
    assert "logistic-normal" in analysis.summary()
    assert sum(analysis.plot().data[0].y) == pytest.approx(100)


@pytest.mark.parametrize("key", ["random-year-classes", "Case 1, multinomial", "Case 2, multinomial"])
def test_selectivity_is_found_under_any_model(key):
    caught = np.minimum(1 - 0.9 * (np.maximum(5 - np.arange(1, 16), 0) / 4) ** 2, 1)
    design = Design(1, full_selection_age=5) if key.startswith("Case 2") else Design(5)
    found = analyse(counts((exact(0.4, 15, 1e6, plus=True) * caught).round()), Settings(design=design, model=key))
    assert found.selectivity.to_dict() == pytest.approx(dict(enumerate(caught, 1)), abs=0.01)
