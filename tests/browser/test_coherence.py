import pytest

from tests.browser.helpers import drag, plot_area, query


@pytest.mark.slow
def test_a_coherence_window_can_be_dragged(server, arrive):
    visitor = arrive(server, "coherence?coh.tab=window")
    drag(visitor, plot_area(visitor, "window"), 0.3, 0.8)
    assert float(query(visitor)["coh.for.10.s"]) == pytest.approx(15, abs=0.3)


@pytest.mark.slow
def test_the_real_array_through_the_page(server, arrive, shared):
    visitor = (
        arrive(server, "records")
        .upload("records", sorted((shared / "array").iterdir()))
        .open("coherence?coh.tab=pairs")
    )
    visitor.choose("Array", "My records").choose("Component", "Vertical").fill(
        "Window from (s)", 600
    ).fill("Lasting (s)", 60)
    visitor.unfold("Smoothing and alignment").page.get_by_text("Align each pair first").click()
    for pair, expected in (
        ("STN19 – UT_STN20", 0.98),
        ("STN15 – UT_STN19", 0.76),
        ("STN11 – UT_STN15", 0.45),
    ):
        text = visitor.settle().choose("Pair", pair).text
        assert float(text.split("2 to 3 Hz is ")[1][:4]) == pytest.approx(expected, abs=0.05)
