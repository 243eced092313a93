import json

import pytest

from scripts.browser import serve
from tests.browser.helpers import TITLES

MOVES = [
    ("records", "preview", lambda v: v.fill("Find", "Pacoima")),
    ("correction", "waves", lambda v: v.choose("Record", "Corralitos")),
    ("direction", "turn", lambda v: v.choose("Record", "Corralitos")),
    ("attenuation?att.tab=distance", "curves", lambda v: v.slider("Magnitude").press("ArrowLeft")),
    ("coherence", "drifting", lambda v: v.choose("Component", "Vertical")),
    ("synthetic", "overview", lambda v: v.fill("Seed", 2)),
    ("trigger-map", "map", lambda v: v.slider("Magnitude").press("ArrowLeft")),
    ("soil?soi.tab=waves", "waves", lambda v: v.choose("Record", "Corralitos")),
]


@pytest.mark.slow
@pytest.mark.parametrize(("address", "chart", "move"), MOVES)
def test_a_deep_link_to_a_cold_server_draws_and_responds(arrive, address, chart, move):
    with serve() as cold:
        visitor = arrive(cold, address)
        before = visitor.traces(chart)
        assert max(len(trace["y"]) for trace in before) > 50
        move(visitor)
        assert json.dumps(visitor.settle().traces(chart)) != json.dumps(before)


@pytest.mark.slow
def test_an_upload_stays_through_every_page(server, arrive, shared):
    visitor = arrive(server, "records").upload("records", sorted((shared / "peer").glob("RSN763*")))
    assert "1.247" in visitor.go("Direction").text
    for title in TITLES:
        assert "could not draw" not in visitor.go(title).text
    assert "1.247" in visitor.go("Direction").text and "Gilroy" in visitor.text
