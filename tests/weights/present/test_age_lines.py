import numpy as np
import pytest

from fishidx_core import weights
from fishidx_core.weights.present.figures import age_lines
from testbed import simulated


@pytest.mark.parametrize("ages", [1, 12, 40])
def test_every_age_has_a_label_of_its_own_inside_the_picture(ages):
    values = (1 - np.exp(-0.3 * np.arange(3, 3 + ages))) * np.random.default_rng(0).lognormal(0, 0.03, (5, ages))
    analysis = weights.analyse(simulated.weight_table(values))
    figure = age_lines(analysis)
    (labels,) = figure.select_traces({"mode": "text"})
    named = [int("".join(filter(str.isdigit, text))) for text in labels.text]
    assert sorted(named) == list(range(3, 3 + ages))
    low, high = figure.layout.yaxis.range
    assert analysis.year < min(labels.x) <= max(labels.x) <= figure.layout.xaxis.range[1]
    for column in set(labels.x):
        places = np.sort(labels.y[labels.x == column])
        assert low < places[0] <= places[-1] < high
        assert (np.diff(places) > (high - low) / 19).all()
