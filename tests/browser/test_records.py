import pytest

from tests import writers
from tests.browser.helpers import query, rows_of


def tick(visitor, row):
    table = visitor.page.locator("[data-testid=stDataFrame]").first.bounding_box()
    visitor.page.mouse.click(table["x"] + 16, table["y"] + 35 + 28 * (row + 0.5))
    return visitor.settle()


@pytest.mark.slow
def test_a_double_click_removes_only_the_ticked_record(server, arrive, shared, tmp_path):
    visitor = arrive(server, "records?demo=0")
    visitor.unfold("How to read them").page.get_by_text("Choose a whole folder").click()
    visitor.settle().upload("records", [shared / "layouts"])
    before = {row["record"] for row in rows_of(visitor.download("Download the table", tmp_path))}
    ticked = query(tick(visitor, 2))["rec.selected"]
    assert query(visitor)["record"] == ticked and len(before) == 6
    visitor.tab("Edit and remove").press("Remove 1 record")
    box = visitor.page.get_by_role("button", name="Remove", exact=True).bounding_box()
    for _ in range(2):  # as a quick double click, and again once the page has been redrawn
        visitor.page.mouse.dblclick(box["x"] + 20, box["y"] + 15, delay=30)
        visitor.settle()
    after = rows_of(visitor.tab("Library").download("Download the table", tmp_path))
    assert {row["record"] for row in after} == before - {ticked}


@pytest.mark.slow
def test_the_form_follows_find_and_turns_a_sensor_whole(server, arrive, tmp_path):
    for site in ("AAA", "BBB"):
        text = writers.jma(writers.shaking(seed=ord(site[0])), site=site)
        (tmp_path / f"{site}.csv").write_text(text, encoding="utf-8")
    visitor = arrive(server, "records?demo=0").upload("records", sorted(tmp_path.glob("*.csv")))
    before = rows_of(visitor.download("Download the table", tmp_path))
    tick(visitor, 0).fill("Find", "BBB").tab("Edit and remove")
    visitor.page.get_by_label("Azimuth of H1 (°)", exact=True).fill("40")
    assert "turned too" in visitor.press("Apply the changes").text
    after = rows_of(
        visitor.fill("Find", "").tab("Library").download("Download the table", tmp_path)
    )
    azimuths = [(float(row["h1_azimuth_deg"]), float(row["h2_azimuth_deg"])) for row in after]
    assert azimuths == [(0, 90), (40, 130)]
    assert float(after[1]["r_a"]) == pytest.approx(float(before[1]["r_a"]))
