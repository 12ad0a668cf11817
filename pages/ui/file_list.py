"""The one list of a stock's files: what each holds, and a box to change that."""

from functools import partial
from html import escape

import streamlit as st

from fishidx_core.data.drop import recast, roles_for
from fishidx_core.data.stock import ROLES, Role, StockFile
from pages.ui import controls, show, state

NOT_USED = "Not used"


def file_list(*only: Role) -> None:
    """Every file; or those in these roles, and the unused ones that could be."""
    files = state.work().stock.files
    if only:
        files = tuple(file for file in files if set(only).intersection([file.role] if file.role else roles_for(file)))
    with st.container(key="file_list", gap=None):
        for position, file in enumerate(files):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                why = file.why[:1].upper() + file.why[1:]
                about = " · ".join(filter(None, [file.table.extent() if file.table else "", why]))
                st.html(f'<p class="file"><b>{escape(file.name)}</b> <span class="small">{escape(about)}</span></p>')
                roles: list[Role | None] = [file.role, *roles_for(file), None]
                controls.choice(
                    f"What {show.literal(file.name)} holds",
                    partial(_recast, file),
                    "",
                    {role: ROLES[role][1] if role else NOT_USED for role in roles},
                    file.role,
                    key=f"holds {position} {file.name}",
                    label_visibility="collapsed",
                    disabled=not any(roles),
                    width=250,
                )


def _recast(file: StockFile, role: Role | None) -> None:
    work = state.work()
    if file in work.stock.files:  # Another tab may have changed it.
        state.attempt(lambda: state.update(work.with_stock(recast(work.stock, file, role))))
