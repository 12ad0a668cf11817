"""Every page, tab and control, without a browser."""

import pytest

from fishidx_core import year_class
from fishidx_core.data import read_file
from fishidx_core.data.samples import example
from fishidx_core.data.stock import ROLES
from fishidx_core.record import Workspace, load, save
from fishidx_core.topics import TOPICS
from pages.ui import compute
from testbed import reference
from testbed.browser import PAGES
from tests.pages.app import every_tab, has_answer, open_page, text_of, unfold_more

QUICK = Workspace().changed("display.posterior_draws", 640).changed("indices.draws", 400)
QUICK = QUICK.changed("year_class.validate_years", 3)
FILES = {
    "indices": ["swordfish_cpue.csv", "lowestoft/mack_survey.dat"],
    "catch_curve": ["quillback_ages.csv", "lowestoft/nscod_cn.dat"],
    "weights": ["haddock_catch_weights.csv", "lowestoft/nscod_cw.dat"],
    "year_class": ["plaice_cpue.csv", "lowestoft/mack_survey.dat", "lowestoft/nsher_survey.dat"],
}


def walk_tabs(topic, work):
    app = open_page(topic, work)
    assert has_answer(app)
    for label, tab in every_tab(app, topic):
        assert len(tab.children), label
        assert not tab.error, label


@pytest.mark.parametrize("topic", PAGES)
def test_every_tab_on_the_simulated_stock_with_its_truth(topic):
    walk_tabs(topic, QUICK.changed("display.show_truth", True))


def test_every_tab_on_saithe():
    walk_tabs("weights", QUICK.changed("stock", example("Icelandic saithe")))


@reference.needed
@pytest.mark.parametrize(("topic", "name"), [(topic, name) for topic, names in FILES.items() for name in names])
def test_every_tab_on_real_files(topic, name):
    role = TOPICS[topic].roles[0]
    table = read_file(ROLES[role][0], reference.DATA / name)
    walk_tabs(topic, QUICK.changed("stock", Workspace().using(role, table).stock))


def extremes(app):
    for kind in ("number_input", "slider"):
        for control in getattr(app.sidebar, kind):
            for end in (control.min, control.max):
                single = control.value[0] if isinstance(control.value, tuple) else control.value
                end = end if single is None else type(single)(end)
                yield kind, control.label, (end, end) if isinstance(control.value, tuple) else end
    for control in app.sidebar.toggle:
        yield "toggle", control.label, not control.value
    for kind in ("selectbox", "radio"):
        for control in getattr(app.sidebar, kind):
            ends = set() if control.label == "Stock" else {control.options[0], control.options[-1]}  # It is no setting.
            for end in ends - {control.value}:
                yield kind, control.label, end
    for kind in ("multiselect", "pills"):
        for control in getattr(app.sidebar, kind):
            yield kind, control.label, []


@pytest.mark.parametrize(
    ("topic", "work"),
    [
        *((topic, QUICK) for topic in PAGES),
        ("indices", QUICK.changed("indices.method", "growth-rate")),
        ("indices", QUICK.changed("indices.method", "multiplicative")),
        ("year_class", QUICK.changed("year_class.candidates", year_class.combinations(degree=[0], slope=["common"]))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_controls_extremes_give_a_result_or_a_message(topic, work):
    """Under other settings than the defaults, only the controls that those bring out are moved."""
    usual = [] if work is QUICK else list(extremes(unfold_more(open_page(topic, QUICK), topic)))
    app = open_page(topic, work)
    moves = [move for move in extremes(unfold_more(app, topic)) if move not in usual]
    assert moves
    for kind, label, value in moves:
        print(label, value)
        app.session_state["workspace"] = work
        controls = getattr(unfold_more(app, topic).sidebar, kind)
        next(control for control in controls if control.label == label).set_value(value)
        assert has_answer(unfold_more(app, topic)) or app.error
        assert load(save(app.session_state["workspace"], compute.quietly)) == app.session_state["workspace"]


def test_a_setting_survives_a_change_of_page():
    app = unfold_more(open_page("catch_curve"), "catch_curve")
    next(field for field in app.number_input if field.label.startswith("Youngest")).set_value(3).run()
    app.switch_page("pages/weight_at_age.py").run().switch_page("pages/catch_curve.py").run()
    assert "fish aged 3 and over" in text_of(unfold_more(app, "catch_curve"))
    assert next(field for field in app.number_input if field.label.startswith("Youngest")).value == 3


@pytest.mark.parametrize(("crowded_bytes", "kept"), [(2**60, compute.MOST_RESULTS), (0, compute.FEW_RESULTS)])
def test_the_cache_is_bounded_by_count_and_by_memory(monkeypatch, crowded_bytes, kept):
    monkeypatch.setattr(compute, "CROWDED_BYTES", crowded_bytes)
    for number in range(2 * compute.MOST_RESULTS):
        assert compute.run(max_of, number, crowded_bytes) == max(number, crowded_bytes)
    assert len(compute._results) == kept


def max_of(first, second):
    return max(first, second)
