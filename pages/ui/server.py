"""Streamlit behind fishidx's gate. The launcher runs this, with app.py and Streamlit's own flags as its arguments."""

import gc
import sys

import streamlit as st
from starlette.middleware import Middleware

from fishidx_core.meeting import gate, urls
from fishidx_core.record import Workspace
from fishidx_core.topics import TOPICS
from pages.ui.compute import quietly


def fit_the_samples() -> None:
    """Now, so that no first page waits for its fit."""
    for topic in TOPICS.values():
        study = topic.study(Workspace(), quietly)
        study.findings()
        study.picture_of_shortlist()


if __name__ == "__main__":
    script, *flags = sys.argv
    config: dict[str, object] = {name[2:]: value for name, value in (flag.split("=", 1) for flag in flags)}
    config["server.port"] = int(str(config["server.port"]))
    config["server.headless"] = True
    config["server.allowedHosts"] = urls.host_names()
    config["server.corsAllowedOrigins"] = list(filter(None, [urls.public_origin()]))
    fit_the_samples()
    gc.freeze()  # Or each full collection would walk the libraries too, and add a tenth of a second to some click.
    st.App(script, middleware=[Middleware(gate.Gate)]).run(config=config)
