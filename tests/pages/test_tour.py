import pytest

from pages.common import tour
from tests.pages.session import charts, visit, words


@pytest.mark.parametrize(
    ("number", "claim"),
    [
        (1, "was 3,627"),
        (2, "“Zero line” comes closest"),
        (3, "is 26 % stronger"),
        (4, "All 182 rows"),
        (5, "44 % coherent"),
        (6, "Simulated event"),
        (7, "richer in high"),
        (8, "out to 179 km"),
    ],
)
def test_each_stop_of_the_tour_makes_its_point(number, claim):
    stop = tour.STOPS[number - 1]
    app = visit(stop.page, stop.settings)
    assert charts(app)
    assert claim in words(app) + " ".join(metric.proto.delta_description for metric in app.metric)
