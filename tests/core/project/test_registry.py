import gc
import time

import pytest

from core import InputError
from core.demo.bundled import real_records
from tests.core.project.helpers import Server, make_busy


@pytest.fixture
def team():
    """Aiko's shared project, which Ben has joined."""
    server = Server(None)
    made = server.shelf.create("Noto")
    server.shelf.name_person("Aiko")
    server.shelf.share(made.id)
    server.who, server.project = "ben", server.shelf.project(made.id)
    server.shelf.enter(server.project)
    return server


def test_edits_of_different_things_both_stand_and_otherwise_the_later(team):
    library, record = team.shelf.library(team.project.id), real_records()["pacoima"]
    library.edit([record], {"event.magnitude": 5.0, "event.depth_km": 7.0})
    team.shelf.name_person("  Ben \n")
    team.who = "aiko"
    library.edit([record], {"event.magnitude": 6.0})
    assert library.edits == {"pacoima": {"event.magnitude": 6, "event.depth_km": 7}}
    later, earlier = library.history(2)
    assert (later.name, later.is_mine, earlier.name, earlier.is_mine) == (
        "Aiko",
        True,
        "Ben",
        False,
    )
    assert "to 6" in later.what and "to 5" in earlier.what

    team.who = "ben"
    assert library.undo() == 1
    assert library.edits == {"pacoima": {"event.magnitude": 6}}
    with pytest.raises(InputError, match="already"):
        library.undo(earlier.id)


def test_a_change_of_another_project_cannot_be_undone(team):
    shared = make_busy(team.shelf.library(team.project.id))
    with pytest.raises(InputError):
        team.library().undo(shared.history()[0].id)
    assert shared.hidden == {"pacoima"}


def test_only_its_owner_withdraws_a_link_and_it_never_works_again(team):
    shelf, project = team.shelf, team.project
    assert [one.name for one in shelf.recent()] == ["Noto"] and shelf.own() is None
    for act in (shelf.withdraw, shelf.delete):
        with pytest.raises(InputError, match="Only the browser"):
            act(project.id)
    team.who = "aiko"
    shelf.share(project.id)
    assert shelf.linked(project.link).id == project.id
    shelf.withdraw(project.id)
    shelf.share(project.id)
    assert shelf.linked(project.link) is None and len(shelf.own().link) == 32
    team.who = "ben"
    assert shelf.recent() == []


def test_a_project_that_fails_to_fill_leaves_nothing(team):
    with pytest.raises(ZeroDivisionError), team.shelf.filling() as (library, _):
        make_busy(library).size_bytes / 0
    assert team.store.size_bytes == 0 and not list(team.store.blobs.names())
    with team.shelf.filling() as (_, claim):
        assert claim("Noto").name == "Noto (2)" == team.shelf.own().name


@pytest.mark.parametrize(("on_disk", "kept"), [(True, {"aiko", "chie"}), (False, {"chie"})])
def test_tidying_spares_work_on_disk_and_whatever_is_open(tmp_path, monkeypatch, on_disk, kept):
    server = Server(tmp_path if on_disk else None)
    server.library().remove(["pacoima"])
    server.who = "ben"
    server.library()
    server.who = "chie"
    is_open = server.library()
    gc.collect()
    server.shelf.tidy()
    assert len(server.store.rows("SELECT owner FROM projects")) == 3
    later = time.time() + 2 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    server.shelf.tidy()
    assert {owner for (owner,) in server.store.rows("SELECT owner FROM projects")} == kept
    is_open.remove(["pacoima"])
