"""The answer and its picture don't wait for the other models, and are no different for that."""

import pytest

from fishidx_core import catch_curve, year_class
from fishidx_core.catch_curve import fit
from fishidx_core.catch_curve.findings import findings as catch_findings
from fishidx_core.record import Workspace
from fishidx_core.topics import CATCH_CURVE, TOPICS, YEAR_CLASS
from fishidx_core.year_class.candidates import EVERY
from fishidx_core.year_class.findings import findings as year_class_findings
from fishidx_core.year_class.fitter import Fitter


def test_the_catch_curve_fits_none_of_the_papers_models_in_full(monkeypatch):
    work, in_full, fit_model = Workspace(), [], fit.fit_model
    wanted = catch_findings(catch_curve.analyse(work.tables["ages"], work.catch_curve))

    def watched(data, case, distribution, seed, rough):
        in_full.extend([] if rough else [(case, distribution)])
        return fit_model(data, case, distribution, seed, rough)

    monkeypatch.setattr(fit, "fit_model", watched)
    study = CATCH_CURVE.study(work)
    assert study.findings() == wanted
    assert study.picture().drawing["data"]
    assert in_full == []
    study.comparison()
    assert sorted(in_full) == sorted(fit.MODELS.values())


@pytest.mark.parametrize("candidates", [None, EVERY])
def test_year_classes_fit_the_plateau_alone(monkeypatch, candidates):
    work, fitted, fit_candidate = Workspace().changed("year_class.candidates", candidates), [], Fitter._fit
    whole = year_class.analyse(work.tables["cpue"], work.year_class)
    monkeypatch.setattr(Fitter, "_fit", lambda self, one: fitted.append(one.key) or fit_candidate(self, one))
    study = YEAR_CLASS.study(work)
    assert study.findings() == year_class_findings(whole)
    assert study.picture().drawing["data"]
    assert fitted == ["P3", "P6"]
    assert study.analysis.comparison.equals(whole.comparison)
    assert sorted(fitted) == sorted(whole.candidates)


@pytest.mark.parametrize("topic", TOPICS)
def test_a_picture_that_the_page_sends_unchecked_is_one_that_plotly_accepts(topic):
    picture = TOPICS[topic].study(Workspace().changed("display.show_truth", True)).picture()
    assert len(picture.content.data) == len(picture.drawing["data"]) > 2
