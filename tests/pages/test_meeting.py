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
    assert follower.run().session_state["view"]["map.m"] == "6"
    control(follower, "map.m").set_value(5).run()
    control(presenter, "map.m").set_value(8).run()
    assert follower.run().session_state["view"]["map.m"] == "5"
    assert press(follower, "Rejoin the presenter").session_state["view"]["map.m"] == "8"


def test_a_presentation_ends_when_its_tab_leaves_the_project(tabs):
    presenter, follower = tabs
    press(presenter, "Present")
    assert "Following the presenter" in labels(follower.run())
    with session.acting_as("aiko"):
        presenter.session_state["project"] = session.registry().create()
    presenter.run()
    assert "Present" in labels(follower.run())
