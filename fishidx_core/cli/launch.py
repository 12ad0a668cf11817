"""Starting the dashboard."""

import argparse
import importlib
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from argparse import ArgumentParser, Namespace
from urllib.parse import urlsplit

from fishidx_core.errors import InputError, require
from fishidx_core.locations import app_folder

FIRST_PORT = 8501
SLOW_IMPORTS = ("fishidx_core.record", "arviz_stats.base", "scipy.optimize")


def free_port(wanted: int | None) -> int:
    """Odd ports by default, since the next one up serves the phones."""
    for port in [wanted] if wanted is not None else range(FIRST_PORT, FIRST_PORT + 100, 2):
        try:
            socket.create_server(("127.0.0.1", port)).close()
        except OSError:
            continue
        return port
    raise InputError(f"Port {wanted or FIRST_PORT} is in use. Close the other program, or choose another with --port.")


def _open_when_ready(port: int, ticket: str) -> None:
    for _ in range(600):
        try:
            socket.create_connection(("localhost", port), timeout=1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(f"http://localhost:{port}/?ticket={ticket}")
            return


def launch(port: int | None, open_browser: bool, share: str | None, public_url: str | None = None) -> None:
    """Streamlit runs in this process, so that the pages can find the phone server."""
    from fishidx_core.meeting import access, gate, phone_server, urls
    from fishidx_core.meeting.database import Database

    if public_url is not None:
        os.environ[urls.VARIABLE] = urls.checked_url(public_url)
    hosted = urls.public_url()
    require(not (hosted and share), "Leave out --share: a hosted dashboard serves phones at its own address.")
    # A proxy is set up for one port, so a hosted dashboard never moves to another.
    port = free_port(port or (FIRST_PORT if hosted else None))
    if share:
        addresses = phone_server.ensure_running(port, phone_server.checked_host(share)).addresses
        lines = [f"Sharing the phones' page at {' and '.join(addresses)}", *phone_server.EXPOSURE]
        print("\n  ".join(lines), file=sys.stderr, flush=True)
    for module in SLOW_IMPORTS:  # Now, so that the first page doesn't wait for them.
        importlib.import_module(module)
    options = {"address": "localhost", "port": port}
    if hosted:
        access.key_file(Database())
        options["baseUrlPath"] = urlsplit(hosted).path
        print(f"Hosting at {hosted}, for a proxy that forwards to localhost:{port}", file=sys.stderr, flush=True)
    elif open_browser:
        threading.Thread(target=_open_when_ready, args=(port, gate.new_ticket()), daemon=True).start()
    sys.path.insert(0, str(app_folder()))
    sys.argv = [str(app_folder() / "app.py"), *(f"--server.{name}={value}" for name, value in options.items())]
    runpy.run_module("pages.ui.server", run_name="__main__")


def _port(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) < 65536:
        raise argparse.ArgumentTypeError(f"expected a port from 1 to 65535, found {text!r}")
    return int(text)


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=_port, help="for the dashboard (default: 8501, or the next free one)")
    add("--no-browser", action="store_true", help="don't open a browser")
    add("--share", nargs="?", const="0.0.0.0", metavar="ADDRESS", help="let phones on the network vote")
    add("--public-url", metavar="URL", help="host the dashboard at this address, behind a proxy on this computer")


def run(args: Namespace) -> None:
    launch(args.port, not args.no_browser, args.share, args.public_url)
