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
    made = server.registry.create("Noto")
    server.registry.name_person("Aiko")
    server.registry.share(made.id)
    server.who, server.project = "ben", server.registry.project(made.id)
    server.registry.enter(server.project)
    return server


def test_edits_of_different_things_both_stand_and_otherwise_the_later(team):
    library, record = team.registry.library(team.project.id), real_records()["pacoima"]
    library.edit([record], {"event.magnitude": 5.0, "event.depth_km": 7.0})
    team.registry.name_person("  Ben \n")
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
    shared = make_busy(team.registry.library(team.project.id))
    with pytest.raises(InputError):
        team.library().undo(shared.history()[0].id)
    assert shared.hidden == {"pacoima"}


def test_only_its_owner_withdraws_a_link_and_it_never_works_again(team):
    registry, project = team.registry, team.project
    assert [one.name for one in registry.recent()] == ["Noto"] and registry.own() is None
    for act in (registry.withdraw, registry.delete):
        with pytest.raises(InputError, match="Only the browser"):
            act(project.id)
    team.who = "aiko"
    registry.share(project.id)
    assert registry.linked(project.link).id == project.id
    registry.withdraw(project.id)
    registry.share(project.id)
    assert registry.linked(project.link) is None and len(registry.own().link) == 32
    team.who = "ben"
    assert registry.recent() == []


def test_a_project_that_fails_to_fill_leaves_nothing(team):
    with pytest.raises(ZeroDivisionError), team.registry.filling() as (library, _):
        make_busy(library).size_bytes / 0
    assert team.store.size_bytes == 0 and not list(team.store.blobs.names())
    with team.registry.filling() as (_, claim):
        assert claim("Noto").name == "Noto (2)" == team.registry.own().name


@pytest.mark.parametrize(("on_disk", "kept"), [(True, {"aiko", "chie"}), (False, {"chie"})])
def test_tidying_spares_work_on_disk_and_whatever_is_open(tmp_path, monkeypatch, on_disk, kept):
    server = Server(tmp_path if on_disk else None)
    server.library().remove(["pacoima"])
    server.who = "ben"
    server.library()
    server.who = "chie"
    is_open = server.library()
    gc.collect()
    server.registry.tidy()
    assert len(server.store.rows("SELECT owner FROM projects")) == 3
    later = time.time() + 2 * 86_400
    monkeypatch.setattr(time, "time", lambda: later)
    server.registry.tidy()
    assert {owner for (owner,) in server.store.rows("SELECT owner FROM projects")} == kept
    is_open.remove(["pacoima"])
