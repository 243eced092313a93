"""The one library that all pages share: its records, their corrections and their measures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import streamlit as st

from core.correction import Recipe, correct
from core.errors import InputError
from core.io.tables import Table
from core.measures.pooling import without_copies
from core.model.message import SEMICOLON, joined, msg, plural
from core.model.record import Record
from core.project import events
from pages.reports import report
from pages.server import background
from pages.server.cache import cached
from pages.state import demo, view
from pages.ui import controls, language, show

EMPTY = msg("The library is empty. Load records, or show the demo data, on the Records page.")
_TICKED = "rec.selected"
_LISTED_CORRECTIONS = _SNAPSHOTS_KEPT = 3


@dataclass
class _Snapshot:
    """The library as it stands, with all that is worked out record by record, once."""

    made_from: tuple[object, ...]
    catalogue: events.Catalogue
    titles: dict[str, dict[str, str]] = field(default_factory=dict)
    described: dict[tuple[object, ...], str] = field(default_factory=dict)
    # The latest set that was pooled, and those of it that are not copies.
    pooled: tuple[tuple[Record, ...], list[Record]] = field(default_factory=lambda: ((), []))

    @cached_property
    def sets(self) -> dict[str, list[Record]]:
        everything = list(self.catalogue.records.values())
        return {
            "own": [record for record in everything if not demo.holds(record)],
            "all": everything,
            "real": [record for record in everything if record.origin == "recorded"],
        }

    @cached_property
    def off_ground(self) -> set[str]:
        records = self.catalogue.records
        return {key for key, record in records.items() if record.station.placement != "ground"}


def _snapshot() -> _Snapshot:
    own, team, of_demo = view.library(), background.team_contents(), demo.records()
    made_from, state = (own, team, own.edition), st.session_state
    # One for each of a few parts of the demo, since they come and go with the page.
    known = state.setdefault("snapshots", {})
    if (found := known.get(of_demo)) is None or found.made_from != made_from:
        if found or len(known) > _SNAPSHOTS_KEPT:
            known.clear()
        shared = [*(team.records if team else ()), *of_demo]
        found = known[of_demo] = _Snapshot(made_from, events.catalogue(own, shared))
    return found


def catalogue() -> events.Catalogue:
    """The records and their earthquakes. It is the same object until the data change."""
    return _snapshot().catalogue


def records() -> Mapping[str, Record]:
    """Uploads, then the team's records, then the demo's."""
    return catalogue().records


def is_demo(record: Record) -> bool:
    return demo.holds(record)


def titles() -> dict[str, str]:
    snapshot, spoken = _snapshot(), language.code()
    if spoken not in snapshot.titles:
        found = snapshot.catalogue.records
        snapshot.titles[spoken] = {key: language.tr(record.title) for key, record in found.items()}
    return snapshot.titles[spoken]


def choose_record(*, with_unit: bool = False) -> Record:
    """The record control of the pages that show one record. `with_unit` offers none in counts."""
    if with_unit and not any(record.calibrated for record in records().values()):
        view.put("record", next(iter(background.demo_records())))  # which brings it back
    found, names = records(), titles()
    if not found:
        raise InputError(EMPTY)
    if with_unit:
        found = {key: record for key, record in found.items() if record.calibrated}
        names = {key: names[key] for key in found}
        if not found:
            raise InputError(
                msg("This needs a record with a known unit. Load one on the Records page.")
            )
    wanted = view.get("record")
    # Always named in the link, since another visitor's first record may be a different one.
    binding = controls.Binding(
        "record", wanted, lambda slug: view.put("record", slug or next(iter(found)))
    )
    record = found[controls.choice(binding, msg("Record"), names)]
    # Hiding the demo is no loss.
    if wanted is None or wanted in records() or wanted in background.demo_records():
        view.put("record", record.id)
    elif wanted != record.id:
        missing(
            msg("record {name}", name=wanted), msg("{title} is shown instead.", title=record.title)
        )
    report.current().pool = [record]
    return record


def missing(what: str, instead: str) -> None:
    if view.get(view.SLIDE):  # its title would stand over something else
        raise InputError(msg("This view is of the {what}, which has been removed.", what=what))
    report.current().shortfalls.append(
        msg(
            "This link is to the {what}, which you do not have. Load the same files, or open the "
            "sender's project. {instead}",
            what=what,
            instead=instead,
        )
    )


def choose_set(key: str, *, own_first: bool = True) -> list[Record]:
    """The controls of the views that pool records.

    Unasked, one's own are not mixed with the demo, nor the ground with boreholes and structures.
    A record that is loaded in several versions counts once.
    """
    snapshot, quake = _snapshot(), catalogue().find(view.get("eqk.event"))
    sets = snapshot.sets | {"ticked": selection(), "event": list(quake.records) if quake else []}
    labels = {
        "own": msg("Loaded, without the demo"),
        "all": msg("The whole library"),
        "real": msg("Real records only"),
        "ticked": msg("Ticked on the Records page ({count:,})", count=len(sets["ticked"])),
        "event": quake.title if quake else "",
    }
    offered = {slug: label for slug, label in labels.items() if sets[slug]}
    if not offered:
        raise InputError(EMPTY)
    default = next(iter(offered)) if own_first else "all"
    lacking = {
        "own": msg("sender's own records"),
        "ticked": msg("ticked records"),
        "event": msg("sender's earthquake"),
    }
    if (wanted := view.get(key)) in lacking and wanted not in offered:
        missing(lacking[wanted], msg("“{title}” is shown instead.", title=offered[default]))
    binding = controls.Binding(key, wanted, lambda slug: view.put(key, slug or default))
    chosen = controls.choice(binding, msg("Records"), offered, default)
    if chosen == "own" and wanted is None:
        view.put(key, chosen)
    members = _on_the_ground(key, sets[chosen], snapshot.off_ground)
    report.current().pool = members = _once_each(members, snapshot)
    return members


def _once_each(members: list[Record], snapshot: _Snapshot) -> list[Record]:
    key = tuple(members)
    if snapshot.pooled[0] != key:
        snapshot.pooled = key, without_copies(members)
    kept = snapshot.pooled[1]
    if count := len(members) - len(kept):
        copies = plural(
            "{count} processed copy of another record is left out.",
            "{count:,} processed copies of other records are left out.",
            count,
        )
        report.current().placement = joined([report.current().placement, copies], " ")
    return kept


def _on_the_ground(key: str, members: list[Record], off_ground: set[str]) -> list[Record]:
    kept = [record for record in members if record.id not in off_ground] if off_ground else members
    count = len(members) - len(kept)
    if not count:
        return members
    label = plural(
        "With the {count} record from a borehole or structure",
        "With the {count:,} records from boreholes and structures",
        count,
    )
    if controls.toggle(f"{key}.placed", label):
        report.current().placement = plural(
            "It includes {count} record from a borehole or structure.",
            "It includes {count:,} records from boreholes and structures.",
            count,
        )
        return members
    if not kept:
        raise InputError(
            msg(
                "All these records are from boreholes or structures. Turn on “{label}”.",
                label=label,
            )
        )
    report.current().placement = plural(
        "{count} record from a borehole or structure is left out.",
        "{count:,} records from boreholes and structures are left out.",
        count,
    )
    return kept


def corrected(record: Record) -> Record:
    return cached(correct, record, view.recipe(record.id))


def correction_words(record: Record) -> str:
    return view.recipe(record.id).describe(record)


def describe_set(members: Sequence[Record]) -> str:
    """How many records there are, how they were corrected, and what was simulated or left out."""
    cite(*members)
    described, key = _snapshot().described, (tuple(members), tuple(view.recipes().items()))
    if key not in described:
        described.clear()
        described[key] = _description(members)
    return joined([described[key], report.current().placement], " ")


def _description(members: Sequence[Record]) -> str:
    recipes = view.recipes_of(record.id for record in members)
    corrections = list(dict.fromkeys(map(Recipe.describe, recipes, members)))
    count = plural("{count} record", "{count:,} records", len(members))
    if made := sum(record.origin != "recorded" for record in members):
        count = msg("{records}, {count:,} of them simulated", records=count, count=made)
    listed = show.names(corrections, _LISTED_CORRECTIONS, SEMICOLON)
    return msg("{records}. Corrections: {listed}.", records=count, listed=listed)


def cite(*members: Record) -> None:
    """Name the records behind this view, for its report and its link."""
    report.current().records += members


def cite_table(table: Table) -> None:
    """Name a table behind this view, for its report and its link."""
    report.current().tables[table.id] = table


def open_record(record_id: str) -> None:
    """Go to a record's waveforms."""
    view.touch()
    view.put("record", record_id)
    view.put("cor.tab", None)
    view.go_to("cor")


def selection() -> list[Record]:
    """The rows ticked on the Records page."""
    found = records()
    return [found[key] for key in (view.get(_TICKED) or "").split(",") if key in found]


def select(record_ids: Iterable[str]) -> None:
    view.put(_TICKED, ",".join(record_ids) or None)


def follow_completed_records() -> None:
    """A record that gains a component gets a new identifier, and the view's settings follow it."""
    own, settings = view.library(), view.settings()
    catalogue()  # which is when the library learns of those in the team's folder
    for key, text in list(settings.items()):
        if view.is_recipe(key) and "." in key:
            settings[f"fix.{own.current_id(key[4:])}"] = settings.pop(key)
        elif "-" in text:
            settings[key] = ",".join(map(own.current_id, text.split(",")))
