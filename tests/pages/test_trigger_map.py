import pytest

from tests import writers
from tests.pages.session import charts, check, control, loaded, visit, words


def test_it_opens_on_the_users_event_and_keeps_it_when_the_magnitude_moves():
    library = loaded(a=writers.jma(writers.shaking()))
    (event,) = (record.event for record in library.uploads.values())
    app = visit("map", library=library)
    assert control(app, "map.m").value == event.magnitude and "1 of 1 places" in words(app)
    control(app, "map.m").set_value(8.0).run()
    assert control(app, "map.lat").value == event.latitude_deg and "1 of 1 places" in words(app)


def test_a_link_that_sets_one_number_takes_the_rest_from_the_followed_event():
    app = visit("map", {"map.m": "6"}, loaded(a=writers.jma(writers.shaking())))
    assert (control(app, "map.lat").value, control(app, "map.stations").value) == (35.1, "library")


def test_tohokus_magnitude_is_called_a_moment_magnitude():
    app = control(visit("map"), "map.quake").set_value("tohoku").run()
    assert "Moment magnitude 9 stands in for the JMA magnitude" in words(app)


@pytest.mark.parametrize("tab", ["map", "list"])
def test_rings_refitted_to_the_demo_are_called_simulated_and_unsafe(tab):
    app = visit("map", {"map.own": "1", "map.tab": tab, "map.m": "7.9"})
    assert all(part in words(app) for part in ("are simulated", "not safe limits", "extrapolated"))
    assert "(simulated)" in (charts(app)[0] if tab == "map" else app.dataframe[0].value.to_csv())


def test_a_rings_count_is_the_same_in_the_legend_and_in_its_list():
    listed = visit("map", {"map.tab": "list", "map.ring": "trigger"}).dataframe[0].value
    assert f"Trigger: {len(listed)}" in charts(visit("map"))[0]
    assert listed["Epicentral (km)"].max() <= 10 ** (0.303 * 7.3 + 0.436) and len(listed) == 379
    assert listed["Intensity possible"][0] == "V or more"


def test_a_typed_epicentre_takes_the_view_along_once_it_leaves_the_map():
    app = visit("map", {"map.view": "35,135,4"})
    check(control(app, "map.lat").set_value(35.5).run())
    assert app.session_state["view"]["map.view"] == "35,135,4"
    check(control(app, "map.lon").set_value(142.0).run())
    assert app.session_state["view"]["map.view"] == "35.5,142,4"
