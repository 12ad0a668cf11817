"""Two tabs on the same work."""

from dataclasses import replace

import pytest

from fishidx_core.data import sample
from fishidx_core.record import Workspace
from fishidx_core.record.merging import merged

BASE = Workspace()
OTHER_DATA = BASE.using("catch_weights", replace(sample("saithe_catch_weights"), origin="user"))


@pytest.mark.parametrize(
    ("one", "change"),
    [
        (BASE, ("indices.seed", 5)),
        (BASE.changed("indices.seed", 5), ("indices.seed", 5)),
        (BASE.changed("what_if.option.effort", 0.5), ("what_if.option.delay", 1.0)),
        (OTHER_DATA, ("display.presenting", True)),
    ],
)
def test_changes_to_different_things_are_both_kept(one, change):
    other = BASE.changed(*change)
    assert merged(BASE, one, other) == merged(BASE, other, one) == one.changed(*change)


@pytest.mark.parametrize("one", [BASE.changed("weights.recent_years", 6), OTHER_DATA])
def test_no_setting_is_lost_or_put_on_other_data(one):
    other = BASE.changed("weights.recent_years", 2)
    assert merged(BASE, one, other) is merged(BASE, other, one) is None
