"""The one question about a file: its first rows with a role above each column, and what would then be read."""

import html
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from fishidx_core import InputError
from fishidx_core.data import limits
from fishidx_core.data.options import CODE_PAGES, ROLES, SINGLE_ROLES, Doubt, ReadOptions
from fishidx_core.data.proposal import Layout, Proposal
from fishidx_core.data.reader import propose
from fishidx_core.data.table import Kind
from pages.ui import controls, show

MOST_COLUMNS_SHOWN = 60
MOST_AGES_SHOWN = 3
MOST_LAYOUTS_SHOWN = 3
MOST_CHOICES_IN_VIEW = 6
_EVERYWHERE = {"year", "year_class", "age", "name", "value", "across", "plus", "ignore"}
_ROLES_OF: dict[Kind, set[str]] = {
    "indices": {"cv", "se", "log_se", "variance", "effort", "haul"},
    "ages": {"length", "size", "haul"},
    "weights": {"length"},
    "lengths": {"length", "weight"},
    "cpue": {"timing", "effort", "haul"},
}


@dataclass
class Asking:
    """A question while it is being answered. Every answer reads the file again, from its parsed form."""

    proposal: Proposal
    doubts: dict[str, Doubt] = field(default_factory=dict)
    """By option: all that have come up, so that a control stays once it is answered."""

    def answer(self, **options: Any) -> None:
        asked = replace(self.proposal.asked, **options)
        if "block" in options:  # It is a block of the sheet that was guessed.
            asked = replace(asked, sheet=self.proposal.options.sheet)
        if {"sheet", "encoding", "block"} & set(options):  # Another table, so the answers about this one lapse.
            kept = {"sheet", "encoding", "decimal", *options}
            asked = ReadOptions(**{option: getattr(asked, option) for option in kept})
            self.doubts = {option: doubt for option, doubt in self.doubts.items() if option in kept}
        self.proposal = propose(self.proposal.kind, self.proposal.inputs, asked)

    def give_role(self, label: str, role: str) -> None:
        """A year or an age has one column, so the one that had the role gives it up."""
        told = dict(self.proposal.asked.columns)
        if role in SINGLE_ROLES:
            told = {other: own for other, own in told.items() if own != role}
        counted = {"one_fish_a_row": None} if role == "value" and self.proposal.kind != "weights" else {}
        self.answer(columns=tuple((told | {label: role}).items()), **counted)

    def set_one_fish_a_row(self, single: bool) -> None:
        columns = self.proposal.asked.columns
        if single and self.proposal.kind != "weights":
            columns = tuple(pair for pair in columns if pair[1] != "value")
        self.answer(columns=columns, one_fish_a_row=single)


def draw(key: str, asking: Asking, beside: Callable[[], object] = lambda: None) -> Proposal | None:
    """The proposal, once the user accepts it. `beside` adds buttons to the last row."""
    proposal = asking.proposal
    asking.doubts |= {doubt.option: doubt for doubt in proposal.doubts if doubt.option != "columns"}
    distinct = {tuple(layout.roles): layout for layout in sorted(proposal.layouts, key=lambda one: not one.doubted)}
    for at, layout in enumerate(list(distinct.values())[:MOST_LAYOUTS_SHOWN]):
        if proposal.layouts[1:]:
            show.paragraph(layout.file, "small")
        _columns(f"{key} {at}", asking, layout)
    if proposal.kind in ("ages", "weights", "lengths") and proposal.layouts:
        controls.switch(
            "Each row is one fish",
            asking.set_one_fish_a_row,
            "Then the rows are counted, or their weights averaged. Otherwise a row gives a count or a mean.",
            any(layout.one_fish_a_row for layout in proposal.layouts),
            key=f"one fish {key}",
        )
    for doubt in asking.doubts.values():
        _other_doubt(key, asking, doubt)
    outcome = proposal.outcome
    if isinstance(outcome, InputError):
        show.paragraph(f"It can't be read so. {outcome}", "finding")
    else:
        show.paragraph(f"This would read {outcome.extent()}.", "finding")
        show.bullets(outcome.cautions)
    with st.container(horizontal=True, vertical_alignment="center"):
        is_held_up = isinstance(outcome, InputError) or any(doubt.needs_answer for doubt in proposal.doubts)
        accepted = st.button("Read the file", key=f"accept {key}", type="primary", disabled=is_held_up)
        beside()
        _text_options(key, asking)
    return proposal if accepted else None


def _columns(key: str, asking: Asking, layout: Layout) -> None:
    across = [label for label, role in layout.roles.items() if role == "across" and label not in layout.doubted]
    hidden = set(across[MOST_AGES_SHOWN:-1]) if asking.proposal.kind != "indices" else set()
    labels = [label for label in layout.roles if label not in hidden]
    if len(labels) > MOST_COLUMNS_SHOWN:
        wanted = sorted(labels, key=lambda label: (label not in layout.doubted, layout.roles[label] == "ignore"))
        labels = [label for label in labels if label in wanted[:MOST_COLUMNS_SHOWN]]
    offered = _EVERYWHERE | _ROLES_OF.get(asking.proposal.kind, set())
    with st.container(horizontal=True, wrap=False, gap="xsmall", key=f"roles_{key}"):
        for label in labels:
            role = layout.roles[label]
            with st.container(width=140, gap=None):
                controls.choice(
                    f"Column “{show.literal(label)}”",
                    partial(asking.give_role, label),
                    "",
                    {own: words for own, words in ROLES.items() if own in offered or own == role},
                    role,
                    key=f"role {key} {label}",
                    label_visibility="collapsed",
                )
                style = "doubted" if label in layout.doubted else "unused" if role == "ignore" else ""
                cells = "".join(f"<span>{html.escape(cell[:60]) or '&nbsp;'}</span>" for cell in layout.cells[label])
                st.html(f'<div class="first-rows {style}"><b>{html.escape(label[:100])}</b>{cells}</div>')
    if unseen := len(layout.roles) - len(labels):
        show.paragraph(f"{unseen} more columns are not shown.", "small")


def _other_doubt(key: str, asking: Asking, doubt: Doubt) -> None:
    option = doubt.option
    current = getattr(asking.proposal.asked if doubt.needs_answer else asking.proposal.options, option)
    label = show.literal(doubt.message.split(": ", 1)[-1])

    def store(value: object) -> None:
        asking.answer(**{option: value})

    if not doubt.choices:
        least, most = (2, 10**9) if option == "measured" else (limits.EARLIEST_YEAR, limits.LATEST_YEAR)
        controls.number(label, store, "", least, most, current, key=f"{option} {key}", width=720)
        return
    guess = doubt.guess[option]
    values = (text == "yes" if isinstance(guess, bool) else type(guess)(text) for text in doubt.choices)
    choices = dict(zip(values, doubt.choices.values(), strict=True))
    in_view = len(choices) <= MOST_CHOICES_IN_VIEW
    layout: dict[str, Any] = {"horizontal": True} if in_view else {"width": 720}
    controls.choice(label, store, "", choices, current, radio=in_view, key=f"{option} {key}", **layout)


def _text_options(key: str, asking: Asking) -> None:
    asked: ReadOptions = asking.proposal.asked
    choices: dict[str, tuple[str, dict[str, str]]] = {
        "encoding": ("Text encoding", {code: f"{name} ({code})" for code, name in CODE_PAGES.items()}),
        "decimal": ("Decimal mark", {"point": "Point", "comma": "Comma"}),
    }
    if asking.proposal.kind == "indices":
        choices["se_scale"] = "Standard errors", {"natural": "In the index's units", "log": "On the log scale"}
    if asking.proposal.inputs[0].is_workbook and asking.proposal.layouts:
        choices["sheet"] = "Sheet", controls.named(asking.proposal.inputs[0].workbook().titles)

    def store(option: str, value: str | None) -> None:
        asking.answer(**{option: value})

    with st.popover("Encoding and more", type="tertiary", key=f"text options {key}"):
        for option, (label, named) in choices.items():
            offered: dict[str | None, str] = {None: "Work it out", **dict(named.items())}
            controls.choice(
                label, partial(store, option), "", offered, getattr(asked, option), key=f"any {option} {key}"
            )
