"""What a page has shown in this run, for its report, its link and the briefing."""

import zlib
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from core.io.tables import Table
from core.model.record import Record
from pages.ui.methods import Method


class Setting(NamedTuple):
    """A control: its label, its value in words, and its value apart from any language."""

    label: str
    words: str
    value: object


@dataclass
class PageOutput:
    title: str = ""
    question: str = ""
    view: str = ""
    # Each is a kind ("text", "caveat", "caption", "numbers", "chart", "table") and its content.
    items: list[tuple[str, Any]] = field(default_factory=list)
    settings: dict[str, Setting] = field(default_factory=dict)
    sources: dict[str, Sequence[str]] = field(default_factory=dict)
    method: Method | None = None
    # The data behind the view: the records that it cites, or else those that it had to choose from.
    records: list[Record] = field(default_factory=list)
    pool: Collection[Record] = ()
    tables: dict[str, Table] = field(default_factory=dict)
    # What a pooled set did with boreholes and structures, and what is still being measured.
    placement: str = ""
    unfinished: str = ""
    # How the view falls short of its link. Unlike a told message, none outlasts its cause.
    shortfalls: list[str] = field(default_factory=list)
    _labels: Counter[str] = field(default_factory=Counter)

    def key_for(self, label: str) -> str:
        """A key that outlasts a label's values and language, and is new for its second use."""
        template = getattr(label, "template", "") or label
        self._labels[template] += 1
        return f"{zlib.crc32(template.encode(errors='replace')):x}-{self._labels[template]}"


def begin(title: str, question: str = "") -> PageOutput:
    st.session_state.page_output = PageOutput(title, question)
    return current()


def current() -> PageOutput:
    return st.session_state.setdefault("page_output", PageOutput())
