from dataclasses import replace
from datetime import UTC, datetime, timedelta

from core import Recipe, correct
from core.measures.pooling import without_copies
from core.model.making import make_record
from core.model.record import READ_BACK
from core.model.station import Station
from tests.writers import shaking

START = datetime(2020, 1, 1, tzinfo=UTC)
RAW = replace(make_record(0.01, *shaking()), station=Station("AAA"), start_time=START)


def exported(record, key):
    return replace(record, id=key, history=(*record.history, READ_BACK))


def test_a_station_counts_once_however_many_of_its_downloads_are_loaded():
    filtered = correct(RAW, Recipe())
    first, second = exported(RAW, "a"), exported(filtered, "b")
    assert without_copies([second, first, filtered, RAW]) == [RAW]
    assert without_copies([second, first, exported(RAW, "c")]) == [first]
    assert first.title == "Record (export)"


def test_other_sensors_and_other_earthquakes_all_count():
    copy = exported(RAW, "a")
    records = [
        RAW,
        replace(RAW, id="twin"),
        replace(copy, station=Station("BBB")),
        replace(copy, station=Station("AAA", sensor_depth_m=100)),
        replace(copy, start_time=START + timedelta(hours=1)),
    ]
    assert without_copies(records) == records
