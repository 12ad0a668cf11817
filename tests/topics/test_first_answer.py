"""The answer and its picture don't wait for the other models, and are no different for that."""

import pytest

from fishidx_core import catch_curve
from fishidx_core.catch_curve.models import cases
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE, TOPICS


def test_the_catch_curve_fits_none_of_the_papers_models_in_full(monkeypatch):
    work, in_full, descend = Workspace().using("natural_mortality", None).using("lengths", None), [], cases.descend
    wanted = catch_curve.analyse(work.tables["ages"], work.catch_curve).findings

    def watched(curve, errors, starts, hold_z, tolerance):
        in_full.extend([cases.case_key(curve.case, errors.name)] * (tolerance < 1e-6))
        return descend(curve, errors, starts, hold_z, tolerance)

    monkeypatch.setattr(cases, "descend", watched)
    study = CATCH_CURVE.study(work)
    assert study.findings() == wanted
    assert study.picture().drawing["data"]
    assert in_full == []
    study.comparison()
    assert sorted(in_full) == sorted(cases.CASES)


@pytest.mark.parametrize("topic", TOPICS)
def test_a_picture_that_the_page_sends_unchecked_is_one_that_plotly_accepts(topic):
    picture = TOPICS[topic].study(Workspace().changed("display.show_truth", True)).picture()
    assert len(picture.content.data) == len(picture.drawing["data"]) >= 2
