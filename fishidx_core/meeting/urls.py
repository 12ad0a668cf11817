"""The addresses under which the dashboard answers: localhost, and one more when an institute hosts it."""

import os
import re
from urllib.parse import urlsplit

from fishidx_core.errors import require

VARIABLE = "FISHIDX_PUBLIC_URL"
LOCAL_NAMES = ("localhost", "127.0.0.1")
PHONE_PATH = "/phone"
_ADDRESS = r"(https?)://([a-z0-9.-]+)(:\d{1,5})?((?:/[\w~-][\w.~-]*)*)/?"


def checked_url(text: str) -> str:
    """In the form that a browser sends: lower case, with no default port and no last slash."""
    found = re.fullmatch(_ADDRESS, text.strip(), re.IGNORECASE | re.ASCII)
    require(
        found, f"--public-url takes the address that visitors type, such as https://fish.example.org; found {text}."
    )
    scheme, host, port, path = found.groups("") if found else ()
    origin = f"{scheme}://{host}".lower()
    return origin + port * (port != (":443" if origin.startswith("https") else ":80")) + path


def public_url() -> str:
    """Empty unless the dashboard is hosted."""
    url = os.environ.get(VARIABLE)
    return checked_url(url) if url else ""


def public_origin() -> str:
    url = public_url()
    return url.removesuffix(urlsplit(url).path)


def host_names() -> list[str]:
    return [*LOCAL_NAMES, *filter(None, [urlsplit(public_url()).hostname])]


def refusal(host: str) -> str:
    """The sentence for a Host header that isn't served, or nothing."""
    name = re.sub(r":\d*$", "", host.strip()).lower().rstrip(".")
    if name in host_names():
        return ""
    if public_url():
        return f"fishidx isn't served under the name {name[:100]}. Open {public_url()} instead."
    return (
        f"fishidx isn't served under the name {name[:100]}. Open it as localhost on the computer where it runs, "
        "or have it started with --public-url and this address."
    )


def is_own_origin(origin: str | None, host: str) -> bool:
    """Whether a request was sent by one of our own pages. Programs other than browsers send no Origin."""
    return origin is None or origin.lower() in (
        f"http://{host}".lower(),
        f"https://{host}".lower(),
        public_origin() or None,
    )
