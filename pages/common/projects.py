"""The project that this visitor is working on, and its menu."""

import streamlit as st

from core.io.source import Source
from core.project import file
from pages.common import show, state, tables


def _open(source: Source) -> None:
    session = st.session_state
    session.library, session.view, session.project_page = file.open_project(source.data)


def menu(page_key: str) -> None:
    library, view = state.library(), state.view()
    with st.popover("Project", type="tertiary", icon=":material/save:"):
        st.caption(
            "A project holds your uploads, edits, corrections and settings. To share only a view, "
            "copy the address."
        )
        show.download(
            "Save the project",
            "project.yure",
            lambda: file.save_project(library, view, page_key),
            type="secondary",
        )
        tables.uploader("project", "Open a project, in place of the current work", _open)
