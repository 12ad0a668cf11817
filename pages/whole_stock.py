import streamlit as st

from fishidx_core import InputError
from fishidx_core.topics import WHOLE_STOCK
from fishidx_core.topics.natural_mortality import natural_mortality
from fishidx_core.whole_stock.prepare import ClosureInDoubt
from pages.ui import controls, state, topic_page


def _names(role: str, column: str) -> list[str]:
    table = state.work().stock.tables.get(role)  # type: ignore[call-overload]
    return table.frame[column].unique().tolist() if table else []


def _natural_mortality() -> None:
    m = natural_mortality(state.work())
    controls.setting("whole_stock.natural_mortality", placeholder=m.source.capitalize() if m else "Needed")


def design() -> None:
    names = list(dict.fromkeys([*_names("surveys", "fleet"), *_names("indices", "index")]))
    used = [name for name in names if name not in state.work().whole_stock.left_out]

    def use(chosen: tuple[str, ...]) -> None:
        state.change("whole_stock.left_out", tuple(name for name in names if name not in chosen))

    if len(names) > 1:
        with st.popover(f"Surveys in use: {len(used)} of {len(names)}", width="stretch"):
            controls.several("Surveys in use", use, "Click one to switch it off or on.", controls.named(names), used)
    _natural_mortality()


def more() -> None:
    for name in ("reference_f", "reference_spawners", "unrecorded", "creep", "allowance", "validate_years"):
        controls.setting(f"whole_stock.{name}")


def remedy(error: InputError) -> None:
    if isinstance(error, ClosureInDoubt):
        controls.setting("whole_stock.zero_years", radio=True)


topic_page.draw(
    topic_page.Page(WHOLE_STOCK, design, more, errors=lambda: controls.setting("whole_stock.errors"), remedy=remedy)
)
