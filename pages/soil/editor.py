"""Typing or uploading a soil profile."""

import re
from typing import Any

import pandas as pd
import streamlit as st

from core.errors import InputError
from core.io.source import Source
from core.io.tables import read_table
from core.io.writing import csv_bytes
from core.model.message import msg
from core.project import briefing
from core.site.soil_tables import COLUMNS, Row, make_profile
from pages.pickers import tables
from pages.soil import profiles
from pages.soil.profiles import ChosenProfile
from pages.state import view
from pages.ui import language, show
from pages.ui.language import say, tr

_SOILS = {"clay": msg("Clay"), "sand": msg("Sand"), "rock": msg("Rock (linear)")}


def draw() -> None:
    with st.sidebar:
        tables.uploader(
            "soi-profile",
            msg("Upload a profile or curves"),
            _take,
            help=msg(
                "A profile has the columns of this table, headed in English or Japanese. Curves "
                "have soil, strain, modulus_ratio and damping."
            ),
            disabled=not view.may_edit(),
        )
        chosen = profiles.choose(with_columns=True)
    with show.guard():
        profile = chosen.profile()
        counted = msg("down to {depth:g} m", depth=profile.soft_depth_m)
        show.numbers(
            ("T_G", f"{profile.ground_period_s:.2f} s", counted),
            (msg("Ground type"), profile.ground_type, ""),
            ("Vs30", f"{profile.vs30_m_s:.0f} m/s", ""),
        )
        show.caveat(*profile.assumed)
    show.sentence(
        msg(
            "A row is a layer, from the top. The last, with no thickness, is the bedrock. Give Vs "
            "or an N value; strains and dampings are ratios, and may be left empty."
        )
    )
    if view.is_headless():
        show.table(
            {COLUMNS[role][1]: column for role, column in _columns(chosen.rows).items()}, None
        )
    else:
        _form(chosen)
    show.download(msg("Download the profile"), "soil-profile.csv", lambda: _csv(chosen.rows))


def _take(source: Source) -> None:
    table = read_table(source)
    view.library().add_table(table)
    tables.turn_to(profiles.CURVES_KEY if profiles.is_curves(table) else profiles.KEY, table)


def _columns(rows: list[Row]) -> dict[str, list[Any]]:
    return {role: [row[role] for row in rows] for role in COLUMNS}


def _csv(rows: list[Row]) -> bytes:
    return csv_bytes({COLUMNS[role][0]: column for role, column in _columns(rows).items()})


def _form(chosen: ChosenProfile) -> None:
    # Held from run to run, so that a colleague's new profile does not replace one half typed.
    if chosen.table and not view.playing():
        view.put(profiles.KEY, chosen.table.id)
    key = f"soil-{chosen.table.id if chosen.table else profiles.DEMO}-{language.code()}"
    roles = {tr(label): role for role, (_, label) in COLUMNS.items()}
    soils = [*_SOILS, *chosen.curves, *(row["soil"] for row in chosen.rows)]
    shown = {soil: tr(_SOILS.get(soil, soil)) for soil in soils}
    columns = _columns([row | {"soil": shown[row["soil"]]} for row in chosen.rows])
    frame = pd.DataFrame(
        {
            heading: pd.Series(columns[role], dtype=str if role == "soil" else float)
            for heading, role in roles.items()
        }
    )
    config = dict.fromkeys(roles, st.column_config.NumberColumn(format="%g"))
    config[say("Soil")] = st.column_config.SelectboxColumn(options=shown.values(), width=140)
    with st.form(key, border=False, enter_to_submit=False):
        st.data_editor(
            frame,
            column_config=config,
            num_rows="dynamic",
            placeholder="",
            key=f"{key}-rows",
            disabled=not view.may_edit(),
        )
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = chosen.name if chosen.table else say("My site")
            st.text_input(say("Name"), name, max_chars=60, key=f"{key}-name", width=280)
            st.form_submit_button(
                say("Save the profile"),
                type="primary",
                disabled=not view.may_edit(),
                on_click=_save,
                args=(chosen, key, roles),
            )


def edited(rows: list[Row], changes: dict[str, Any], roles: dict[str, str]) -> list[Row]:
    """The rows after the changes that Streamlit's editor reports by heading, less empty ones."""
    soils = {tr(name): soil for soil, name in _SOILS.items()}
    pairs = [
        (row, changes["edited_rows"].get(index, {}))
        for index, row in enumerate(rows)
        if index not in changes["deleted_rows"]
    ]
    pairs += [(dict.fromkeys(COLUMNS), cells) for cells in changes["added_rows"]]
    typed = (
        row | {role: cells[heading] for heading, role in roles.items() if heading in cells}
        for row, cells in pairs
    )
    return [
        row | {"soil": soils.get(row["soil"], row["soil"] or "")}
        for row in typed
        if any(row.values())
    ]


def _save(chosen: ChosenProfile, key: str, roles: dict[str, str]) -> None:
    """Save the typed profile. Under its old name it replaces the old, unless a slide shows it."""
    rows = edited(chosen.rows, st.session_state[f"{key}-rows"], roles)
    name = re.sub(r"[/\\]", "-", st.session_state[f"{key}-name"].strip()) or say("My site")
    library, old = view.library(), chosen.table
    try:
        make_profile(name, rows, chosen.curves)
    except InputError as error:
        view.tell(msg("Nothing was changed: {cause}", cause=error))
        return
    table = read_table(Source(f"{name}.csv", _csv(rows)))
    with library.together(saved := msg("Saved the soil profile {name}", name=name)):
        library.add_table(table)
        on_slides = {slide.settings.get(profiles.KEY) for slide in briefing.slides(library)}
        if old and old.name == table.name and old.id not in {table.id, *on_slides}:
            library.remove_table(old.id)
    tables.turn_to(profiles.KEY, table)
    view.announce(saved)
