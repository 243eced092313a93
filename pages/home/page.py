"""What Yure is, the question that each page answers, and the tour."""

import streamlit as st

from pages.common import player, server, show, state, tour
from pages.registry import PAGES


def reset_demo() -> None:
    team = server.TEAM.contents.records if server.TEAM else ()
    state.library().reset(kept=[record.id for record in team])
    state.view().clear()
    st.toast("The demo is as it started. Your own records are untouched.")


show.heading("Yure 揺れ: explore strong-motion records together")
st.markdown(
    "Five Japanese papers at work on real records, with no network needed. Every page opens on a "
    "result, and its address is a link to what you see."
)
narrow = state.screen() == "narrow"
questions, stops = (st.container(), st.container()) if narrow else st.columns([5, 6], gap="large")

with questions, st.container(gap="xsmall"):
    st.subheader("Ask a question", anchor=False)
    for page in PAGES.values():
        if page.question:
            with st.container(border=True):
                label = f"**{page.title}** · {page.question}"
                st.page_link(page.file, label=label, icon=f":material/{page.icon}:")

with stops, st.container(gap="xsmall"):
    st.subheader("Take the ten-minute tour", anchor=False)
    for number, stop in enumerate(tour.STOPS, 1):
        with st.container(gap=None):
            player.link("tour", stop, f":primary[**{number}\\. {stop.title}**]")
            st.markdown(f"&ensp;{stop.note}")
    st.button(
        "Reset the demo",
        icon=":material/restart_alt:",
        on_click=reset_demo,
        help="Returns every setting and demo record to how it started",
    )
