"""The HTML that a phone gets: plain forms, with no script and nothing to fetch."""

from html import escape
from pathlib import Path

from fishidx_core.display.results import LEVELS
from fishidx_core.meeting.participant import LONGEST_REASON, Ballot
from fishidx_core.meeting.phones.drawings import drawing
from fishidx_core.meeting.phones.pictures import sketch_image
from fishidx_core.meeting.wording import Wording, reads_leftward

_STYLE = Path(__file__).with_name("style.css").read_text(encoding="utf-8")


def _words(tag: str, text: str, attributes: str = "") -> str:
    """Each piece of text finds its own direction, since a room may be only partly translated."""
    return f'<{tag} dir="auto"{attributes}>{escape(text)}</{tag}>' if text else ""


def _page(title: str, body: str, leading: str, english: bool) -> str:
    """The page runs in the direction of its `leading` text."""
    language, direction = "en" * english, "rtl" if reads_leftward(leading) else "ltr"
    return (
        f'<!doctype html><html lang="{language}" dir="{direction}"><meta charset="utf-8">'
        '<link rel="icon" href="data:,"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>{escape(title)}</title><style>{_STYLE}</style>{body}</html>"
    )


def _alert(problem: str) -> str:
    return _words("p", problem, ' role="alert"')


def join_page(root: str, wording: Wording, problem: str = "") -> str:
    """`problem` is the name of a phrase."""
    label, join = wording.phrase("room_code"), wording.phrase("join")
    body = (
        f"{_words('h1', join)}{_alert(problem and wording.phrase(problem))}"
        f'<form action="{escape(root)}/join"><label>{escape(label)}<input type="text" name="code" dir="ltr" '
        f'autocapitalize="characters" autocomplete="off" maxlength="20" required></label>'
        f"{_words('button', join)}</form>"
    )
    return _page(join, body, label, not wording.texts)


def room_page(ballot: Ballot, wanted: str = "", problem: str = "") -> str:
    """The question whose number is `wanted`, or else the first unanswered one, or else the phone's own answers."""
    if ballot.format == "models":
        return rating_page(ballot, problem=problem)
    numbers = {str(position + 1): position for position in range(len(ballot.cards))}
    unanswered = [position for position, card in enumerate(ballot.cards) if card.key not in ballot.own_answers]
    position = numbers.get(wanted, next(iter(unanswered), None)) if ballot.accepting else None
    step = "" if position is None else f"{position + 1} / {len(ballot.cards)}"
    notes = [ballot.wording.phrase(name) for name in ["anonymous", *["simulated"] * ballot.simulated]]
    body = (
        f'<header>{_words("span", ballot.stock)}<span dir="ltr">{step}</span></header>{_alert(problem)}'
        f"{_own_answers(ballot) if position is None else _question(ballot, position)}"
        f"<footer>{''.join(_words('p', note) for note in notes)}</footer>"
    )
    return _page(ballot.stock, body, ballot.cards[position or 0].text, not ballot.wording.texts)


def after(ballot: Ballot, question: str) -> str:
    """The query of the page that follows an answer: the next question, unless they have all been answered."""
    keys = [card.key for card in ballot.cards]
    return "" if set(keys) <= {question, *ballot.own_answers} else f"?q={keys.index(question) + 2}"


def _question(ballot: Ballot, position: int) -> str:
    card = ballot.cards[position]
    given = ballot.own_answers.get(card.key)
    buttons = (
        _words("button", text, f' name="answer" value="{escape(key)}" aria-pressed="{str(key == given).lower()}"')
        for key, text in card.answers.items()
    )
    back = _words("a", ballot.wording.phrase("back"), f' href="?q={position}"') if position else ""
    return (
        f'{_words("h1", card.text)}{drawing(card.drawing)}<form method="post" class="answers">'
        f'<input type="hidden" name="question" value="{escape(card.key)}">{"".join(buttons)}</form>{back}'
    )


def _own_answers(ballot: Ballot) -> str:
    phrase, items = ballot.wording.phrase, []
    for number, card in enumerate(ballot.cards, 1):
        given = card.answers.get(ballot.own_answers.get(card.key, ""), "–")
        change = _words("a", phrase("change"), f' href="?q={number}"') * ballot.accepting
        items.append(f"<li>{_words('bdi', card.text)}<div>{_words('b', given)}{change}</div></li>")
    status = [phrase("thanks")] * bool(ballot.own_answers) + [phrase("closed")] * (not ballot.accepting)
    return _words("p", " ".join(status), ' role="status"') + f"<ol>{''.join(items)}</ol>"


def rating_page(ballot: Ballot, entered: dict[str, tuple[str, str]] | None = None, problem: str = "") -> str:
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
            f'<input type="text" name="reason{number}" dir="auto" maxlength="{LONGEST_REASON}" '
            f'value="{escape(reason)}"></label></fieldset>'
        )
    status = f"Counted: your ratings of {len(ballot.own)} of {len(ballot.options)} models." if ballot.own else ""
    status += (" You can still change them." if ballot.own else "") if ballot.accepting else " Rating has closed."
    title = "How believable is each model?"
    body = f"<header>{_words('span', ballot.stock)}<span></span></header><h1>{title}</h1>{_alert(problem)}"
    body += f'<p role="status">{status.strip()}</p>' if status else ""
    body += "<p>Does each one fit what you know of these fish? No name is asked for or kept.</p>"
    body += "<p>The pictures are from simulated data.</p>" * ballot.simulated
    button = '<button class="send">Send my ratings</button>' * ballot.accepting
    return _page(title, f'{body}<form method="post">{"".join(cards)}{button}</form>', title, english=True)
