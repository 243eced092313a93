"""Which library this session works on."""

import streamlit as st

from core.project.library import Library


def library() -> Library:
    if "library" not in st.session_state:
        st.session_state.library = Library()
    return st.session_state.library
