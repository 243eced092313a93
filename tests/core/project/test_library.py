import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import InputError, Recipe, limits
from core.demo.bundled import real_records
from core.io.options import Options
from core.io.source import Source
from core.model.message import Message, msg
from core.project import contents
from core.project.library import Library
from tests import writers
from tests.core.project.helpers import BARE, ROWS, STATIONS, add, everything, make_busy


def test_a_later_component_completes_its_record_and_keeps_its_edits():
    library = Library()
    (half,) = add(library, ns=writers.knet(ROWS[0]))
    library.edit([half], {"event.magnitude": 7.0})
    library.set_recipe([half.id], Recipe("zero-line"))
    add(library, ew=writers.knet(ROWS[1], "E-W"), again=writers.knet(ROWS[0]))
    (whole,) = library.records().values()
    assert (len(whole.components), whole.event.magnitude, library.recipe(whole.id).preset) == (
        2,
        7,
        "zero-line",
    )


def test_stationxml_that_comes_later_calibrates_the_counts(shared):
    folder, library = shared / "miniseed" / "pleasant_hill_2019", Library()
    (counts,) = add(
        library, **{path.name: path.read_bytes() for path in folder.glob("CE.58360.*.mseed")}
    )
    add(library, xml=(folder / "CE.58360.xml").read_bytes())
    (record,) = library.records().values()
    assert (counts.calibrated, record.calibrated, record.id) == (False, True, counts.id)


def test_columns_wait_for_answers():
    library, text = Library(), "\n".join(f"{a} {b}" for a, b in ROWS[:2].T)
    assert add(library, bare=text) == [] and len(library.assembler.unconfirmed) == 1
    (record,) = add(library, Options("m/s2", 0.02, ("ud", "ew")), bare=text)
    assert (record.dt_s, record.h1.azimuth_deg) == (0.02, 90)
    assert np.array_equal(record.series("ud"), 100 * ROWS[0])


def test_a_unit_can_be_given_later_and_corrected():
    library = Library()
    (counts,) = add(library, sac=writers.write("sac", ROWS))
    for unit, gal in (("g", 980.665), ("m/s2", 100)):
        library.edit(library.records().values(), {"unit": unit})
        assert library.records()[counts.id].series("h1") == pytest.approx(gal * counts.series("h1"))


def test_a_bad_edit_changes_nothing():
    library = Library()
    with pytest.raises(InputError, match="latitude 139"):
        library.edit(real_records().values(), {"event.magnitude": 5.0, "event.latitude_deg": 139.0})
    assert library.edits == {}


def test_a_removed_record_can_be_loaded_again():
    library = Library()
    (record,) = add(library, a=writers.jma(ROWS))
    library.remove([record.id, "pacoima"])
    assert len(library.records(real_records().values())) == 5 and library.size_bytes == 0
    assert [one.id for one in add(library, a=writers.jma(ROWS))] == [record.id]


def test_a_recipe_belongs_to_one_record_unless_it_is_spread():
    library = Library()
    library.set_recipe(["a"], Recipe("smac-band"))
    assert library.recipe("b") == Recipe()
    library.set_recipe_for_all(Recipe("band-pass"))
    library.set_recipe(["a"], Recipe())
    assert (library.recipe("a"), library.recipe("b")) == (Recipe(), Recipe("band-pass"))


def test_memory_limits_keep_what_was_loaded(monkeypatch):
    first, second = Library(), Library()
    monkeypatch.setattr(limits, "VISITOR_BYTES", 20_000)
    add(first, a=writers.jma(ROWS), b=writers.jma(ROWS, site="XYZ"))
    assert len(first.uploads) == 1 and "a visitor may hold" in first.assembler.problems[0].message
    monkeypatch.setattr(Library, "server_bytes", 20_000)
    assert (
        add(second, a=writers.jma(ROWS)) == [] and "server" in second.assembler.problems[0].message
    )


def test_a_file_answered_anew_replaces_its_record_and_keeps_its_edits():
    library = Library()
    (wrong,) = add(library, Options("g", 0.02, ("ns", "ew")), bare=BARE)
    library.edit([wrong], {"event.magnitude": 6.0, "unit": "m/s2"})
    library.set_recipe([wrong.id], Recipe("zero-line"))
    assert add(library, bare=BARE) == [] and library.assembler.unconfirmed
    add(library, Options("gal", 0.01, ("ns", "ew")), bare=BARE)
    (right,) = library.records().values()
    assert (right.dt_s, right.event.magnitude) == (0.01, 6)
    assert np.array_equal(right.series("h1"), ROWS[0])
    assert library.recipe(library.current_id(wrong.id)).preset == "zero-line"
    library.undo()
    assert np.allclose(library.records()[wrong.id].series("h1"), 100 * ROWS[0])


def test_an_azimuth_edit_stays_with_its_own_component():
    library = Library()
    (east,) = add(library, ew=writers.knet(ROWS[1], "E-W"))
    library.edit([east], {"h1.azimuth_deg": 95.0})
    add(library, ns=writers.knet(ROWS[0]))
    (whole,) = library.records().values()
    assert np.array_equal(whole.series("h2"), east.series("h1"))
    assert whole.h2.azimuth_deg == 95 and whole.h1.azimuth_deg != 95


def test_a_shared_record_that_gains_a_component_keeps_what_was_done_to_it():
    team, library = Library(), Library()
    (half,) = add(team, ns=writers.knet(ROWS[0]))
    library.edit(library.records([half]).values(), {"event.magnitude": 7.0})
    library.set_recipe([half.id], Recipe("zero-line"))
    revision = library.revision
    (whole,) = add(team, ew=writers.knet(ROWS[1], "E-W"), ud=writers.knet(ROWS[2], "U-D"))
    assert library.records([whole])[whole.id].event.magnitude == 7
    assert (library.current_id(half.id), library.revision) == (whole.id, revision)
    assert library.recipes == {whole.id: Recipe("zero-line")}
    library.undo_edits([whole.id])
    library.set_recipe([whole.id], Recipe())
    assert library.edits == library.recipes == {}


def top(library):
    return list(library.records(real_records().values()).values())[:1]


def both(library):
    with library.together(msg("Loaded files")):
        ACTS["edit"](library)
        ACTS["all"](library)


ACTS = {
    "both": both,
    "load": lambda one: add(one, a=writers.jma(ROWS), list=STATIONS),
    "half": lambda one: add(one, ns=writers.knet(ROWS[0])),
    "rest": lambda one: add(one, ew=writers.knet(ROWS[1], "E-W"), ud=writers.knet(ROWS[2], "U-D")),
    "ask": lambda one: add(one, bare=BARE),
    "answer": lambda one: add(one, Options("gal", 0.01), bare=BARE),
    "leave out": lambda one: one.leave_out(list(one.assembler.unconfirmed)),
    "edit": lambda one: one.edit(top(one), {"event.magnitude": 5.0}),
    "clear": lambda one: one.undo_edits(record.id for record in top(one)),
    "recipe": lambda one: one.set_recipe([record.id for record in top(one)], Recipe("zero-line")),
    "all": lambda one: one.set_recipe_for_all(Recipe("band-pass")),
    "remove": lambda one: one.remove(record.id for record in top(one)),
    "untable": lambda one: one.remove_table(next(iter(one.tables), "")),
    "fact": lambda one: one.set_facts("event", {"a": len(one.uploads)}, msg("Loaded files")),
    "reset": lambda one: one.reset(),
}


@given(st.lists(st.sampled_from(list(ACTS)), min_size=4, max_size=10))
def test_undo_walks_back_through_any_changes(names):
    library = Library()
    states = [everything(library)]
    for name in names:
        before = len(library.history())
        ACTS[name](library)
        assert len(library.history()) - before <= 1
        if len(library.history()) > before:
            states.append(everything(library))
    for state in reversed(states):
        assert everything(library) == state
        assert library.undo() == 0
    assert library.last_change() is None


def test_an_undone_upload_can_be_redone_or_loaded_again():
    library = Library()
    (half,) = add(library, ns=writers.knet(ROWS[0]))
    library.undo()
    library.undo(library.history()[0].id)
    assert list(library.uploads) == [half.id]
    assert [one.what.partition(":")[0] for one in library.history(2)] == ["Redid", "Undid"]
    library.undo()
    assert [one.id for one in add(library, ns=writers.knet(ROWS[0]))] == [half.id]


def test_an_upload_that_is_cut_short_can_be_made_again():
    library, files = Library(), {"one.AT2": writers.at2(ROWS[0]), "a": writers.jma(ROWS)}
    loading = library.load(Source(name, text.encode()) for name, text in files.items())
    next(loading)
    loading.close()
    add(library, **files)
    assert len(library.uploads) == 2


def test_a_warm_run_does_no_work_for_each_record(monkeypatch):
    library, shared = make_busy(Library()), tuple(real_records().values())
    listed, counted = library.records(shared), []
    for name in ("stored_record", "edited"):
        monkeypatch.setattr(contents, name, lambda one, _, name=name: counted.append(name) or one)
    assert library.records(shared) is listed and library.recipe("a") is library.recipe("b")
    library.edit([shared[0]], {"event.magnitude": 5.0})
    again = library.records(shared)
    assert counted == ["edited"] and all(again[key] is listed[key] for key in library.uploads)


def test_a_record_is_kept_to_the_last_bit_and_word():
    source = real_records()["pacoima"]
    record = dataclasses.replace(
        source,
        event=dataclasses.replace(source.event, id="quake"),
        read_as_unit="g",
        history=(msg("Unit given as {unit}", unit="g"),),
        former_ids={"old": "h2"},
    )
    (kept,) = Library([record]).uploads.values()
    assert (kept.digest, kept.former_ids) == (record.digest, {"old": "h2"})
    assert isinstance(kept.history[0], Message) and kept.history[0].values == {"unit": "g"}


def test_a_removal_does_not_wait_for_an_upload():
    library = Library()
    (half,) = add(library, ns=writers.knet(ROWS[0]))
    files = [
        Source(site, writers.jma(ROWS * k, site=site).encode()) for k, site in enumerate("AB", 1)
    ]
    first = next(upload := library.load(files))
    library.remove([half.id, first.id])
    (second,) = upload
    assert list(library.uploads) == [second.id] and library.size_bytes == second.size_bytes


def test_an_edit_that_cannot_apply_is_not_kept():
    library = Library()
    (agencys,) = add(library, a=writers.jma(ROWS))
    library.edit([agencys], {"dt_s": 0.02, "event.magnitude": 6.0})
    assert library.edits == {agencys.id: {"event.magnitude": 6.0}}
