"""The only thing that phones can reach: joining a room and rating its models."""

from urllib.parse import parse_qsl

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.routing import Route

from fishidx_core.errors import InputError, require
from fishidx_core.meeting.database import Database
from fishidx_core.meeting.phone_pages import ballot_page, join_page
from fishidx_core.meeting.rooms import Ballot, NoSuchRoom, Participant, is_secret, new_secret, tidy_code
from fishidx_core.meeting.throttle import Throttle

COOKIE = "fishidx_phone"
COOKIE_SECONDS = 90 * 24 * 3600
LARGEST_FORM = 64_000
HEADERS = {
    "Content-Security-Policy": "default-src 'none'; img-src data:; style-src 'unsafe-inline'; form-action 'self'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Frame-Options": "DENY",
}


def _html(page: str, status: int = 200) -> Response:
    return HTMLResponse(page, status, HEADERS)


async def _entered(request: Request, ballot: Ballot) -> dict[str, tuple[str, str]]:
    body = b""
    async for chunk in request.stream():
        body += chunk
        require(len(body) <= LARGEST_FORM, "That was too much text. Shorten your reasons.")
    form = dict(parse_qsl(body.decode(errors="replace")))
    given = {
        key: (form.get(f"level{at}", ""), form.get(f"reason{at}", "")) for at, (key, _, _) in enumerate(ballot.options)
    }
    return {key: rating for key, rating in given.items() if any(rating)}


def phone_app(database: Database) -> Starlette:
    throttle = Throttle()

    async def start(request: Request) -> Response:
        return _html(join_page())

    async def join(request: Request) -> Response:
        return RedirectResponse(f"/r/{tidy_code(request.query_params.get('code', ''))}", 303)

    async def room(request: Request) -> Response:
        guesser = request.client.host if request.client else ""
        if seconds := throttle.wait(guesser):
            return _html(join_page(f"Too many wrong codes. Try again in {seconds} seconds."), 429)
        token = request.cookies.get(COOKIE, "")
        participant = Participant(database, token if is_secret(token) else new_secret())
        try:
            ballot = await run_in_threadpool(participant.ballot, tidy_code(request.path_params["code"]))
        except NoSuchRoom as error:
            throttle.miss(guesser)
            return _html(join_page(str(error)), 404)
        except InputError:  # Its message names a path on the chair's laptop.
            return _html(join_page("Ratings can't be stored just now. Please tell the chair."), 503)
        response = await send(request, participant, ballot) if request.method == "POST" else _html(ballot_page(ballot))
        response.set_cookie(COOKIE, participant.token, COOKIE_SECONDS, httponly=True, samesite="lax")
        return response

    async def send(request: Request, participant: Participant, ballot: Ballot) -> Response:
        entered = None
        try:
            entered = await _entered(request, ballot)
            require(
                request.cookies.get(COOKIE) == participant.token,
                "Not counted: allow cookies for this page and send again. They stop a phone from counting twice.",
            )
            require(entered, "Choose high, medium or low for at least one model.")
            await run_in_threadpool(participant.rate, ballot.code, entered)
        except ClientDisconnect:
            return Response(status_code=400)
        except InputError as error:
            problem = (
                "Not counted: the rating could not be stored. Please tell the chair." if error.__cause__ else str(error)
            )
            return _html(ballot_page(ballot, entered if ballot.accepting else None, problem), 400)
        # Redirecting means that a reload shows the page again and sends nothing.
        return RedirectResponse(f"/r/{ballot.code}", 303)

    return Starlette(
        routes=[Route("/", start), Route("/join", join), Route("/r/{code}", room, methods=["GET", "POST"])]
    )
