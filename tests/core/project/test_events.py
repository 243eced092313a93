import itertools
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

import core
from core.io import faults
from core.io.header import JST
from core.model.event import Event
from core.model.fault import Fault, Rectangle
from core.model.record import Component, Record
from core.model.station import Station
from core.project import events, identity
from core.project.library import Library

NOON = datetime(2024, 1, 1, 16, 10, tzinfo=JST)
FAULT = Fault.of([Rectangle(37.2, 136.7, 1, 50, 45, 100, 18)])
STILL = Component(np.zeros(8), 0)


def record(key, seconds=0.0, magnitude=7.6, place=(37.5, 137.2), start_s=None, name=""):
    """`seconds` after 16:10 is the stated origin time; None where the file has none."""
    origin = None if seconds is None else NOON + timedelta(seconds=seconds)
    start = None if start_s is None else NOON + timedelta(seconds=start_s)
    event = Event(name, magnitude, *place, 10, origin, "Mj")
    station = Station(key, "", 37.3, 136.8)
    return Record(key, key, 0.01, STILL, station=station, event=event, start_time=start)


NIED = record("nied")
JMA = record("jma", 22.6, place=(37.495, 137.27))
OLD_JMA = record("old", None, place=(37.495, 137.27), start_s=20)
AFTERSHOCK = record("after", 120, 5.7)


def identities(*records):
    joiner = identity.Joiner()
    return [joiner.identify(identity.Report.of(one), one.id) for one in records]


def groups(records):
    found = {}
    for one, event_id in zip(records, identities(*records), strict=True):
        found.setdefault(event_id, set()).add(one.id)
    return sorted(map(sorted, found.values()))


def only(library):
    (quake,) = events.catalogue(library).earthquakes.values()
    return quake


def of(library, key):
    found = events.catalogue(library)
    return found.find(found.records[key].event.id)


def test_agencies_join_and_aftershocks_do_not_in_any_order():
    old_aftershock = record("old-after", None, 5.7, start_s=130)
    for order in itertools.permutations([NIED, JMA, OLD_JMA, AFTERSHOCK, old_aftershock]):
        assert groups(order) == [["after", "old-after"], ["jma", "nied", "old"]]


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        (NIED, record("b", 59.3), True),
        (NIED, record("b", -10), True),  # noticed in the minute after it began
        (NIED, record("b", 60), False),
        (NIED, record("b", 130.5), False),
        (NIED, record("b", 22, place=(33.0, 131.0)), False),
        (NIED, record("b", 22, 9.0, (37.9, 138.0)), True),
        (JMA, record("b", 9.5, 5.9), False),  # the foreshock
        (JMA, record("b", 9.5, 7.5), True),  # another agency
        (JMA, record("b", 54), False),
        (record("a", 5, 6), record("b", 5, 6, (37.9, 137.2)), True),  # 44 km apart
        (record("a", 5, 6), record("b", 5, 6, (38.0, 137.2)), False),
        (record("a", 5, 6), record("b", None, 6.3, start_s=20), True),
        (record("a", 5, 6), record("b", None, 5.5, start_s=20), False),
        (OLD_JMA, record("b", None, start_s=70), True),
        (OLD_JMA, record("b", None, start_s=200), False),
        (OLD_JMA, record("b", None, start_s=86_420), False),
        (JMA, record("b", None, place=JMA.event.epicentre), True),  # a garbled start time
        (record("a", None, None, (None, None), name="Kobe"), record("b", None, name="KOBE "), True),
        (record("a", None, 6, (None, None)), record("b", None, 6, (None, None)), False),
    ],
)
def test_two_files(one, other, same):
    assert len(groups([one, other])) == len(groups([other, one])) == 2 - same


def test_a_third_file_does_not_chain_two_minutes_together():
    assert len(groups([record("between", 45.0), NIED, record("next", 60)])) == 2


def test_an_identity_does_not_depend_on_the_agency_or_the_time_zone():
    in_utc = replace(
        JMA, event=replace(JMA.event, origin_time=JMA.event.origin_time.astimezone(UTC))
    )
    alone = {identities(one)[0] for one in (NIED, JMA, in_utc)}
    assert alone == {"20240101-0710-37n137e"}


def test_a_file_that_tells_of_no_event_has_none():
    assert identities(replace(NIED, event=Event())) == [""]


def test_the_agencies_layouts_are_one_event(shared):
    names = ("jma_ZZ1.csv", "jma_99001_resaved.csv", "20200401120000.kik.tar")
    records = core.read_records([shared / "layouts" / name for name in names]).records
    assert len(records) >= 4 and len(only(Library(records)).records) == len(records)


def test_editing_a_record_does_not_split_its_event():
    library = Library([NIED, JMA])
    before = only(library).id
    library.edit([NIED], {"event.magnitude": 5.0, "event.name": "Mine", "event.latitude_deg": 20.0})
    quake = only(library)
    assert quake.id == before
    assert [one.event.magnitude for one in quake.records] == [5.0, 7.6]


def test_typed_events_join_and_survive_an_edited_magnitude():
    bare = [replace(record(key, start_s=k * 100), event=Event()) for k, key in enumerate("abc")]
    library = Library(bare)
    assert not events.catalogue(library).earthquakes
    library.edit(
        bare, {"event.magnitude": 4.5, "event.latitude_deg": 37, "event.longitude_deg": 137}
    )
    before = only(library).id
    library.edit(bare[:1], {"event.magnitude": 6.0})
    assert only(library).id == before


def test_the_later_edit_wins_whether_of_the_record_or_of_the_event():
    library = Library([NIED, JMA])
    library.edit([NIED], {"event.magnitude": 7.0})
    events.edit(library, only(library), {"magnitude": 7.5, "magnitude_scale": "Mw"})
    assert {one.event.size for one in only(library).records} == {"Mw 7.5"}
    library.edit([JMA], {"event.magnitude": 7.6})
    assert [one.event.magnitude for one in only(library).records] == [7.5, 7.6]
    library.undo()
    library.undo()
    assert [one.event.magnitude for one in only(library).records] == [7.0, 7.6]


def test_decisions_and_links_stay_as_files_come_and_go():
    library = Library([OLD_JMA])
    first = only(library)
    events.edit(library, first, {"name": "Noto"})
    events.set_fault(library, first, FAULT)
    library.add_records([NIED, JMA])
    library.remove(["old"])
    quake = only(library)
    assert (quake.id, quake.event.name) == (first.id, "Noto")
    assert all(one.distances.rupture_km < 5 < 30 < one.epicentral_km for one in quake.records)
    assert events.catalogue(library).find(only(Library([NIED])).id).id == first.id
    assert json.loads(json.dumps(dict(library.facts("event")))) == library.facts("event")


def test_merging_and_restoring():
    library = Library([NIED, AFTERSHOCK])
    part = of(library, "after")
    events.set_fault(library, part, FAULT)
    events.merge(library, [part], of(library, "nied"))
    quake = only(library)
    assert {one.event.magnitude for one in quake.records} == {7.6}
    assert quake.event.fault == FAULT and events.catalogue(library).find(part.id).id == quake.id
    events.restore(library, quake)
    assert of(library, "after").event.magnitude == 5.7 and of(library, "nied").event.fault is None


def test_two_colleagues_merging_each_way_make_one_event():
    library = Library([NIED, AFTERSHOCK])
    main, after = of(library, "nied"), of(library, "after")
    events.merge(library, [main], after)
    events.merge(library, [after], main)
    assert len(only(library).records) == 2


def test_splitting_and_restoring():
    library = Library([NIED, JMA])
    new_id = events.split(library, only(library), ["jma"], "Other")
    assert (of(library, "jma").id, of(library, "jma").event.magnitude) == (new_id, 7.6)
    assert of(library, "nied").id != new_id and of(library, "nied").event.name == ""
    events.restore(library, of(library, "jma"))
    assert len(only(library).records) == 2


def test_a_loaded_fault_joins_only_the_event_of_its_time_and_place():
    library = Library([NIED, AFTERSHOCK])
    timed = replace(FAULT, origin_time=NOON + timedelta(seconds=9))
    library.set_facts("event", faults.as_loaded(timed) | faults.as_loaded(FAULT), "")
    assert of(library, "nied").event.fault == timed and of(library, "after").event.fault is None
    assert list(events.catalogue(library).loose_faults.values()) == [FAULT]
    events.set_fault(library, of(library, "nied"), None)
    assert of(library, "nied").event.fault is None


def test_a_damaged_decision_is_named_and_costs_nothing_else():
    library = Library([NIED])
    key = only(library).id
    damage = {f"edit:{key}": {"magnitude": 99}, f"fault:{key}": {"planes": 3}, "merge:x": 1}
    library.set_facts("event", damage, "")
    assert len(events.catalogue(library).problems) == 3 and only(library).event.magnitude == 7.6


def test_a_thousand_records_take_few_comparisons_and_are_not_rebuilt(monkeypatch):
    calls, original = [], identity.same_earthquake
    monkeypatch.setattr(identity, "same_earthquake", lambda *two: calls.append(1) or original(*two))
    library = Library([record(f"r{k}", None if k % 2 else 0, start_s=k / 20) for k in range(1000)])
    first = events.catalogue(library)
    assert len(first.earthquakes) == 1 and len(calls) < 1000
    assert all(one is first.records[key] for key, one in events.catalogue(library).records.items())


def test_a_second_event_in_one_minute_keeps_its_released_identity():
    time, joiner = datetime(2024, 1, 1, 7, 10, 22, tzinfo=UTC), identity.Joiner()
    for magnitude in (5.0, 7.0):
        event = Event("", magnitude, 37.5, 137.2, 10.0, time)
        found = joiner.identify(identity.Report(event, identity.origin_span_s(time)), "record")
    assert found == "20240101-0710-37n137e-1f6e"
