"""The guided tour through the pages."""

from dataclasses import dataclass, field

import streamlit as st

from pages.common import state
from pages.registry import PAGES


@dataclass(frozen=True)
class Stop:
    page: str
    title: str
    point: str
    settings: dict[str, str] = field(default_factory=dict)


STOPS = (
    Stop(
        "cor",
        "A hidden drift",
        "A 3 gal slip of a SMAC's pen integrates to tens of metres, until it is found and removed.",
        {"record": "sim-smac", "fix.sim-smac": "zero-line"},
    ),
    Stop(
        "cor",
        "A known truth",
        "Add known noise to El Centro, and see which method brings its displacement back.",
        {"record": "el-centro", "cor.tab": "trial"},
    ),
    Stop(
        "dir",
        "The worst direction",
        "At Pacoima Dam it is 26 % stronger than either recorded one: drag the axis to find it.",
        {"record": "pacoima"},
    ),
    Stop(
        "att",
        "A law of your own",
        "The paper's regression, fitted to Joyner and Boore's 182 real peaks.",
        {
            "att.data": "jb",
            "att.tab": "distance",
            "att.m": "6.5",
            "att.laws": "larger,sm99",
            "att.fit": "1",
            "att.offset": "30",
        },
    ),
    Stop(
        "coh",
        "Noise that looks coherent",
        "Two unrelated records come out 44 % coherent at the paper's settings.",
        {"coh.tab": "floor"},
    ),
    Stop(
        "coh",
        "Calmer at depth",
        "The motion varies less at depth, and the paper's envelope reads above the known truth.",
        {"coh.tab": "depth"},
    ),
    Stop(
        "syn",
        "Shallow against deep",
        "Near records of shallow events are richer in high frequencies, and so are their waves.",
        {"syn.tab": "groups"},
    ),
    Stop(
        "map",
        "A ring that doubles",
        "At M 6 instruments trigger out to 180 km. Drag the magnitude to 7, and it is 360 km.",
        {"map.m": "6"},
    ),
)


def link(number: int, label: str) -> None:
    """A link to a stop, counted from 1, that first returns its page to the defaults."""
    stop = STOPS[number - 1]
    query = stop.settings | {"tour": str(number), "demo": "1", state.FOLLOW: stop.page}
    st.page_link(PAGES[stop.page].file, label=label, query_params=query)


def guide(page: str) -> None:
    """While on the tour: this stop's point, and the way to the next."""
    stops = {str(number): stop for number, stop in enumerate(STOPS, 1)}
    number = state.get("tour") or ""
    if number not in stops or stops[number].page != page:
        state.put("tour", None)
        return
    with st.container(border=True, gap="xsmall"):
        st.caption(f"Tour, stop {number} of {len(STOPS)}. {stops[number].point}")
        if int(number) < len(STOPS):
            link(int(number) + 1, f"**Next: {STOPS[int(number)].title}** →")
        else:
            st.page_link(PAGES["home"].file, label="**End of the tour** →")
