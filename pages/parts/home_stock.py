"""Home's one place for a stock: its name, a way in for all of its files, and their list."""

import streamlit as st

from pages.ui import state, stock_choice, upload
from pages.ui.file_list import file_list

INVITATION = "Drop a stock's files, a zip or a workbook here."


def stock_bar() -> None:
    files = state.work().stock.files
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="drop_zone"):
        stock_choice.name_box(label_visibility="collapsed", width=190)
        stock_choice.chooser("Another stock", label_visibility="collapsed", width=160)
        with st.container(key="drop_target"):
            upload.uploader(INVITATION, None, labelled=True)
        with st.container(key="folder_target", width=165):
            upload.uploader("Upload a folder", None, "_folder", folder=True)
        if files:
            used, every = ({file.name for file in files if file.role or not only_used} for only_used in (True, False))
            listing = st.popover(f"Files used: {len(used)} of {len(every)}", key="drop_report", on_change="rerun")
            if listing.open:
                with listing:
                    file_list()
    upload.attend()
