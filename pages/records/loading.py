"""The questions about files of columns, and the list of files that did not load."""

from dataclasses import replace

import streamlit as st

from core import units
from core.errors import InputError
from core.io.assemble import assemble, instruments
from core.io.formats import columns
from core.io.options import ROLES, Options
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


def confirm_columns() -> None:
    """Ask what the first file that waits does not say, for it and for those laid out like it."""
    (first, *alike), *later = view.library().assembler.questions()
    key = first.digest[:8]
    found = survey(replace(first), Options())
    show.sentence(msg("Say what the numbers mean in {file}.", file=first.name))
    sheet = found.sheet
    excerpt = sheet.lines[
        max(sheet.first_line - 1 - _HEADING_ROWS, 0) : sheet.first_line - 1 + _DATA_ROWS
    ]
    st.code("\n".join(line[:160] for line in excerpt), language=None)
    answers = _answers(found, key)
    files = [first]
    if alike and not _names_direction(answers, found):
        label = plural(
            "The same for {count:,} more file laid out alike: {names}",
            "The same for {count:,} more files laid out alike: {names}",
            len(alike),
            names=show.names([one.path.name for one in alike], 4),
        )
        files += alike if st.checkbox(show.literal(label), True, key=f"alike-{key}") else []
    buttons = st.container(horizontal=True, vertical_alignment="center")
    ready = answers is not None and _preview(replace(first, answers=answers), answers)
    if buttons.button(say("Load"), type="primary", disabled=not ready, key=f"load-{key}"):
        uploads.load(files, answers)
        st.rerun()
    if buttons.button(say("It is a table"), key=f"table-{key}"):
        uploads.load(files, Options(kind="table"))
        st.rerun()
    if buttons.button(say("Leave out"), key=f"leave-{key}"):
        view.library().leave_out(files)
        st.rerun()
    if rest := sum(map(len, later)):
        with buttons:
            show.caption(
                plural(
                    "{count:,} other file is asked about next.",
                    "{count:,} other files are asked about next.",
                    rest,
                )
            )


def _names_direction(answers: Options | None, found: ColumnReading) -> bool:
    """Whether a file's only series was given a direction, which its companions cannot share."""
    roles = (answers and answers.roles) or found.layout.roles
    series = [role for role in roles if role not in ("time", "skip")]
    return roles != found.layout.roles and len(series) == 1 and series != ["h1"]


def _answers(found: ColumnReading, key: str) -> Options | None:
    """None until all is answered. What the file states is shown, and is no part of the answer."""
    row = st.container(horizontal=True, vertical_alignment="bottom")
    layout, across = found.layout, found.layout.across is not None
    wrapped = len(layout.columns) > 1 and st.toggle(
        say("It is one series that runs across each row"), across, key=f"wrapped-{key}"
    )
    answers = Options(wrapped=wrapped, kind="record")
    with row:
        if not wrapped:
            answers = replace(answers, roles=_roles(survey_sheet(found.sheet, answers), key))
        found = survey_sheet(found.sheet, answers)
        unit = None if found.states_unit else _unit(key)
        dt_s = None if found.states_step else _step(found, key)
    if stated := _stated(found):
        show.sentence(stated)
    complete = found.series and (unit or found.states_unit) and (dt_s or found.states_step)
    return replace(answers, unit=unit, dt_s=dt_s) if complete else None


def _roles(found: ColumnReading, key: str) -> tuple[str, ...]:
    offered, words = list(ROLES), {role: tr(label) for role, label in ROLES.items()}
    return tuple(
        st.selectbox(
            show.literal(column.label.text or msg("Column {number}", number=k + 1)),
            offered,
            offered.index(column.role or "skip"),
            words.__getitem__,
            key=f"role-{key}-{k}",
            width=_CONTROL_WIDTH,
        )
        for k, column in enumerate(found.layout.columns)
    )


def _unit(key: str) -> str | None:
    return st.selectbox(
        say("Unit"),
        list(units.ACCELERATION),
        None,
        key=f"unit-{key}",
        placeholder=say("Choose"),
        width=_CONTROL_WIDTH,
    )


def _step(found: ColumnReading, key: str) -> float | None:
    hint = say("{step:g}, if in ms", step=found.clock_step / 1000) if found.clock_step else None
    return st.number_input(
        say("Time step (s)"),
        1e-6,
        10.0,
        None,
        0.001,
        "%g",
        key=f"step-{key}",
        placeholder=hint,
        width=_CONTROL_WIDTH,
    )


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
    listed = [(msg("Failed"), one) for one in failed] + [
        (msg("Passed over"), one) for one in skipped
    ]
    if not listed:
        raise InputError(msg("Every file has loaded."))
    shown: dict[str, list[str]] = {
        msg("Outcome"): [outcome for outcome, _ in listed],
        msg("File"): [one.file for _, one in listed],
        msg("Why"): [one.message for _, one in listed],
    }
    show.table(shown, "not-loaded")
    st.button(say("Clear the list"), on_click=view.library().clear_problems)
