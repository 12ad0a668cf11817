"""Getting Plotly's script to the browser, from the installed package."""

import re
from functools import cache
from pathlib import Path

import plotly
import streamlit as st
from starlette.datastructures import MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fishidx_core.topics import TOPICS

FILE = Path(plotly.__file__).with_name("package_data") / "plotly.min.js"
TRACES = ("bar", "box", "heatmap", "scatterternary")
"""The kinds of trace that the figures use, besides scatter, which is always there."""
ADDRESS = f"static/plotly-{plotly.__version__}-{'-'.join(TRACES)}.js"
_TAG = f'<script id="plotly" async src="{ADDRESS}" onerror="this.remove()"></script>'.encode()
_COMPILE_AHEAD = "//# allFunctionsCalledOnLoad\n"
"""Chromium then compiles the script on another thread as it arrives, which halves its hold on the page."""
_PAGES = tuple(f"/{Path(topic.script).stem}" for topic in TOPICS.values())
_NOT_THE_PLAIN_PAGE = (b"if-", b"range", b"accept-encoding")
"""Request headers that ask for a page that can't be added to: one kept from before, a part of it, or a zipped one."""
_served_early = False


def address() -> str:
    """Relative to the page. A plain `streamlit run` has no middleware, but will serve a component's folder."""
    if _served_early:
        return ADDRESS
    return f"component/{st.components.v1.declare_component('files', path=FILE.parent).name}/{FILE.name}"


@cache
def script() -> bytes:
    return (_COMPILE_AHEAD + starting_only(FILE.read_text(encoding="utf-8"), TRACES)).encode()


def starting_only(bundle: str, traces: tuple[str, ...]) -> str:
    """Plotly starts fifty kinds of trace as it loads, maps and 3D among them, and that takes most of its time.

    This shortens its list of them. A bundle in which those wanted can't be found is left as it is.
    """
    listed = re.search(r"\.register\(\[((?:[\w$]+\(\),?){30,})\]\)", bundle)
    starters = {_trace_started_by(name, bundle): name for name in re.findall(r"[\w$]+", listed[1] if listed else "")}
    if not listed or not set(traces) <= set(starters):
        return bundle
    return bundle[: listed.start(1)] + ",".join(f"{starters[trace]}()" for trace in traces) + bundle[listed.end(1) :]


def _trace_started_by(name: str, bundle: str) -> str:
    """Each entry of the list is a module that only passes on another, which names its trace."""

    def module(called: str) -> str:
        return bundle[(start := bundle.find(f"var {called}=")) : start + 2000].split("});var ")[0]

    passed_on = re.search(r"\.exports=([\w$]+)\(\)", module(name))
    trace = passed_on and re.search(r'moduleType:"trace",name:"(\w+)"', module(passed_on[1]))
    return trace[1] if trace else ""


class EarlyPlotly:
    """Names the script in a method page's head, so that the browser reads it while Streamlit is still starting."""

    def __init__(self, app: ASGIApp) -> None:
        global _served_early
        _served_early = True
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope["path"] if scope["type"] == "http" and scope["method"] == "GET" else ""
        if path.endswith(f"/{ADDRESS}"):
            lasting = {"Cache-Control": "public, immutable, max-age=31536000"}
            await Response(script(), headers=lasting, media_type="text/javascript")(scope, receive, send)
        elif path.endswith(_PAGES):
            headers = [(name, value) for name, value in scope["headers"] if not name.startswith(_NOT_THE_PLAIN_PAGE)]
            await self.app({**scope, "headers": headers}, receive, _with_tag(send))
        else:
            await self.app(scope, receive, send)


def _with_tag(send: Send) -> Send:
    async def tagging(message: Message) -> None:
        if message["type"] == "http.response.start":
            del MutableHeaders(scope=message)["Content-Length"]
        elif "body" in message:
            message["body"] = message["body"].replace(b"</head>", _TAG + b"</head>")
        await send(message)

    return tagging
