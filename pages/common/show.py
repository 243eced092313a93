"""Put results on the page and into its report. Text is always shown as it was typed."""

import math
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from core.errors import InputError
from core.io.writing import csv_bytes
from core.model.message import joined, msg
from pages.common import report, screens, state
from pages.common.language import say, tr
from pages.common.methods import Method

T = TypeVar("T")

# What Markdown, or Streamlit's additions to it, would turn into something else.
_ACTIVE = re.compile(r"[\\`*\[\]<>$~|#&@]|\b_|_\b|:\S|www\.|--", re.I)
_PROGRESS_AFTER_S = 0.3
_LONG_TABLE_ROWS = 20


def literal(text: str) -> str:
    """Markdown that shows a text unchanged: any word that could act goes in a code span."""

    def quoted(word: str) -> str:
        fence = "`" * (1 + max(map(len, re.findall("`+", word)), default=0))
        return f"{fence} {word} {fence}" if _ACTIVE.search(word) else word

    text = tr(text)
    # At the very start, a number with a point or a sign would begin a list.
    return re.sub(r"^(\d+(?=[.)] )|(?=[-+] ))", r"\1\\", " ".join(map(quoted, text.split())))


def significant(value: float | None, unit: str = "", digits: int = 3) -> str:
    """A number to so many significant figures, without an exponent where people use none."""
    if value is None or not math.isfinite(value):
        return "–"
    if value and not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e} {unit}".strip()
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    return f"{value:,.{decimals}f} {unit}".strip()


def heading(question: str) -> None:
    question = report.current().question = tr(question)
    st.session_state.heading_place.subheader(question, anchor=False)


def numbers(*items: tuple[str, str, str]) -> None:
    """Headline numbers: a label, a value and a small note each."""
    items = tuple((tr(label), tr(value), tr(note)) for label, value, note in items)
    report.current().items.append(("numbers", items))
    across = -(-len(items) // 2) if state.screen() == "narrow" else len(items)
    columns = [column for _ in range(0, len(items), across) for column in st.columns(across)]
    for column, (label, value, note) in zip(columns, items, strict=False):
        column.metric(literal(label), literal(value), delta_description=literal(note) or None)


def _text(kind: str, element: Callable[[str], object], text: str) -> None:
    report.current().items.append((kind, tr(text)))
    element(literal(text))


def sentence(text: str) -> None:
    _text("text", st.markdown, text)


def caption(text: str) -> None:
    _text("caption", st.caption, text)


def caveat(*texts: str) -> None:
    """One compact line for all of the texts, or nothing if there are none."""
    if text := joined(texts, " "):
        _text("caveat", lambda body: st.markdown(f":orange[:material/warning:] {body}"), text)


@contextmanager
def guard() -> Iterator[None]:
    """Turn an impossible state into its one sentence, and carry on after the block."""
    try:
        yield
    except InputError as error:
        message = tr(str(error))
        _text(
            "caveat",
            st.info,
            message[0].upper() + message[1:] + say(".") * (message[-1] not in ".?。？"),
        )


def chart(
    figure: go.Figure, key: str, *, config: Mapping[str, Any] | None = None, **selection: Any
) -> None:
    report.current().items.append(("chart", figure))
    figure = screens.fitted(figure, state.screen())
    st.plotly_chart(figure, key=key, config=report.CHART_CONFIG | dict(config or {}), **selection)


def table(
    columns: Mapping[str, Any],
    name: str | None,
    *,
    export: Mapping[str, Any] | None = None,
    **options: Any,
) -> None:
    """With a `name`, it downloads: as `export`, where that is more than is shown."""
    import pandas as pd

    shown = {tr(label): _cells(column) for label, column in columns.items()}
    report.current().items.append(("table", shown))
    frame = pd.DataFrame(shown).infer_objects()
    if "height" in options and len(frame) > _LONG_TABLE_ROWS:
        options["height"] = round(options["height"] * screens.STRETCH[state.screen()])
    formats = {
        label: st.column_config.NumberColumn(format=_number_format(frame[label].abs()))
        for label in frame.select_dtypes("float")
    }
    formats |= {
        label: st.column_config.TextColumn(width=230)
        for label in frame.columns.intersection([say("Record")])
    }
    st.dataframe(frame, hide_index=True, placeholder="", column_config=formats, **options)
    if name:
        download_table(msg("Download the table"), name, lambda: export or columns)


def _cells(column: Any) -> Any:
    is_numbers = getattr(column, "dtype", None) is not None and column.dtype.kind != "O"
    return column if is_numbers else [tr(cell) for cell in column]


def _number_format(sizes: Any) -> str:
    """Three figures for a smallish value of the column, and no decimals for whole numbers."""
    typical = sizes[sizes > 0].quantile(0.2)
    needed = next(
        (places for places in range(4) if (sizes.round(places) - sizes).abs().max() < 1e-9), 5
    )
    return f"%.{min(max(2 - math.floor(math.log10(typical)), 1), needed) if typical > 0 else 0}f"


def download(
    label: str, file_name: str, content: Callable[[], bytes | str], **options: Any
) -> None:
    """The content is made only when it is asked for."""
    options = {"type": "tertiary", "key": f"download:{file_name}"} | options
    options["help"] = tr(options.get("help", "")) or None
    st.download_button(
        tr(label), content, file_name, on_click="ignore", icon=":material/download:", **options
    )


def download_table(label: str, name: str, columns: Callable[[], Mapping[str, Any]]) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(columns()), mime="text/csv")


def method_fold(method: Method) -> None:
    with st.expander(say("Method")):
        for title, lines in method.sections():
            st.markdown(f"**{tr(title)}**\n" + "".join(f"\n- {literal(line)}" for line in lines))


@contextmanager
def busy() -> Iterator[None]:
    """A spinner, after half a second, in a place of its own so that nothing on the page moves."""
    if get_script_run_ctx(suppress_warning=True) is None or st.session_state.get(
        "status_taken", True
    ):
        yield
        return
    with _status() as place, place.container(), st.spinner(say("Computing")):
        yield


@contextmanager
def _status() -> Iterator[Any]:
    was_taken, st.session_state.status_taken = st.session_state.status_taken, True
    try:
        yield st.session_state.status_place
    finally:
        st.session_state.status_taken = was_taken


@contextmanager
def progress(text: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears only if the work turns out to take a while."""
    next_s, shown = time.monotonic() + _PROGRESS_AFTER_S, False
    with _status() as place:

        def update(share: float) -> None:
            nonlocal next_s, shown
            if time.monotonic() > next_s:
                next_s, shown = time.monotonic() + _PROGRESS_AFTER_S, True
                place.progress(min(share, 1.0), tr(text))

        yield update
        if shown:
            place.empty()


def each(items: Sequence[T], text: str) -> Iterator[T]:
    """The items, with a progress bar."""
    with progress(text) as update:
        for index, item in enumerate(items):
            update(index / len(items))
            yield item


def uses(method: Method) -> None:
    """Name the page's method, for the fold at its foot and for its report."""
    report.current().method = method
