"""The questions about files of columns, and the list of files that did not load."""

from dataclasses import replace

import streamlit as st

from core import units
from core.errors import InputError
from core.io.assemble import assemble, instruments
from core.io.formats import columns
from core.io.options import ROLES, Options
from core.io.sheets.layout import Column
from core.io.sheets.survey import ColumnReading, Question, survey, survey_sheet
from core.io.source import Problem, Source
from core.io.tables import Table
from core.model.message import SEMICOLON, joined, msg, plural
from core.model.record import Record
from core.processing import quality
from core.processing.series import peak
from pages.pickers import uploads
from pages.server import background
from pages.state import view
from pages.ui import show
from pages.ui.charts import waveforms
from pages.ui.language import say, tr

_HEADING_ROWS, _DATA_ROWS = 4, 3
_CONTROL_WIDTH = 186
# A longer file is not drawn, since it would be read again at every answer.
_PREVIEW_BYTES = 5 * 10**6
_ACTIONS = {"load": msg("Load"), "table": msg("It is a table"), "leave": msg("Leave out")}


def confirm_columns() -> None:
    """Ask what the first file that waits does not say, for it and for those laid out like it.

    It is no `st.form`, so that the preview follows each answer. As in one, the fields are keyed on
    the file, and the library changes only in the buttons' callbacks.
    """
    groups = view.library().assembler.questions()
    if not groups:  # a colleague has just answered
        return
    first, *alike = groups[0]
    found, key = survey(replace(first), Options()), first.digest[:8]
    show.sentence(msg("Say what the numbers mean in {file}.", file=first.name))
    sheet = found.sheet
    excerpt = sheet.lines[
        max(sheet.first_line - 1 - _HEADING_ROWS, 0) : sheet.first_line - 1 + _DATA_ROWS
    ]
    st.code("\n".join(line[:160] for line in excerpt), language=None)
    _fields(found, key)
    answers = _answers(found, key)
    # Once the answers are whole, files that a colleague adds do not come under them.
    if answers is None or f"offered-{key}" not in st.session_state:
        st.session_state[f"offered-{key}"] = {source.digest for source in alike}
    alike = [source for source in alike if source.digest in st.session_state[f"offered-{key}"]]
    if alike and not _names_direction(answers, found):
        _offer(alike, answers, key)

    buttons = st.container(horizontal=True, vertical_alignment="center")
    ready = answers is not None and _preview(replace(first, answers=answers), answers)
    for action, label in _ACTIONS.items():
        buttons.button(
            tr(label),
            f"{action}-{key}",
            on_click=_apply_answers,
            args=(action, first, alike),
            type="primary" if action == "load" else "secondary",
            disabled=action == "load" and not ready,
        )
    if rest := sum(map(len, groups)) - 1 - len(alike):
        with buttons:
            show.caption(
                plural(
                    "{count:,} other file is asked about next.",
                    "{count:,} other files are asked about next.",
                    rest,
                )
            )


def _offer(alike: list[Source], answers: Options | None, key: str) -> None:
    """The choice to answer for these files too, with the peak that each would then have."""
    label = plural(
        "The same for {count:,} more file laid out alike: {names}",
        "The same for {count:,} more files laid out alike: {names}",
        len(alike),
        names=show.names([source.path.name for source in alike], 4),
    )
    if not (
        st.checkbox(show.literal(label), True, key=f"alike-{key}") and answers and answers.unit
    ):
        return
    printed = view.library().assembler.printed_peak
    peaks = [
        msg(
            "{file}: {peak}",
            file=source.path.name,
            peak=show.significant(printed(source) * units.gal_per(answers.unit), "gal"),
        )
        for source in sorted(alike, key=printed)
        if printed(source)
    ]
    if peaks:
        with st.container(height=120 if len(peaks) > 12 else "content", border=False):
            show.caption(msg("Their peaks, read so: {peaks}.", peaks=joined(peaks, SEMICOLON)))


def _apply_answers(action: str, first: Source, alike: list[Source]) -> None:
    """A callback. It reads the fields anew, since the click may have committed the last of them."""
    held, key = view.library(), first.digest[:8]
    found = survey(replace(first), Options())
    answers = _answers(found, key)
    together = st.session_state.get(f"alike-{key}") and not _names_direction(answers, found)
    waiting = set(held.assembler.unconfirmed)
    files = [source for source in (first, *(alike if together else ())) if source in waiting]
    if not files:  # the second half of a double click, or a colleague was first
        view.announce(msg("{file} has been answered for already.", file=first.name))
    elif action == "leave":
        held.leave_out(files)
    elif action == "table":
        uploads.load(files, Options(kind="table"))
    elif answers:
        uploads.load(files, answers)
    else:
        view.tell(msg("Nothing was loaded: an answer is missing."))


def _names_direction(answers: Options | None, found: ColumnReading) -> bool:
    """Whether a file's only series was given a direction, which its companions cannot share."""
    roles = (answers and answers.roles) or found.layout.roles
    series = [role for role in roles if role not in ("time", "skip")]
    return roles != found.layout.roles and len(series) == 1 and series != ["h1"]


def _answers(found: ColumnReading, key: str) -> Options | None:
    """What the fields hold, or None until all is answered. What the file states is left out."""
    answers = _layout_answers(found, key)
    found = survey_sheet(found.sheet, answers)
    unit = None if found.states_unit else st.session_state.get(f"unit-{key}")
    dt_s = None if found.states_step else st.session_state.get(f"step-{key}")
    complete = found.series and (unit or found.states_unit) and (dt_s or found.states_step)
    return replace(answers, unit=unit, dt_s=dt_s) if complete else None


def _layout_answers(found: ColumnReading, key: str) -> Options:
    if st.session_state.get(f"wrapped-{key}"):
        return Options(wrapped=True, kind="record")
    roles = (
        st.session_state.get(f"role-{key}-{k}", column.role or "skip")
        for k, column in enumerate(_as_columns(found))
    )
    return Options(roles=tuple(roles), wrapped=False, kind="record")


def _as_columns(found: ColumnReading) -> tuple[Column, ...]:
    return survey_sheet(found.sheet, Options(wrapped=False)).layout.columns


def _fields(found: ColumnReading, key: str) -> None:
    row = st.container(horizontal=True, vertical_alignment="bottom")
    layout, across = found.layout, found.layout.across is not None
    wrapped = len(layout.columns) > 1 and st.toggle(
        say("It is one series that runs across each row"), across, key=f"wrapped-{key}"
    )
    offered, words = list(ROLES), {role: tr(label) for role, label in ROLES.items()}
    for k, column in enumerate(() if wrapped else _as_columns(found)):
        row.selectbox(
            show.literal(column.label.text or msg("Column {number}", number=k + 1)),
            offered,
            offered.index(column.role or "skip"),
            words.__getitem__,
            key=f"role-{key}-{k}",
            width=_CONTROL_WIDTH,
        )
    found = survey_sheet(found.sheet, _layout_answers(found, key))
    if not found.states_unit:
        row.selectbox(
            say("Unit"),
            list(units.ACCELERATION),
            None,
            key=f"unit-{key}",
            placeholder=say("Choose"),
            width=_CONTROL_WIDTH,
        )
    if not found.states_step:
        step_s = found.clock_step / 1000
        row.number_input(
            say("Time step (s)"),
            1e-6,
            10.0,
            None,
            0.001,
            "%g",
            key=f"step-{key}",
            placeholder=say("{step:g}, if in ms", step=step_s) if step_s else None,
            width=_CONTROL_WIDTH,
        )
    if stated := _stated(found):
        show.sentence(stated)


def _stated(found: ColumnReading) -> str:
    if not found.series:
        return msg("Choose what at least one column holds.")
    named = joined(dict.fromkeys(found.unit(k) or "" for k in found.series))
    unit = msg("The file states its unit: {unit}.", unit=named) if found.states_unit else ""
    dt_s = found.clock_step * (found.clock_unit_s or 0) or found.layout.stated.dt_s
    step = msg("The file states its time step: {dt:.4g} s.", dt=dt_s) if dt_s else ""
    return joined((unit, step), " ")


def _preview(source: Source, answers: Options) -> bool:
    """Draw what the answers make of the file. False if they make no record of it."""
    if len(source.data) > _PREVIEW_BYTES:
        return True
    with show.guard():
        try:
            record = assemble(instruments(columns.parse(source, answers))[0])
        except Question as question:
            raise InputError(msg("Give each role to one column at most.")) from question
        _describe(record)
        show.chart(waveforms.components(record, 290), "answered", config={"displayModeBar": False})
        return True
    return False


def _describe(record: Record) -> None:
    largest_gal = max(peak(record.series(slot)) for slot in record.components)
    show.sentence(
        msg(
            "Read so, it lasts {seconds} and peaks at {peak}.",
            seconds=show.significant(record.duration_s, "s"),
            peak=show.significant(largest_gal, "gal"),
        )
    )
    show.caveat(joined(quality.recording_flags(record), SEMICOLON))


def read_as_record(table: Table) -> None:
    """A callback for a file that was taken for a table: ask about its columns instead."""
    held = view.library()
    uploads.load([Source(table.name, table.data)], Options(kind="record")).wait()
    if any(source.data == table.data for source in held.assembler.unconfirmed):
        held.remove_table(table.id)


def problems() -> list[Problem]:
    return [
        *view.library().assembler.problems,
        *(background.TEAM.contents.problems if background.TEAM else ()),
    ]


def list_problems(failed: list[Problem]) -> None:
    skipped = view.library().assembler.skipped
    listed = [(msg("Failed"), problem) for problem in failed]
    listed += [(msg("Passed over"), problem) for problem in skipped]
    if not listed:
        raise InputError(msg("Every file has loaded."))
    shown: dict[str, list[str]] = {
        msg("Outcome"): [outcome for outcome, _ in listed],
        msg("File"): [problem.file for _, problem in listed],
        msg("Why"): [problem.message for _, problem in listed],
    }
    show.table(shown, "not-loaded")
    st.button(say("Clear the list"), on_click=view.library().clear_problems)
