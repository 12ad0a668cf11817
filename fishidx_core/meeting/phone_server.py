"""Serving the phones' pages, on a port of their own so that the dashboard never leaves localhost."""

import ipaddress
import socket
import threading
from dataclasses import dataclass

import psutil
import uvicorn

from fishidx_core.errors import InputError
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.phone_app import phone_app

LOOPBACK = "127.0.0.1"
EVERY_NETWORK = "0.0.0.0"


@dataclass(frozen=True)
class PhoneServer:
    host: str
    port: int

    @property
    def shared(self) -> bool:
        return not ipaddress.ip_address(self.host).is_loopback

    @property
    def addresses(self) -> list[str]:
        """Looked up each time, since the laptop may join the hall's network after fishidx starts."""
        hosts = network_addresses() if self.host == EVERY_NETWORK else [self.host]
        return [f"http://{host}:{self.port}" for host in hosts or [LOOPBACK]]


_running: PhoneServer | None = None
_starting = threading.Lock()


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
    """On the given port if it is free, and otherwise on any. It runs until the process ends."""
    try:
        try:
            listener = socket.create_server((host, port))
        except (OSError, OverflowError):
            listener = socket.create_server((host, 0))
    except OSError as error:
        raise InputError(f"Phones can't be served on {host}: {error.strerror or error}.") from None
    config = uvicorn.Config(phone_app(database), log_config=None, access_log=False, proxy_headers=False, lifespan="off")
    threading.Thread(target=uvicorn.Server(config).run, args=([listener],), daemon=True).start()
    return PhoneServer(*listener.getsockname())


def ensure_running(dashboard_port: int, host: str = LOOPBACK) -> PhoneServer:
    """The process's one phone server. Only the first call chooses where it listens."""
    global _running
    with _starting:
        _running = _running or start(host, dashboard_port + 1, Database())
        return _running
