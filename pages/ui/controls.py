"""Widgets whose values live in the view, and so in links and project files.

A setting is stored as text and only while it differs from its default. Options are slugs; their
labels are free to change.
"""

import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

import streamlit as st

from core.io.values import number_or_none
from core.model.message import joined, msg
from pages.reports import report
from pages.state import session, view
from pages.ui import show
from pages.ui.language import say, tr

Slug = TypeVar("Slug", bound=str)
Callback = Callable[[], object] | None
_folded = ContextVar("folded", default=False)


@dataclass(frozen=True)
class Binding:
    """Where a control's text is kept. Most are settings; a recipe's fields are not."""

    key: str
    text: str | None
    store: Callable[[str | None], object]


def _binding(key: str | Binding) -> Binding:
    return (
        key
        if isinstance(key, Binding)
        else Binding(key, view.get(key), lambda text: view.put(key, text))
    )


def begin(*, new_page: bool) -> None:
    """Start a run. The browser holds a widget's value only if a finished run of this page drew it.

    Streamlit may still remember the others, as it does after Back, so they are set again.
    """
    st.session_state.widgets_drawn = set()
    if new_page:
        st.session_state.widgets_shown = set()


def end() -> None:
    st.session_state.widgets_shown = st.session_state.widgets_drawn


@contextmanager
def hidden(is_hidden: bool = True) -> Iterator[None]:
    """Controls in this block give their values, and nothing in it stays on the page."""
    if not is_hidden:
        yield
        return
    place, was = st.empty(), _folded.set(True)
    try:
        with place.container():
            yield
    finally:
        _folded.reset(was)
        place.empty()


@contextmanager
def fold(label: str, *, expanded: bool = False) -> Iterator[None]:
    """A fold of rare settings. Shut, its controls give their values without being drawn."""
    if _folded.get():
        yield
        return
    box = st.expander(
        show.literal(label),
        expanded,
        key=f"fold-{report.current().key_for(label)}-{expanded}",
        on_change=view.keep_messages,
    )
    # Under AppTest no fold can be opened, so every control is drawn.
    was = _folded.set(session.serving.is_set() and not box.open)
    try:
        with box:
            yield
    finally:
        _folded.reset(was)


class _Nowhere:
    def __getattr__(self, widget: str) -> Callable[..., None]:
        return lambda *_, **__: None


def _place() -> Any:
    return _Nowhere() if _folded.get() else st


def _wired(
    binding: Binding,
    value: Any,
    shape: Any,
    as_text: Callable[[Any], str | None],
    then: Callback = None,
) -> dict[str, Any]:
    """Arguments that show `value` in a widget and store what the user makes of it."""
    if _folded.get():
        return {}
    # A widget whose bounds or options change is a new one, and must be given its value again.
    name = f"{binding.key}--{zlib.crc32(repr(shape).encode(errors='replace')):x}"
    state = st.session_state
    turns_of = state.setdefault("widget_turns", {})
    key = f"{name}-{turns_of.get(name, 0)}"
    # So is one whose value was changed from here. The browser may be sending its old value at this
    # moment, which would be taken for the user's choice and undo the change.
    if key in state.widgets_shown and key in state and as_text(state[key]) != as_text(value):
        turns_of[name] = turns_of.get(name, 0) + 1
        key = f"{name}-{turns_of[name]}"
    if key not in state.widgets_shown or key not in state or state[key] != value:
        state[key] = value
        state.widgets_shown.discard(key)
    state.widgets_drawn.add(key)

    def changed() -> None:
        view.touch()
        binding.store(as_text(st.session_state[key]))
        if then:
            then()

    return {"key": key, "on_change": changed}


def worded(extra: Mapping[str, Any]) -> dict[str, Any]:
    """A widget's other arguments, with its help and placeholder translated."""
    words = {name: tr(value) for name, value in extra.items()}
    return words | ({"help": show.literal(words["help"])} if words.get("help") else {})


def _noted(binding: Binding, label: str, value: object, words: str) -> None:
    report.current().settings[binding.key] = report.Setting(label, words, value)


def _refuse(binding: Binding, label: str) -> None:
    view.tell(
        msg(
            "The link's value {value!r} does not fit “{label}”, so its default is used.",
            value=binding.text,
            label=label,
        )
    )
    binding.store(None)


def choice(
    key: str | Binding,
    label: str,
    options: Mapping[Slug, str],
    default: Slug | None = None,
    *,
    kind: Literal["menu", "buttons"] = "menu",
    then: Callback = None,
    **extra: Any,
) -> Slug:
    """A stored choice that is not on offer is kept, for when it is again."""
    binding, default = _binding(key), default or next(iter(options))
    value = next((slug for slug in options if slug == binding.text), default)
    labels = distinct(options)
    bound = _wired(binding, value, labels, lambda slug: None if slug == default else slug, then)
    if kind == "menu":
        _place().selectbox(
            show.literal(label),
            list(labels),
            format_func=labels.__getitem__,
            **bound,
            **worded(extra),
        )
    else:
        shown = {slug: show.literal(text) for slug, text in labels.items()}
        _place().segmented_control(
            show.literal(label),
            list(shown),
            format_func=shown.__getitem__,
            required=True,
            width="stretch",
            **bound,
            **worded(extra),
        )
    _noted(binding, label, value, labels[value])
    return value


def choices(
    key: str, label: str, options: Mapping[str, str], default: Sequence[str] | None, **extra: Any
) -> list[str]:
    """With a default of None, even an empty choice is stored."""
    binding, labels = _binding(key), distinct(options)
    value = [
        slug
        for slug in dict.fromkeys(
            (default or ()) if binding.text is None else binding.text.split(",")
        )
        if slug in options
    ]
    bound = _wired(
        binding,
        value,
        labels,
        lambda slugs: None if default is not None and slugs == list(default) else ",".join(slugs),
    )
    _place().multiselect(
        show.literal(label),
        list(labels),
        format_func=labels.__getitem__,
        **bound,
        **worded({"placeholder": msg("Choose")} | extra),
    )
    words = joined(labels[slug] for slug in value) or extra.get("placeholder", msg("none"))
    _noted(binding, label, value, words)
    return value


def distinct(options: Mapping[Slug, str]) -> dict[Slug, str]:
    """Streamlit tells options apart by their labels."""
    seen: dict[str, int] = {}
    labels = {}
    for slug, text in zip(options, map(tr, options.values()), strict=True):
        seen[text] = seen.get(text, 0) + 1
        labels[slug] = text if seen[text] == 1 else f"{text} ({seen[text]})"
    return labels


class Group(NamedTuple):
    """A tab that holds several views, each a slug and its label."""

    label: str
    views: Mapping[str, str]


def tabs(
    key: str, options: Mapping[str, str | Group], default: str | None = None
) -> tuple[str, Any]:
    """The slug of the open view, and its container. The other views are not computed.

    Links name a view and never a group, so views can be regrouped without breaking them.
    """
    groups = [
        tab if isinstance(tab, Group) else Group(tab, {slug: tab}) for slug, tab in options.items()
    ]
    first_views = {tr(group.label): next(iter(group.views)) for group in groups}
    binding, default = _binding(key), default or next(iter(first_views.values()))
    value = next((binding.text for group in groups if binding.text in group.views), None) or default
    label, views = next(group for group in groups if value in group.views)

    def stored(slug: str) -> str | None:
        return None if slug == default else slug

    bound = _wired(binding, tr(label), first_views, lambda tab: stored(first_views[tab]))
    st.tabs(list(first_views), **bound)
    # Under the tabs, not in one: a tab's panel searches every mark of a chart at each redraw.
    panel = st.container(gap="xsmall")
    if len(views) > 1:
        names = distinct(views)
        panel.pills(
            say("View"),
            list(names),
            format_func=names.__getitem__,
            required=True,
            label_visibility="collapsed",
            **_wired(binding, value, [tr(label), names], stored),
        )
    _noted(binding, msg("View"), value, views[value])
    report.current().view = views[value]
    return value, panel


def toggle(key: str | Binding, label: str, default: bool = False, **extra: Any) -> bool:
    binding = _binding(key)
    value = {"1": True, "0": False}.get(binding.text or "", default)
    _place().toggle(
        show.literal(label),
        **_wired(binding, value, None, lambda on: None if on == default else str(int(on))),
        **worded(extra),
    )
    _noted(binding, label, value, msg("on") if value else msg("off"))
    return value


def text(key: str, label: str, **extra: Any) -> str:
    binding = _binding(key)
    _place().text_input(
        show.literal(label),
        max_chars=200,
        **_wired(binding, (binding.text or "")[:200], None, lambda typed: typed or None),
        **worded(extra),
    )
    _noted(binding, label, binding.text, binding.text or "")
    return binding.text or ""


def number_text(value: float | None) -> str:
    return "" if value is None else f"{value:.10g}"


def _number(
    binding: Binding, label: str, default: float | None, low: float, high: float, *, blank: bool
) -> float | None:
    if binding.text is None or (binding.text == "" and blank):
        return default if binding.text is None else None
    value = number_or_none(binding.text)
    if value is None or not low <= value <= high:
        _refuse(binding, label)
        return default
    return value


def _wired_number(
    binding: Binding, value: float | None, default: float | None, shape: Any, then: Callback
) -> dict[str, Any]:
    return _wired(
        binding,
        value,
        shape,
        lambda new: None if number_text(new) == number_text(default) else number_text(new),
        then,
    )


def slider(
    key: str | Binding,
    label: str,
    default: float,
    low: float,
    high: float,
    step: float,
    **extra: Any,
) -> float:
    binding = _binding(key)
    value = float(_number(binding, label, default, low, high, blank=False) or 0)
    bound = _wired_number(binding, value, default, (low, high, step), None)
    _place().slider(
        show.literal(label),
        float(low),
        float(high),
        step=float(step),
        format="%g",
        **bound,
        **worded(extra),
    )
    _noted(binding, label, number_text(value), number_text(value))
    return value


def steps(key: str, label: str, default: float, options: Sequence[float], **extra: Any) -> float:
    """A slider over uneven steps. A link's value between them is added as a step."""
    binding = _binding(key)
    value = float(_number(binding, label, default, options[0], options[-1], blank=False) or 0)
    offered = sorted({*map(float, options), value})
    bound = _wired_number(binding, value, default, offered, None)
    _place().select_slider(
        show.literal(label), offered, format_func=number_text, **bound, **worded(extra)
    )
    _noted(binding, label, number_text(value), number_text(value))
    return value


def optional_number(
    key: str | Binding,
    label: str,
    default: float | None,
    low: float,
    high: float,
    step: float,
    *,
    blank: bool = True,
    then: Callback = None,
    **extra: Any,
) -> float | None:
    binding = _binding(key)
    value = _number(binding, label, default, low, high, blank=blank)
    bound = _wired_number(
        binding, None if value is None else float(value), default, (low, high, step), then
    )
    _place().number_input(
        show.literal(label),
        float(low),
        float(high),
        None if blank else "min",
        float(step),
        "%.7g",
        **bound,
        **worded(extra),
    )
    _noted(
        binding,
        label,
        number_text(value),
        number_text(value) or extra.get("placeholder", msg("none")),
    )
    return value


def number(
    key: str | Binding,
    label: str,
    default: float,
    low: float,
    high: float,
    step: float,
    **extra: Any,
) -> float:
    return float(optional_number(key, label, default, low, high, step, blank=False, **extra) or 0)


def stored_numbers(key: str, count: int) -> tuple[float, ...] | None:
    """A setting of several numbers joined by commas, if it is well formed."""
    values = [number_or_none(part) for part in (view.get(key) or "").split(",")]
    known = tuple(value for value in values if value is not None)
    return known if len(known) == len(values) == count else None


def store_numbers(key: str, *values: float) -> None:
    view.put(key, ",".join(map(number_text, values)))


def on_time_selection(chart_key: str, store: Callable[[float, float], object]) -> dict[str, Any]:
    """Arguments for a chart on which a dragged box picks a span of time."""

    def selected() -> None:
        for box in st.session_state[chart_key]["selection"]["box"][-1:]:
            start_s, end_s = sorted(box["x"])
            if end_s > start_s:
                view.touch()
                store(round(start_s, 3), round(end_s, 3))

    return {"on_select": selected, "selection_mode": "box"}
