"""What stands before the dashboard: it checks the host, gives each browser its secret, and serves hosted phones."""

from contextlib import suppress
from urllib.parse import urlsplit

from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, RedirectResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from fishidx_core.errors import InputError
from fishidx_core.meeting import access, urls
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.phone_app import phone_app

COOKIE = "fishidx_chair"
COOKIE_SECONDS = 365 * 24 * 3600
_tickets: set[str] = set()
in_place = False
"""False under a plain `streamlit run`, where a script must set the cookie."""


def new_ticket() -> str:
    """For the browser that the launcher opens. It unlocks the data folder once, so is safe on a projector."""
    _tickets.add(ticket := access.new_secret())
    return ticket


def cookie(secret: str) -> str:
    # Lax, since a strict cookie is not sent with a link from another site, and would then be replaced.
    path = urlsplit(urls.public_url()).path or "/"
    return f"{COOKIE}={secret}; Max-Age={COOKIE_SECONDS}; Path={path}; SameSite=Lax"


def _as_published(send: Send, host: str) -> Send:
    """The proxy speaks plain HTTP to us, so redirects and cookies, Streamlit's too, are made to suit the public URL."""
    origin = urls.public_origin()

    def mended(name: bytes, value: bytes) -> bytes:
        if name == b"location" and value.startswith(inner := f"http://{host}/".encode("latin-1")):
            return f"{origin}/".encode() + value.removeprefix(inner)
        return value + b"; Secure" if name == b"set-cookie" and origin.startswith("https") else value

    async def send_mended(message: Message) -> None:
        if message["type"] == "http.response.start":
            message["headers"] = [(name, mended(name.lower(), value)) for name, value in message.get("headers", [])]
        await send(message)

    return send_mended


class Gate:
    def __init__(self, app: ASGIApp) -> None:
        global in_place
        in_place = True
        self.app, self.public = app, urls.public_url()
        self.phones = phone_app(Database()) if self.public else None
        self.phone_path = urlsplit(self.public).path + urls.PHONE_PATH

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            return await self.app(scope, receive, send)
        request = HTTPConnection(scope)
        host = request.headers.get("host", "")
        forwarded = request.headers.get("x-forwarded-host", host).split(",")[0]
        refusal = urls.refusal(host) or urls.refusal(forwarded)
        if scope["type"] == "websocket":
            own = not refusal and urls.is_own_origin(request.headers.get("origin"), forwarded)
            return await (self.app(scope, receive, send) if own else send({"type": "websocket.close", "code": 1008}))
        if refusal:
            return await PlainTextResponse(refusal, 403)(scope, receive, send)
        if self.public:
            send = _as_published(send, host)
        if self.phones and f"{scope['path']}/".startswith(f"{self.phone_path}/"):
            path = scope["path"] + "/" * (scope["path"] == self.phone_path)
            return await self.phones({**scope, "root_path": self.phone_path, "path": path}, receive, send)
        if scope["method"] == "GET" and "text/html" in request.headers.get("accept", ""):
            return await self._page(request, receive, send)
        return await self.app(scope, receive, send)

    async def _page(self, request: HTTPConnection, receive: Receive, send: Send) -> None:
        """The server sets the cookie, and renews it on each visit: Safari keeps a script's for only a week."""
        held = request.cookies.get(COOKIE, "")
        secret = held if access.is_secret(held) else access.new_secret()

        async def send_with_cookie(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                headers.append("Set-Cookie", f"{cookie(secret)}; HttpOnly")
                headers["Cache-Control"] = "private, no-cache"
            await send(message)

        ticket = request.query_params.get("ticket")
        if ticket in _tickets:
            _tickets.discard(ticket)
            with suppress(InputError):  # The page itself says what is wrong with the database.
                await run_in_threadpool(access.make_owner, Database(), secret)
        await (RedirectResponse("./", 303) if ticket else self.app)(request.scope, receive, send_with_cookie)
