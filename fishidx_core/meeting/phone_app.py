"""The only thing that phones can reach: joining a room, and voting in it."""

import math
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from urllib.parse import parse_qsl

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from fishidx_core.errors import InputError, require
from fishidx_core.meeting import phone_pages, urls
from fishidx_core.meeting.access import is_secret, new_secret
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.participant import Ballot, Participant, TooLate, newest_wording
from fishidx_core.meeting.rows import NoSuchRoom, tidy_code
from fishidx_core.meeting.wording import Wording

FREE_GUESSES = 5
LONGEST_WAIT = 60
FORGET_AFTER = 600
MOST_REMEMBERED = 10_000


class Throttle:
    """After a few misses, each one doubles the time before that guesser may try again."""

    def __init__(self, clock: Callable[[], float] = time.monotonic, free: int = FREE_GUESSES) -> None:
        self._clock, self._free = clock, free
        self._misses: dict[str, tuple[int, float]] = {}
        self._lock = threading.Lock()

    def wait(self, guesser: str) -> int:
        """Seconds until the next try. Right guesses must wait too, or the delay would stop no one."""
        count, last = self._misses.get(guesser, (0, 0))
        delay = min(2 ** min(count - self._free, 10), LONGEST_WAIT) if count >= self._free else 0
        return max(0, math.ceil(last + delay - self._clock())) if delay else 0

    def miss(self, guesser: str) -> None:
        with self._lock:
            now = self._clock()
            count, last = self._misses.pop(guesser, (0, now))
            self._misses[guesser] = (count + 1 if now - last < FORGET_AFTER else 1), now
            if len(self._misses) > MOST_REMEMBERED:
                del self._misses[next(iter(self._misses))]


COOKIE = "fishidx_phone"
COOKIE_SECONDS = 90 * 24 * 3600
LARGEST_FORM = 64_000
FREE_GUESSES_AN_ADDRESS = 100
"""A whole hall can share one address, and all its slips together must stay under this."""
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'self'",
    "Cache-Control": "no-store",
    # With no-referrer, a browser would hide the Origin of our own forms too.
    "Referrer-Policy": "same-origin",
    "X-Frame-Options": "DENY",
}


def _html(page: str, status: int = 200) -> Response:
    return HTMLResponse(page, status, HEADERS)


def _redirect(request: Request, code: str, query: str = "") -> Response:
    return RedirectResponse(f"{request.scope.get('root_path', '')}/r/{code}{query}", 303)


def _from_our_page(request: Request) -> bool:
    headers = request.headers
    return headers.get("sec-fetch-site") == "same-origin" or urls.is_own_origin(
        headers.get("origin"), headers.get("host", "")
    )


async def _form(request: Request) -> dict[str, str]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        require(len(body) <= LARGEST_FORM, "That was too much text. Shorten your reasons.")
    return dict(parse_qsl(body.decode(errors="replace")))


def _ratings(form: dict[str, str], ballot: Ballot) -> dict[str, tuple[str, str]]:
    given = {
        key: (form.get(f"level{at}", ""), form.get(f"reason{at}", "")) for at, (key, _, _) in enumerate(ballot.options)
    }
    return {key: rating for key, rating in given.items() if any(rating)}


async def _send(request: Request, participant: Participant, ballot: Ballot) -> Response:
    """Redirecting means that a reload shows the page again and sends nothing."""
    form: dict[str, str] = {}
    known = request.cookies.get(COOKIE) == participant.token
    try:
        form = await _form(request)
        require(known, ballot.wording.phrase("cookies"))
        if question := form.get("question"):
            await run_in_threadpool(participant.answer, ballot.code, question, form.get("answer", ""))
            return _redirect(request, ballot.code, phone_pages.after(ballot, question))
        require(_ratings(form, ballot), "Choose high, medium or low for at least one model.")
        await run_in_threadpool(participant.rate, ballot.code, _ratings(form, ballot))
        return _redirect(request, ballot.code)
    except ClientDisconnect:
        return Response(status_code=400)
    except InputError as error:
        if isinstance(error, TooLate) or not ballot.accepting:  # Whatever else is wrong, trying again is no use.
            closed = replace(ballot, accepting=False)
            return _html(phone_pages.room_page(closed, problem=ballot.wording.phrase("too_late")), 400)
        # An error with a cause names a path on the chair's laptop.
        vague = error.__cause__ or (known and "question" in form)
        problem = ballot.wording.phrase("not_counted") if vague else str(error)
        if entered := _ratings(form, ballot):
            return _html(phone_pages.rating_page(ballot, entered, problem), 400)
        return _html(phone_pages.room_page(ballot, request.query_params.get("q", ""), problem), 400)


def phone_app(database: Database) -> Starlette:
    by_phone, by_address = Throttle(), Throttle(free=FREE_GUESSES_AN_ADDRESS)
    joined: dict[tuple[str, str], None] = {}

    async def join_page(request: Request, problem: str = "", status: int = 200) -> Response:
        """Before a code is given, a laptop's open room lends its language. A hosted server's rooms stay private."""
        wording = None
        with suppress(InputError):
            wording = None if urls.public_url() else await run_in_threadpool(newest_wording, database)
        return _html(phone_pages.join_page(request.scope.get("root_path", ""), wording or Wording(), problem), status)

    async def join(request: Request) -> Response:
        return _redirect(request, tidy_code(request.query_params.get("code", "")))

    async def room(request: Request) -> Response:
        if request.method == "POST" and not _from_our_page(request):
            return await join_page(request, "not_counted", 403)
        token = request.cookies.get(COOKIE, "")
        participant = Participant(database, token if is_secret(token) else new_secret())
        response = await enter(request, participant, tidy_code(request.path_params["code"]))
        path = request.scope.get("root_path") or "/"
        response.set_cookie(COOKIE, participant.token, COOKIE_SECONDS, path=path, httponly=True, samesite="lax")
        return response

    async def enter(request: Request, participant: Participant, code: str) -> Response:
        """A phone that has been let into a room never waits for it again."""
        address, seat = request.client.host if request.client else "", (participant.token, code)
        if seat not in joined and (by_phone.wait(participant.token) or by_address.wait(address)):
            return await join_page(request, "wait", 429)
        try:
            ballot = await run_in_threadpool(participant.ballot, code)
        except NoSuchRoom:
            by_phone.miss(participant.token)
            by_address.miss(address)
            return await join_page(request, "no_room", 404)
        except InputError:
            return await join_page(request, "not_counted", 503)
        joined[seat] = None
        if len(joined) > MOST_REMEMBERED:
            del joined[next(iter(joined))]
        if request.method == "POST":
            return await _send(request, participant, ballot)
        return _html(phone_pages.room_page(ballot, request.query_params.get("q", "")))

    return Starlette(
        routes=[Route("/", join_page), Route("/join", join), Route("/r/{code}", room, methods=["GET", "POST"])]
    )
