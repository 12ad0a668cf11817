"""A made-up poll and models, and a phone without a browser."""

import http.cookiejar
import urllib.error
import urllib.parse
import urllib.request

from fishidx_core.display.poll import Answer, Poll, Question, Stance
from fishidx_core.display.results import Option, Sketch, Stroke

SKETCH = Sketch("Age", "Fish", (Stroke("<b>x</b>", (1, 2), (3, 1)),))
OPTIONS = [Option(key, f"Sentence {key} <i>here</i>", SKETCH, {"AICc": 123.456}) for key in "AB"]
YES, NO = Answer("yes", "Yes"), Answer("no", "No")
RISING = Question("rising", "Are fish dying faster?", "deaths_changing", (YES, NO))
ESCAPE = Question("escape", "Do <small> fish escape?", "small_fish_escape", (YES, NO))
AVOID = Question(
    "avoid",
    "Do big fish keep away?",
    "big_fish_avoid",
    (Answer("yes", "Yes", "Then the figure is too high."), NO),
    data_note="A hint of it.",
)
POLL = Poll(
    (RISING, ESCAPE, AVOID),
    (
        Stance("a", "Rising, escape", {"rising": "yes", "escape": "yes"}, 0.8, 0.7, 0.9, 0.6),
        Stance("b", "Rising, escape, by fleet", {"rising": "yes", "escape": "yes"}, 0.9, 0.8, 1.0, 0.3),
        Stance("c", "Steady, escape", {"rising": "no", "escape": "yes"}, 0.5, 0.4, 0.6, 0.1),
        Stance("d", "Steady, none escape", {"rising": "no", "escape": "no"}, 0.3, 0.2, 0.4),
    ),
    "Fish in 100 that die each year",
    "deaths",
    (0.81234, 0.65, 1.0),
)


def phone(address, cookies=True, **headers):
    handlers = [urllib.request.HTTPCookieProcessor(http.cookiejar.CookieJar())] * cookies
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), *handlers)
    opener.addheaders = list(headers.items())

    def fetch(path, **form):
        try:
            response = opener.open(address + path, urllib.parse.urlencode(form).encode() if form else None, timeout=60)
        except urllib.error.HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.read().decode()

    return fetch
