import gc
import time

import pytest

from core import InputError
from core.demo.bundled import real_records
from core.digest import digest
from tests.core.project.helpers import STATIONS, Server, add, files_in, make_busy


@pytest.fixture
def team():
    """Aiko's shared project, to which Ben is invited."""
    server = Server(None)
    made = server.registry.create("Noto")
    server.registry.name_person("Aiko")
    server.registry.share(made.id)
    server.who, server.project = "ben", server.registry.project(made.id)
    server.registry.enter(server.project, server.project.invitation)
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
        with pytest.raises(InputError, match="owner"):
            act(project.id)
    team.who = "aiko"
    registry.share(project.id)
    assert registry.linked(project.link).id == project.id
    registry.withdraw(project.id)
    registry.share(project.id)
    assert registry.linked(project.invitation) is None
    assert registry.linked(project.link) is None and len(registry.own().link) == 32
    team.who = "ben"
    assert registry.recent() == [] and registry.role(project) is None
    with pytest.raises(InputError, match="invitation"):
        registry.library(project.id).remove(["pacoima"])


def test_the_address_lets_one_look_and_only_the_owner_deletes_for_good(team):
    registry, project = team.registry, team.project
    library = make_busy(registry.library(project.id))
    library.remove(list(library.uploads))
    with pytest.raises(InputError, match="owner"):
        library.delete_removed()
    team.who, before = "chie", library.history()
    registry.enter(project, project.link)
    assert registry.role(project) == "viewer" and registry.recent()[0].id == project.id
    for change in (
        lambda: library.undo(before[0].id),
        lambda: library.remove(["el-centro"]),
        lambda: library.set_facts("briefing", {"s1": None}, ""),
        lambda: registry.rename(project.id, "Mine"),
        lambda: add(library, a=STATIONS),
        library.clear_problems,
    ):
        with pytest.raises(InputError, match="not change it"):
            change()
    team.who = "aiko"
    assert len(library.history()) == len(before)
    library.delete_removed()


def test_a_project_is_reclaimed_once(team):
    registry, token = team.registry, team.registry.hand_over(project=team.project.id)
    team.who = "aiko with a new cookie"
    registry.take_over(token)
    assert registry.own().id == team.project.id
    team.who = "aiko"
    assert registry.own() is None and registry.role(team.project) == "viewer"
    with pytest.raises(InputError, match="is used"):
        registry.take_over(token)


def test_two_keys_of_one_browser_become_one(team):
    registry = team.registry
    team.library().remove(["pacoima"])
    token, first = registry.hand_over(browser="ben"), registry.own()
    team.who = "ben by another name"
    second = registry.create("Osaka")
    registry.take_over(token)
    assert {project.id for project in registry.recent()} == {first.id, second.id, team.project.id}
    assert registry.role(team.project) == "editor" and team.library().last_change()


def test_a_project_that_a_kill_left_half_open_goes_within_a_minute(tmp_path, monkeypatch):
    dead = Server(tmp_path)
    dead.store.keep(dead.store.new_project(), digest(b"samples"), b"samples")
    server = Server(tmp_path)
    server.registry.tidy()
    assert server.store.size_bytes  # another server may still be at it
    later = time.time() + 30
    monkeypatch.setattr(time, "time", lambda: later)
    server.registry.tidy()
    assert server.store.size_bytes == 0 and not files_in(tmp_path)


def test_a_project_that_fails_to_fill_leaves_nothing(team):
    with pytest.raises(ZeroDivisionError), team.registry.unclaimed_library() as (library, _):
        make_busy(library).size_bytes / 0
    assert team.store.size_bytes == 0 and not list(team.store.blobs.names())
    with team.registry.unclaimed_library() as (_, claim):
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
