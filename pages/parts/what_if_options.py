"""Beside What if's picture: a row for each option, and where the inputs are from."""

from collections.abc import Callable
from functools import partial
from html import escape

from fishidx_core.display.glossary import annotated
from fishidx_core.topics import Study
from fishidx_core.topics.what_if import BEARABLE, Sourced, choice_is_current, support
from fishidx_core.what_if import FishingOption
from fishidx_core.what_if.present.views import ahead_in_words, in_words, label, years_ahead
from fishidx_core.what_if.settings import CARRY_ON, MOST_PINNED
from pages.ui import live, state

Actions = dict[str, Callable[[], None]]


def beside_the_picture(study: Study[Sourced]) -> None:
    settings, analysis = study.work.what_if, study.analysis
    actions: Actions = {}
    next_year = {option: ahead_in_words(ahead) for option, ahead in years_ahead(analysis).items()}
    cells = next_year or {option: in_words(analysis.outcomes[option]) for option in (*settings.pinned, settings.option)}
    heads = "".join(f"<span>{annotated(heading)}</span>" for heading in next(iter(cells.values())))
    rows = "".join(_row(study, option, own, actions) for option, own in cells.items())
    hint = '<p class="small">Pin an option, then move the levers to compare another.</p>' * (
        not (settings.pinned or next_year)
    )
    style = "fishing-options" + " next-year" * bool(next_year)
    options = f'<div class="{style}"><div class="figures heads">{heads}</div>{rows}{hint}</div>'
    live.draw("what_if_options", options + _inputs(study, brief=len(cells) > 2), actions)


def _row(study: Study[Sourced], option: FishingOption, cells: dict[str, tuple[str, str]], actions: Actions) -> str:
    """Adds its buttons to `actions`."""
    settings, choice = study.work.what_if, study.work.what_if_choice

    def button(text: str, path: str, value: object, style: str = "") -> str:
        press = f"{text} {option}"
        actions[press] = partial(state.change, path, value)
        return f'<button class="{style}" data-press="{escape(press)}">{escape(text)}</button>'

    title = button(label(study.analysis, option), "what_if.option", option, "name")
    if choice and choice.option == option and choice_is_current(study):
        title += '<b class="chosen">✓ Chosen</b>'
    bearable = support(study, option)
    title += f'<span class="support">{bearable and f"{BEARABLE} {bearable}"}</span>'
    if option in settings.pinned:
        title += button("Unpin", "what_if.pinned", tuple(other for other in settings.pinned if other != option))
    elif len(settings.pinned) < MOST_PINNED and option == settings.option != CARRY_ON:
        title += button("Pin", "what_if.pinned", (*settings.pinned, option))
    figures = "".join(f"<span><b>{figure}</b> <small>{limits}</small></span>" for figure, limits in cells.values())
    shown = " shown" * (option == settings.option)
    return f'<div class="option{shown}"><div class="title">{title}</div><div class="figures">{figures}</div></div>'


def _inputs(study: Study[Sourced], brief: bool) -> str:
    sources = " ".join(
        f"<span><b>{what}:</b> {escape(source)}.</span>" for what, source in study.analysis.inputs.sources.items()
    )
    assumed = f'<p class="assumed">{escape(study.analysis.assumed)}</p>' if study.analysis.assumed else ""
    return f'<div class="what-if-inputs{" brief" * brief}">{assumed}<p>{sources}</p></div>'
