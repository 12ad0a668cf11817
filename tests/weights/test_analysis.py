def test_a_result_explains_itself(analysis):
    assert len(repr(analysis).splitlines()) <= 4
    assert analysis.headline.sentence in " ".join(repr(analysis).split())
    assert all(rule in analysis.summary() for rule in analysis.comparison["rule"])
    printed = [words for trace in analysis.plot().select_traces({"mode": "text"}) for words in trace.text]
    assert f"<b>{analysis.headline.estimate:.0f}</b>" in printed
