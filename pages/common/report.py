"""What a page has shown in this run, and the self-contained HTML report made from it."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from string import Template
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from pages.common.methods import Method

_MOST_ROWS = 2000
CHART_CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "toImageButtonOptions": {"format": "svg"},
    "modeBarButtonsToRemove": ["lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}


@dataclass
class Transcript:
    title: str = ""
    question: str = ""
    # Each is a kind ("text", "caveat", "caption", "numbers", "chart", "table") and its content.
    items: list[tuple[str, Any]] = field(default_factory=list)
    settings: dict[str, str] = field(default_factory=dict)
    sources: dict[str, Sequence[str]] = field(default_factory=dict)
    method: Method | None = None


def begin(title: str) -> Transcript:
    st.session_state.transcript = Transcript(title)
    return current()


def current() -> Transcript:
    return st.session_state.transcript


def as_html(shown: Transcript) -> bytes:
    parts, library_included = [], False
    for kind, content in shown.items:
        if kind == "chart":
            figure = go.Figure(content).update_layout(template="plotly_white", width=940)
            parts.append(
                figure.to_html(
                    full_html=False, include_plotlyjs=not library_included, config=CHART_CONFIG
                )
            )
            library_included = True
        elif kind == "table":
            parts.append(_table(content))
        elif kind == "numbers":
            cells = (
                f"<div>{_text(label)}<b>{_text(value)}</b>{_text(note)}</div>"
                for label, value, note in content
            )
            parts.append(f'<div class="numbers">{"".join(cells)}</div>')
        else:
            parts.append(f'<p class="{kind}">{_text(content)}</p>')
    parts += [
        "<h2>Settings</h2>",
        _table({"Setting": list(shown.settings), "Value": list(shown.settings.values())}),
    ]
    if shown.sources:
        parts.append("<h2>Data</h2>")
        parts += [f"<h3>{_text(name)}</h3>{_list(lines)}" for name, lines in shown.sources.items()]
    for heading, lines in shown.method.sections() if shown.method else ():
        parts.append(f"<h2>{heading}</h2>{_list(lines)}")
    page = Template(Path(__file__).with_name("report.html").read_text(encoding="utf-8"))
    fields = {"title": shown.title, "question": shown.question, "date": date.today().isoformat()}
    text = page.substitute(
        {name: _text(value) for name, value in fields.items()}, body="\n".join(parts)
    )
    return text.encode(errors="replace")


def _text(value: object) -> str:
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    return html.escape(f"{value:.5g}" if isinstance(value, float) else str(value))


def _list(lines: Sequence[str]) -> str:
    return f"<ul>{''.join(f'<li>{_text(line)}</li>' for line in lines)}</ul>"


def _table(columns: Mapping[str, Sequence[object]]) -> str:
    rows = list(zip(*columns.values(), strict=True))
    head = "".join(f"<th>{_text(name)}</th>" for name in columns)
    body = "".join(
        f"<tr>{''.join(f'<td>{_text(cell)}</td>' for cell in row)}</tr>"
        for row in rows[:_MOST_ROWS]
    )
    more = (
        f"<p>The first {_MOST_ROWS:,} of {len(rows):,} rows.</p>" if len(rows) > _MOST_ROWS else ""
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>{more}"
