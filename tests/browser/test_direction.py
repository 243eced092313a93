import numpy as np
import pytest

from tests.browser.helpers import query, rows_of
from tests.writers import shaking


@pytest.mark.slow
def test_the_chart_turns_while_the_slider_is_still_held(server, arrive):
    visitor = arrive(server, "direction?record=pacoima")
    north, east = (np.array(trace["y"]) for trace in visitor.traces("turn")[:2])
    track, mouse = visitor.page.locator(".st-key-axis").bounding_box(), visitor.page.mouse
    thumb = visitor.slider("Axis").bounding_box()
    mouse.move(thumb["x"] + thumb["width"] / 2, thumb["y"] + thumb["height"] / 2)
    mouse.down()
    mouse.move(track["x"] + track["width"] * 0.3, thumb["y"], steps=12)
    visitor.settle()
    angle = np.radians(float(visitor.slider("Axis").input_value()))
    along, _, orbit = visitor.traces("turn")[:3]
    assert angle > 0.5 and "dir.axis" not in query(visitor)
    assert (
        along["y"]
        == orbit["y"]
        == pytest.approx(north * np.cos(angle) + east * np.sin(angle), abs=0.01)
    )
    mouse.up()
    assert visitor.settle().traces("turn")[0]["y"] == pytest.approx(along["y"], abs=0.01)
    assert float(query(visitor)["dir.axis"]) == pytest.approx(np.degrees(angle))


@pytest.mark.slow
def test_downloads_name_their_record_and_give_no_bearing_that_is_not_one(server, arrive, tmp_path):
    path = tmp_path / "plain.csv"
    samples = "".join(f"{k / 100},{x},{y}\n" for k, (x, y, _) in enumerate(shaking().T))
    path.write_text(f"time (s),H1 (gal),H2 (gal)\n{samples}")
    visitor = arrive(server, "records").upload("records", [path]).go("Direction").tab("Spectra")
    row = rows_of(visitor.download("Download the spectra", tmp_path))[-1]
    assert (row["worst_azimuth_deg"], row["station"], row["usable"]) == ("", "plain", "False")
    assert 0 <= float(row["worst_angle_from_h1_deg"]) < 180 and "unknown" in row["caveats"]
