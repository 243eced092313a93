import pytest

from pages.state import session
from tests.pages.session import control, visit


def labels(app):
    return [button.label for button in app.button]


def press(app, label):
    return app.button[labels(app).index(label)].click().run()


@pytest.fixture
def tabs(monkeypatch, tmp_path):
    """Two tabs of one browser, in its shared project."""
    monkeypatch.setenv("YURE_STORE", str(tmp_path))
    monkeypatch.setattr(session, "browser_of", lambda _: "aiko")
    with session.acting_as("aiko"):
        session.registry().share(session.registry().create("Noto").id)
    return visit("map"), visit("map")


def test_a_follower_steps_out_by_a_control_and_rejoins(tabs):
    presenter, follower = tabs
    control(press(presenter, "Present"), "map.m").set_value(6).run()
    assert control(follower.run(), "map.m").value == 6
    control(follower, "map.m").set_value(5).run()
    control(presenter, "map.m").set_value(8).run()
    assert control(follower.run(), "map.m").value == 5
    assert control(press(follower, "Rejoin the presenter"), "map.m").value == 8


@pytest.mark.parametrize("ending", ["Stop presenting", "Following the presenter"])
def test_a_followers_own_settings_return(tabs, ending):
    presenter, follower = tabs
    control(follower, "map.m").set_value(5.5).run()
    control(press(presenter, "Present"), "map.m").set_value(6).run()
    assert control(follower.run(), "map.m").value == 6
    press(presenter if ending in labels(presenter) else follower, ending)
    assert control(follower.run(), "map.m").value == 5.5


def test_a_presentation_ends_when_its_tab_leaves_the_project(tabs):
    presenter, follower = tabs
    press(presenter, "Present")
    assert "Following the presenter" in labels(follower.run())
    with session.acting_as("aiko"):
        presenter.session_state["project"] = session.registry().create()
    presenter.run()
    assert "Present" in labels(follower.run())
