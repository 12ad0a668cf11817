"""The HTML that a phone gets: plain forms, with no script and nothing to fetch."""

from html import escape

from fishidx_core.display.results import LEVELS
from fishidx_core.meeting.pictures import sketch_image
from fishidx_core.meeting.rooms import LONGEST_REASON, Ballot

_STYLE = """
:root { color-scheme: light dark; font: 18px/1.4 system-ui, sans-serif; }
body { max-width: 32rem; margin: auto; padding: 0 .8rem; }
h1 { font-size: 1.3rem; }
fieldset { border: 1px solid #888; border-radius: .5rem; margin: 1rem 0; min-width: 0; }
legend { font-weight: bold; }
p { margin: .4rem 0; overflow-wrap: anywhere; }
img { display: block; width: 100%; max-width: 17rem; margin: auto; }
.levels { display: flex; gap: .4rem; margin: .6rem 0; }
.levels label { flex: auto; padding: .7rem .2rem; border: 2px solid #888; border-radius: .5rem; text-align: center; }
.levels label:has(:checked), button { background: #0067a5; border-color: #0067a5; color: white; }
input[type=text], button { box-sizing: border-box; width: 100%; padding: .7rem; font: inherit; }
button { position: sticky; bottom: .5rem; margin: .5rem 0; border: 0; border-radius: .5rem; font-weight: bold; }
[role] { padding: .7rem; border: 2px solid #009e73; border-radius: .5rem; }
[role=alert] { border-color: #d55e00; }
"""


def _page(title: str, body: str, problem: str) -> str:
    alert = f'<p role="alert">{escape(problem)}</p>' if problem else ""
    return (
        '<!doctype html><html lang="en"><meta charset="utf-8"><link rel="icon" href="data:,">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1>{alert}{body}</html>"
    )


def join_page(problem: str = "") -> str:
    form = (
        '<form action="/join"><label>Room code, as shown on the screen'
        '<input type="text" name="code" autocapitalize="characters" autocomplete="off" maxlength="20" required>'
        "</label><button>Join</button></form>"
    )
    return _page("Join the room", form, problem)


def ballot_page(ballot: Ballot, entered: dict[str, tuple[str, str]] | None = None, problem: str = "") -> str:
    """`entered` is what a failed attempt sent, so that nothing has to be typed again."""
    cards = []
    for number, (key, sentence, sketch) in enumerate(ballot.options):
        level, reason = (entered or {}).get(key) or ballot.own.get(key) or ("", "")
        choices = "".join(
            f'<label><input type="radio" name="level{number}" value="{one}"{" checked" * (one == level)}> '
            f"{one.title()}</label>"
            for one in LEVELS
        )
        cards.append(
            f"<fieldset{' disabled' * (not ballot.accepting)}><legend>{escape(key)}</legend><p>{escape(sentence)}</p>"
            f'<img src="{sketch_image(sketch)}" alt="{escape(sketch.y_title)} against {escape(sketch.x_title)}">'
            f'<div class="levels">{choices}</div><label>Why? (optional)'
            f'<input type="text" name="reason{number}" maxlength="{LONGEST_REASON}" '
            f'value="{escape(reason)}"></label></fieldset>'
        )
    status = f"Counted: your ratings of {len(ballot.own)} of {len(ballot.options)} models." if ballot.own else ""
    status += (" You can still change them." if ballot.own else "") if ballot.accepting else " Rating has closed."
    body = f'<p role="status">{status.strip()}</p>' if status else ""
    body += "<p>Does each one fit what you know of these fish? No name is asked for or kept.</p>"
    body += "<p>The pictures are from simulated data.</p>" * ballot.simulated
    button = "<button>Send my ratings</button>" * ballot.accepting
    return _page("How believable is each model?", f'{body}<form method="post">{"".join(cards)}{button}</form>', problem)
