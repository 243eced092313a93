"""Forms that change the library, and keep what is typed in them whatever colleagues do.

The server cannot see a half-typed field. So a field keeps the value that it opened on, and a
colleague's change to it is told beside the form. The change is made in a callback, which no later
run can overtake.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import streamlit as st

from core.errors import InputError
from core.model.message import joined, msg
from pages.state import view
from pages.ui import controls, show
from pages.ui.language import say


class Typed(NamedTuple):
    """Every field's value by name, and those of them that the user changed."""

    values: dict[str, Any]
    changed: dict[str, Any]


@dataclass
class _Memory:
    """What lasts of a form from run to run."""

    opened: dict[str, Any] = field(default_factory=dict)
    # Counts each field's widgets: the browser takes a new value only with a new widget.
    turns: dict[str, int] = field(default_factory=dict)
    # Fields that take their saved value on the next run.
    stale: set[str] = field(default_factory=set)
    own_change: object = None
    sent: object = None


class Form:
    """Each field takes a name, a label, and `saved`: its value in the library now."""

    def __init__(self, key: str, *, clears: bool) -> None:
        self._key, self._clears = key, clears
        self._memory: _Memory = st.session_state.setdefault(f"form-{key}", _Memory())
        self._widgets: dict[str, str] = {}
        self.overtaken: list[str] = []
        # The visitor has changed something elsewhere, as with Undo, so is not typing here.
        if self._memory.own_change != (last := view.library().last_change()):
            self._memory.own_change, self._memory.stale = last, set(self._memory.opened)

    def _widget(self, name: str, label: str, saved: Any, words: object) -> str:
        memory, state = self._memory, st.session_state
        key = f"{self._key}.{name}--{memory.turns.get(name, 0)}"
        is_open = key in state.widgets_shown and key in state
        if is_open and name in memory.stale and saved != memory.opened[name]:
            memory.turns[name] = memory.turns.get(name, 0) + 1
            key, is_open = f"{self._key}.{name}--{memory.turns[name]}", False
        memory.stale.discard(name)
        if not is_open:
            state[key] = memory.opened[name] = saved
        elif saved != memory.opened[name] and not self._clears:
            self.overtaken.append(msg("{field}: {value}", field=label, value=words or msg("none")))
        state.widgets_drawn.add(key)
        self._widgets[name] = key
        return key

    def text(self, name: str, label: str, saved: str = "", **extra: Any) -> None:
        key = self._widget(name, label, saved, saved)
        st.text_input(show.literal(label), key=key, **controls.worded(extra))

    def number(self, name: str, label: str, saved: float | None = None, **extra: Any) -> None:
        saved = None if saved is None else float(saved)
        key = self._widget(name, label, saved, controls.number_text(saved))
        # Only a field that is declared empty can be emptied again.
        usual: dict[str, Any] = {"value": None, "step": 0.1, "format": "%g"}
        st.number_input(show.literal(label), key=key, **usual | controls.worded(extra))

    def choice(
        self, name: str, label: str, options: Mapping[str, str], saved: str | None, **extra: Any
    ) -> None:
        labels, saved = controls.distinct(options), saved if saved in options else None
        st.selectbox(
            show.literal(label),
            list(labels),
            None if saved is None else 0,
            labels.__getitem__,
            self._widget(name, label, saved, saved and labels[saved]),
            **controls.worded(extra),
        )

    def choices(
        self, name: str, label: str, options: Mapping[str, str], saved: Sequence[str] = ()
    ) -> None:
        labels = controls.distinct(options)
        st.multiselect(
            show.literal(label),
            list(labels),
            format_func=labels.__getitem__,
            key=self._widget(name, label, list(saved), joined(labels[slug] for slug in saved)),
            placeholder=say("None"),
        )

    def submit(self, label: str, act: Callable[[Typed], str], **extra: Any) -> None:
        """`act` changes the library and returns the confirmation, or raises InputError."""
        extra.setdefault("type", "primary")
        st.form_submit_button(
            show.literal(label),
            key=f"{self._key}--{extra.pop('key', 'submit')}",
            on_click=self._send,
            args=(label, act),
            disabled=not view.may_edit(),
            **extra,
        )

    def _send(self, label: str, act: Callable[[Typed], str]) -> None:
        memory = self._memory
        values = {name: st.session_state[key] for name, key in self._widgets.items()}
        if memory.sent == (sent := (label, self._widgets, values)):
            return  # the second half of a double click
        changed = {name: value for name, value in values.items() if value != memory.opened[name]}
        try:
            view.announce(act(Typed(values, changed)))
        except InputError as error:
            view.tell(msg("Nothing was changed: {cause}", cause=error))
            return
        memory.opened |= values
        memory.sent, memory.own_change = sent, view.library().last_change()
        memory.stale = set(values) if self._clears else values.keys() - changed.keys()

    def reopen(self) -> None:
        self._memory.stale = set(self._widgets)


@contextmanager
def form(key: str, *, clears: bool = False, **extra: Any) -> Iterator[Form]:
    """`key` names what the user chose to change, never what the library says of it.

    A form that `clears` makes something new, and returns to its first values once it is sent.
    """
    fields = Form(key, clears=clears)
    with st.form(key, **extra):
        yield fields
    # Always there, so that what lies below it is not drawn afresh when a colleague saves.
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        if fields.overtaken:
            saved = msg("Saved since this form opened: {values}", values=joined(fields.overtaken))
            st.caption(show.literal(saved), width="content")
            st.button(say("Show that"), f"{key}--reopen", on_click=fields.reopen, type="tertiary")


def change_button(
    label: str, key: str, act: Callable[..., str], *args: object, **extra: Any
) -> None:
    """A button that changes the library. `act` returns the confirmation, or raises InputError."""
    st.button(
        show.literal(label),
        key,
        on_click=lambda: view.announce(act(*args)),
        disabled=not view.may_edit(),
        **extra,
    )
