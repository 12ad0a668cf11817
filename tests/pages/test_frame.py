"""What keeps the shared frame quick."""

import re

import pytest

from fishidx_core.record import Workspace
from pages.ui import compute, plotly_script, start
from tests.pages.app import open_page, parts_of


def scenes_of(app):
    (ahead,) = [data for data in parts_of(app) if "scenes" in data]
    return ahead["scenes"]


def test_no_rule_of_a_method_page_restyles_all_of_it_at_every_click():
    selectors = re.findall(r"([^{}]+)\{", re.sub(r"/\*.*?\*/", "", start.STYLE, flags=re.DOTALL))
    assert len(selectors) > 100
    assert [one for one in selectors if re.search(r'\[class\*="[^"]*"\]\s*[^\s,)]', one)] == []
    assert [one for one in selectors if re.search(r"(?<!\.results):has\(", one)] == []


def test_only_quick_models_are_sent_ahead_and_none_is_kept_in_the_cache():
    compute._results.clear()
    app = open_page("indices", Workspace())
    models = next(data["markup"] for data in parts_of(app) if data.get("name") == "models")
    shown, *others = re.findall(r'data-model="([^"]+)"', models)
    assert "level" in others
    sent = [scene["wishes"][0] for scene in scenes_of(app) if scene["wishes"][0].startswith("row ")]
    assert sent == [f"row {key}" for key in others if key != "level"][: len(sent)]
    assert sent and f"row {shown}" not in sent
    assert sum(key[0].__name__ == "_analysed" for key in compute._results) == 1


def test_nothing_is_sent_ahead_while_the_statistics_are_hidden():
    assert parts_of(open_page("weights", Workspace().changed("display.statistics_hidden", True))) == []


def test_plotlys_list_of_traces_is_shortened_and_nothing_else_is_touched():
    whole = plotly_script.FILE.read_text(encoding="utf-8")
    short = plotly_script.starting_only(whole, ("bar", "heatmap"))
    (entries,) = set(re.findall(r"\.register\(\[[^\]]*\]", short)) - set(re.findall(r"\.register\(\[[^\]]*\]", whole))
    assert entries.count("()") == 2
    before, after = short.split(entries)
    assert whole.startswith(before)
    assert whole.endswith(after)


@pytest.mark.parametrize("traces", [("bar", "no such trace"), ("bar",)])
def test_a_bundle_that_is_not_understood_is_served_whole(traces):
    whole = plotly_script.FILE.read_text(encoding="utf-8")
    bundle = whole if traces[1:] else whole.replace(".register(", ".enrol(")
    assert plotly_script.starting_only(bundle, traces) is bundle
