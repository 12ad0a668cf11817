"""Streamlit behind fishidx's gate. The launcher runs this, with app.py and Streamlit's own flags as its arguments."""

import sys

import streamlit as st
from starlette.middleware import Middleware

from fishidx_core.meeting import gate, hosting

if __name__ == "__main__":
    script, *flags = sys.argv
    config: dict[str, object] = {name[2:]: value for name, value in (flag.split("=", 1) for flag in flags)}
    config["server.port"] = int(str(config["server.port"]))
    config["server.headless"] = True
    config["server.allowedHosts"] = hosting.host_names()
    config["server.corsAllowedOrigins"] = list(filter(None, [hosting.public_origin()]))
    st.App(script, middleware=[Middleware(gate.Gate)]).run(config=config)
