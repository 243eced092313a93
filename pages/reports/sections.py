"""A view as a report or a slide takes it, with the data and the hand edits that it rests on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import plotly.graph_objects as go
import plotly.io

from core.model.event import Event
from core.model.message import msg, plural
from core.project.edits import in_words, takes
from core.project.events import Catalogue
from pages.pickers import library
from pages.reports.report import PageOutput
from pages.state import view

_MOST_RECORDS = 60


@dataclass(frozen=True)
class Section:
    """A view with its title and note, and the library's hand edits as they then were."""

    shown: PageOutput
    catalogue: Catalogue
    edits: Mapping[str, Mapping[str, Any]]
    title: str
    note: str = ""


def section(shown: PageOutput, title: str, note: str = "") -> Section:
    return Section(shown, library.catalogue(), dict(view.library().edits), title, note)


def hand_edits(part: Section) -> dict[str, Sequence[str]]:
    used = {record.id: record for record in part.shown.records or part.shown.pool}
    found: dict[str, Sequence[str]] = {}
    for key, edits in part.edits.items():
        if record := used.get(key):
            made = {field: value for field, value in edits.items() if takes(record, field)}
            found |= {_named(record.title, key): in_words(made)} if made else {}
    events = {record.event.id for record in used.values()}
    events.add(str(getattr(part.shown.settings.get("eqk.event"), "value", "")))
    for quake in part.catalogue.earthquakes.values():
        if quake.edited and (quake.id in events or part.shown.tables.keys() & quake.table_ids):
            found[quake.title] = [_event_edit(quake.event, name) for name in quake.edited]
    return found


def _event_edit(event: Event, name: str) -> str:
    if name == "origin_time":  # the one field that an event has and a record's form lacks
        return msg("{field} set by hand", field=msg("Origin time"))
    return in_words({f"event.{name}": getattr(event, name)})[0]


def _named(title: str, key: str) -> str:
    return msg("{title} ({identifier})", title=title, identifier=key)


def sources(shown: PageOutput) -> dict[str, Sequence[str]]:
    records = list({record.id: record for record in shown.records}.values())
    found = dict(shown.sources)
    for table in shown.tables.values():
        found.setdefault(table.name, [plural("{count} row", "{count:,} rows", len(table))])
    for record in records[:_MOST_RECORDS]:
        found[_named(record.title, record.id)] = (*record.history, *record.notes, *record.warnings)
    if (more := len(records) - _MOST_RECORDS) > 0:
        found[plural("And {count} more record", "And {count:,} more records", more)] = ()
    return found | ({shown.placement: ()} if shown.placement else {})


def on_white(figure: go.Figure, **size_px: int) -> str:
    """A chart as JSON, for paper or a slide."""
    spec = figure.to_dict()
    spec["layout"] |= {"template": plotly.io.templates["plotly_white"], **size_px}
    return plotly.io.to_json(spec, validate=False)
