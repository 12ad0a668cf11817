"""Starting the dashboard."""

import importlib
import ipaddress
import runpy
import socket
import sys

from fishidx_core.errors import InputError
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


def exposure(addresses: list[str]) -> str:
    return (
        f"Sharing the rating page at {' and '.join(addresses)}\n"
        "  Anyone on the network who has a room's code can see its model sentences and sketches, and rate them.\n"
        "  The connection is not encrypted. The dashboard, your data and the statistics stay on this computer."
    )


def launch(port: int | None, open_browser: bool, share: str | None) -> None:
    """Streamlit's own command runs in this process, so that the pages can find the phone server."""
    port = free_port(port)
    if share:
        from fishidx_core.meeting.phone_server import ensure_running

        try:
            ipaddress.IPv4Address(share)
        except ValueError:
            raise InputError(
                f"--share takes one of this computer's IPv4 addresses, or nothing; found {share}."
            ) from None
        print(exposure(ensure_running(port, share).addresses), file=sys.stderr, flush=True)
    for module in SLOW_IMPORTS:  # Now, so that the first page doesn't wait for them.
        importlib.import_module(module)
    options = {"address": "localhost", "port": port, "headless": str(not open_browser).lower()}
    sys.argv = [
        "streamlit",
        "run",
        str(app_folder() / "app.py"),
        *(f"--server.{name}={value}" for name, value in options.items()),
    ]
    runpy.run_module("streamlit", run_name="__main__")
