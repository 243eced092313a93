"""Put results on the page and into its report. Text is always shown as it was typed."""

import math
import re
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any, TypeVar

import plotly.graph_objects as go
import streamlit as st

from core.errors import InputError
from core.io.writing import csv_bytes
from core.model import message
from core.model.message import COMMA, Message, joined, msg
from pages.internals import runtime
from pages.reports import report
from pages.state import session, view
from pages.ui import cells, language
from pages.ui.charts import screens, zoom
from pages.ui.charts.chart import toolbar
from pages.ui.language import say, tr
from pages.ui.methods import Method

T = TypeVar("T")

# What Markdown, or Streamlit's additions to it, would turn into something else.
_ACTIVE = re.compile(r"[\\`*\[\]{}<>$~|#&]|\b_|_\b|:(?=\S)|^[-+=]|(?<=^\d)[.)](?= )")
_NUMBERED = re.compile(r"^(\d{2,})(?=[.)] )")
# Addresses, icons and arrows are looked for after escapes are read, so these are split instead.
_SOUGHT = re.compile(
    r":(?=//|[\w+/-]+\\?:)|@|www(?=\.)|(?<!\S)(?:\\?[<>~](?=[-=])|\\?-(?=-|\\>))", re.I
)
_NOTHING = ":red[]"
_LISTED_NAMES = 12
_PROGRESS_AFTER_S = 0.3
_TOAST_PLACES, _TOAST_AGAIN_S = 10, 3.0
_LONG_TABLE_ROWS = 20


def literal(text: str) -> str:
    """Markdown that shows a text unchanged, in the same type as the words around it."""
    escaped = _ACTIVE.sub(r"\\\g<0>", " ".join(tr(text).split()))
    return _SOUGHT.sub(rf"\g<0>{_NOTHING}", _NUMBERED.sub(r"\1\\", escaped))


def names(listed: Sequence[str], most: int = _LISTED_NAMES, separator: str = COMMA) -> str:
    """The first of some names, and how many more there are."""
    return message.listed(listed, most, separator)


def significant(value: float | None, unit: str = "", digits: int = 3) -> str:
    """A number to so many significant figures, without an exponent where people use none."""
    if value is None or not math.isfinite(value):
        return "–"
    if value and not 1e-5 <= abs(value) < 1e9:
        return f"{value:.{digits - 1}e} {unit}".strip()
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0) if value else 0
    return f"{value:,.{decimals}f} {unit}".strip()


def numbers(*items: tuple[str, str, str]) -> None:
    """Headline numbers: a label, a value and a small note each."""
    items = tuple((tr(label), tr(value), tr(note)) for label, value, note in items)
    report.current().items.append(("numbers", items))
    row = st.container(horizontal=True, gap="xsmall")
    for label, value, note in items:
        row.metric(
            literal(label), literal(value), delta_description=literal(note) or None, width="content"
        )


def _text(kind: str, element: Callable[[str], object], text: str) -> None:
    report.current().items.append((kind, tr(text)))
    element(literal(text))


def sentence(text: str) -> None:
    _text("text", st.markdown, text)


def caption(text: str) -> None:
    _text("caption", st.caption, text)


def small_print(*texts: str) -> None:
    """What was assumed or left out, in a fold. A report has it in full."""
    if said := list(filter(None, texts)):
        with st.expander(say("What was assumed"), type="compact"):
            for text in said:
                caption(text)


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
        text = tr(str(error))
        _text(
            "caveat",
            st.info,
            text[0].upper() + text[1:] + say(".") * (text[-1] not in ".?。？"),
        )


def chart(
    figure: go.Figure, key: str, *, config: Mapping[str, Any] | None = None, **selection: Any
) -> None:
    figure = zoom.held(figure, key)
    report.current().items.append(("chart", figure))
    if view.is_headless():
        return
    figure = screens.fitted(figure, view.screen())
    st.plotly_chart(
        figure, key=key, config=toolbar(_picture_name()) | dict(config or {}), **selection
    )


def _picture_name() -> str:
    """Such as "Direction - Ground motion - Pacoima Dam"."""
    shown = report.current()
    subjects = (
        shown.settings[key].words for key in ("record", "eqk.event") if key in shown.settings
    )
    parts = shown.title, shown.view, next(subjects, "")
    return re.sub(r'[\\/:*?"<>|]', "", " - ".join(filter(None, map(tr, parts))))[:120]


def announcement() -> None:
    """What `view.announce` was given, as a toast.

    Streamlit drops a toast in the place of one that still shows, so places are taken in turn. It
    also drops what a run has not sent when the next begins, so the next says it again.
    """
    state = st.session_state
    news, turn, since_s = state.get("toast", ("", 0, 0.0))
    if "announced" in state:
        news, turn, since_s = state.toast = state.announced, turn + 1, time.monotonic()
        del state.announced
    if news and time.monotonic() - since_s < _TOAST_AGAIN_S:
        place = st.container(key="toasts")
        for _ in range(turn % _TOAST_PLACES):
            place.empty()
        place.toast(literal(news))


def table(
    columns: Mapping[str, Any],
    name: str | None,
    *,
    export: Mapping[str, Any] | None = None,
    **options: Any,
) -> None:
    """With a `name`, it downloads: as `export`, where that is more than is shown.

    A column whose rows are all the same is said once, under the table.
    """
    shown = {tr(label): _translated(column) for label, column in columns.items()}
    alike = cells.alike_columns(shown)
    shown = {label: column for label, column in shown.items() if label not in alike}
    report.current().items.append(("table", shown))
    if not view.is_headless():
        _draw_table(shown, options)
    if said := joined(msg("{field}: {value}", field=k, value=v) for k, v in alike.items() if v):
        caption(msg("In every row: {values}", values=said))
    if name:
        download_table(msg("Download the table"), name, lambda: export or columns)


def _draw_table(shown: Mapping[str, Any], options: dict[str, Any]) -> None:
    import pandas as pd

    frame = pd.DataFrame(shown).infer_objects()
    if "height" in options and len(frame) > _LONG_TABLE_ROWS:
        options["height"] = round(options["height"] * screens.STRETCH[view.screen()])
    formats = {
        label: st.column_config.NumberColumn(format=f"%.{cells.decimals(frame[label])}f")
        for label in frame.select_dtypes("float")
    }
    formats |= {
        label: st.column_config.TextColumn(width=230)
        for label in frame.columns.intersection([say("Record")])
    }
    st.dataframe(frame, hide_index=True, placeholder="", column_config=formats, **options)


def _translated(column: Any) -> Any:
    is_numbers = getattr(column, "dtype", None) is not None and column.dtype.kind != "O"
    if is_numbers:
        return column
    said = {cell: tr(cell) for cell in {cell for cell in column if isinstance(cell, Message)}}
    return [said[cell] if isinstance(cell, Message) else cell for cell in column]


def download(
    label: str,
    file_name: str,
    content: Callable[[], bytes | str],
    *,
    help: str = "",
    **options: Any,
) -> None:
    """A button whose file is made only when it is asked for, on another thread.

    download.js holds the click until the page has run with whatever was just typed. It finds the
    button again by its key, so the key does not depend on the file's name or the label's values.
    """
    if view.is_headless():
        return
    spoken, shown = language.code(), report.current()
    if shown.unfinished:
        path = PurePath(file_name)
        file_name, help = f"{path.stem}-unfinished{path.suffix}", shown.unfinished

    def made() -> bytes | str:
        language.current.set(spoken)
        return content()

    options = {"type": "tertiary", "icon": ":material/download:"} | options
    st.download_button(
        literal(label),
        session.guarded(made),
        file_name,
        on_click="ignore",
        key=f"download-{shown.key_for(label)}",
        help=literal(help) or None,
        **options,
    )


def download_table(label: str, name: str, columns: Callable[[], Mapping[str, Any]]) -> None:
    download(label, f"{name}.csv", lambda: csv_bytes(columns()), mime="text/csv")


def link(label: str, icon: str, action: Callable[..., None], *args: object) -> None:
    """A quiet button that changes the view, or leads to another page."""
    st.button(tr(label), on_click=action, args=args, icon=f":material/{icon}:", type="tertiary")


def method_fold(method: Method) -> None:
    st.expander(say("Method")).markdown(_method_text(method))


def _method_text(method: Method) -> str:
    return "\n\n".join(
        f"**{tr(title)}**\n" + "".join(f"\n- {literal(line)}" for line in lines)
        for title, lines in method.sections()
    )


@contextmanager
def _status() -> Iterator[Any]:
    """The one place for a spinner or a bar, or None if an outer one holds it or nobody looks."""
    free = st.session_state.get("status_places", []) if runtime.has_session() else []
    place = free.pop() if free else None
    try:
        yield place
    finally:
        if place is not None:
            free.append(place)


@contextmanager
def busy() -> Iterator[None]:
    """A spinner, after half a second, in a place of its own so that nothing on the page moves."""
    with _status() as place:
        if place is None:
            yield
        else:
            with place.container(), st.spinner(say("Computing")):
                yield


@contextmanager
def progress(text: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears only if the work turns out to take a while."""
    next_s, shown = time.monotonic() + _PROGRESS_AFTER_S, False
    with _status() as place:

        def update(share: float) -> None:
            nonlocal next_s, shown
            if place is not None and time.monotonic() > next_s:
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
