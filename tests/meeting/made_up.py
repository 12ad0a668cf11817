"""A made-up poll and models, and a phone without a browser."""

import http.cookiejar
import urllib.error
import urllib.parse
import urllib.request

from fishidx_core.display.poll import Answer, Poll, Question
from fishidx_core.display.results import Option, Sketch, Stroke

SKETCH = Sketch("Age", "Fish", (Stroke("<b>x</b>", (1, 2), (3, 1)),))
OPTIONS = [Option(key, f"Sentence {key} <i>here</i>", SKETCH, {"AICc": 123.456}) for key in "AB"]
YES, NO = Answer("yes", "Yes"), Answer("no", "No")
RISING = Question("rising", "Are fish dying faster?", "deaths_changing", (YES, NO), {"yes": 0.9, "no": 0.1})
ESCAPE = Question(
    "escape",
    "Do <small> fish escape?",
    "small_fish_escape",
    (YES, Answer("no", "No", assumption="no <small> fish escape")),
    assumed="yes",
)
AVOID = Question(
    "avoid",
    "Do big fish keep away?",
    "big_fish_avoid",
    (Answer("yes", "Yes", assumption="big fish keep away"), Answer("no", "No", assumption="big fish are caught")),
    data_note="A hint of it.",
    assumed="no",
)
POLL = Poll(
    (RISING, ESCAPE, AVOID), quantity="Fish in 100 that die each year", scale="deaths", answer=(0.81234, 0.65, 1.0)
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
