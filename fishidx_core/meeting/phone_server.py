"""Serving the phones' pages, on a port of their own so that the dashboard never leaves localhost."""

import ipaddress
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import psutil
import uvicorn

from fishidx_core.errors import InputError, require
from fishidx_core.meeting import urls
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import newest_wording
from fishidx_core.meeting.phone_app import phone_app

LOOPBACK = "127.0.0.1"
EVERY_NETWORK = "0.0.0.0"
EXPOSURE = (
    "Anyone on the network who has a room's code can see the stock's name, the questions, and the models' sentences "
    "and sketches, and can vote.",
    "The connection is not encrypted. The dashboard, your data and the statistics stay on this computer.",
)


@dataclass(frozen=True)
class PhoneServer:
    host: str
    port: int
    stop: Callable[[], None] = field(default=lambda: None, compare=False)

    @property
    def shared(self) -> bool:
        return self.host != LOOPBACK

    @property
    def addresses(self) -> list[str]:
        """Looked up each time, since the laptop may join the hall's network after fishidx starts."""
        hosts = network_addresses() if self.host == EVERY_NETWORK else [self.host]
        return [f"http://{host}:{self.port}" for host in hosts or [LOOPBACK]]


_running: PhoneServer | None = None
_switching = threading.RLock()


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses, the kind that home routers and hotspots give out first."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name in up and entry.family == socket.AF_INET and not entry.address.startswith(("127.", "169.254."))
    ]
    return sorted(found, key=lambda address: not address.startswith("192.168."))


def start(host: str, port: int, database: Database) -> PhoneServer:
    """On the given port if it is free, and otherwise on any."""
    try:
        try:
            listener = socket.create_server((host, port))
        except (OSError, OverflowError):
            listener = socket.create_server((host, 0))
    except OSError as error:
        raise InputError(f"Phones can't be served on {host}: {error.strerror or error}.") from None
    server = uvicorn.Server(
        uvicorn.Config(
            phone_app(database),
            log_config=None,
            access_log=False,
            proxy_headers=False,
            lifespan="off",
            timeout_graceful_shutdown=2,
        )
    )
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    thread.start()

    def stop() -> None:
        server.should_exit = True
        thread.join()
        listener.close()

    bound_host, bound_port = listener.getsockname()
    return PhoneServer(bound_host, bound_port, stop)


def _listen(host: str, usual_port: int) -> PhoneServer:
    """While a room is open, its links must outlive a restart, so the last port used comes before the usual one."""
    database = Database()
    note, port = database.path.with_name("phone_port.txt"), usual_port
    with suppress(OSError, ValueError):
        port = int(note.read_text()) if newest_wording(database) else usual_port
    server = start(host, port, database)
    with suppress(OSError):
        note.write_text(str(server.port))
    return server


def running() -> PhoneServer | None:
    return _running


def ensure_running(dashboard_port: int, host: str = LOOPBACK) -> PhoneServer:
    """The process's one phone server. If it is already running, it stays where it is."""
    global _running
    require(not urls.public_url(), "A hosted dashboard serves phones at its own address, and can't be shared.")
    with _switching:
        _running = _running or _listen(host, dashboard_port + 1)
        return _running


def move(dashboard_port: int, host: str) -> PhoneServer:
    """Start or stop sharing, on the same port. If the move fails, nothing is left shared."""
    global _running
    with _switching:
        server = ensure_running(dashboard_port)
        if server.host != host:
            server.stop()
            _running = None
            _running = _listen(host, server.port)
        return ensure_running(dashboard_port)


def checked_host(text: str) -> str:
    try:
        return str(ipaddress.IPv4Address(text))
    except ValueError:
        raise InputError(f"--share takes one of this computer's IPv4 addresses, or nothing; found {text}.") from None
