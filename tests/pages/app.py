"""Running the pages without a browser."""

import json
import re

from streamlit.testing.v1 import AppTest

from fishidx_core.record import Workspace
from testbed.browser import PAGES
from testbed.reference import ROOT


def open_page(topic, work=None):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120).run()
    app.session_state["workspace"] = work or Workspace()
    return checked(app.switch_page(f"pages/{PAGES.get(topic, topic)}.py").run())


def checked(app):
    assert not app.exception, [*app.exception[0].stack_trace, app.exception[0].message]
    return app


def labelled(controls, start):
    return next(control for control in controls if control.label.startswith(start))


def press(app, label, **opened):
    """AppTest forgets which tab or fold is open on every run."""
    labelled(app.button, label).click()
    return rerun(app, **opened)


def rerun(app, **opened):
    for key, value in opened.items():
        app.session_state[key] = value
    return checked(app.run())


def parts_of(app):
    """What each of the page's own components was sent."""
    return [json.loads(part.proto.json) for part in app.get("bidi_component") if part.proto.json]


def text_of(app):
    """The markup, less what makes its terms explain themselves."""
    markup = " ".join(
        [
            *(element.proto.body for element in app.get("html")),
            *(part.get("markup", "") for part in parts_of(app)),
            *(box.value for box in (*app.error, *app.info, *app.warning)),
        ]
    )
    return re.sub(r'<span class="term"[^>]*>([^<]*)</span>', r"\1", markup)


def has_answer(app):
    return 'class="answer' in text_of(app)


def open_tab(app, topic, tab, view=None):
    app.session_state[f"tabs {topic}"] = tab
    if view:
        app.session_state[f"{'check' if tab == 'Checks' else 'compare'} {topic}"] = view
    return checked(app.run())


def unfold_more(app, topic):
    app.session_state[f"fold more {topic}"] = True
    return checked(app.run())


def every_tab(app, topic):
    """Each tab, and each view within it, as a name and the tab's contents."""
    for position, label in enumerate([tab.label for tab in app.tabs]):
        yield label, open_tab(app, topic, label).tabs[position]
        for view in next((pills.options[1:] for pills in app.main.pills if pills.label == "View"), []):
            yield view, open_tab(app, topic, label, view).tabs[position]
