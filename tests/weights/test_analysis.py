import numpy as np


def test_a_result_explains_itself(analysis):
    assert len(repr(analysis).splitlines()) <= 4
    assert analysis.headline.sentence in " ".join(repr(analysis).split())
    assert all(rule in analysis.summary() for rule in analysis.comparison["rule"])
    drawn = np.concatenate([trace.y for trace in analysis.plot().data])
    assert analysis.headline.estimate in drawn
