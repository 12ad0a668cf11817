import pytest

from fishidx_core import record, weights
from fishidx_core.data import sample
from fishidx_core.topics import WEIGHTS
from fishidx_core.weights import Settings
from fishidx_core.weights.models import DEFAULT_RULES
from testbed.reference import ROOT
from tests.weights.helpers import limits


def test_version_1_work_keeps_its_rules_and_is_offered_the_blend():
    """The figures are the first release's."""
    study = WEIGHTS.study(record.open_saved(ROOT / "tests" / "fixtures" / "version1.fishidx.json"))
    assert "about 3035 g, probably between 2701 and 3368" in study.findings().answer
    assert limits(study.analysis.under(None).headline) == pytest.approx((3075.2081204, 2839.3046995, 3330.7115596))
    chosen = study.analysis.comparison.loc[list(study.analysis.fits)]
    assert chosen["relative_rmse"].sum() == pytest.approx(0.6056058624)
    remedied = study.work.changed("weights", study.findings().warnings[-1].remedy.settings)
    reopened = WEIGHTS.study(record.load(record.save(remedied)))
    assert reopened.work.weights == remedied.weights
    assert reopened.analysis.leading.rule == weights.BLEND
    assert not any(caution.remedy for caution in reopened.findings().warnings)


def test_the_papers_rules_and_the_simple_ones_give_the_first_releases_answer():
    headline = weights.analyse(sample("saithe_catch_weights"), None, Settings(DEFAULT_RULES[:7])).headline
    assert limits(headline) == pytest.approx((3319.4211845, 2902.4751213, 3796.2623415))
