import pytest

from scripts.browser import serve
from scripts.samples import knet_stations
from tests.browser.helpers import STATIONS


@pytest.mark.slow
def test_the_folder_is_read_measured_and_watched_with_no_click(arrive, tmp_path):
    (folder := tmp_path / "team").mkdir()
    *early, late = knet_stations(40)
    for name, data in (file for station in early for file in station.items()):
        (folder / name).write_bytes(data)
    with serve(env={"YURE_DATA": str(folder)}) as server:
        visitor = arrive(server, "earthquake?eqk.colour=si&demo=0")
        page = visitor.page
        page.locator(STATIONS, has_text="39").wait_for()
        page.locator("[data-testid=stProgress]").wait_for(state="detached")

        for name, data in late.items():
            (tmp_path / name).write_bytes(data)
        for name in late:
            (tmp_path / name).rename(folder / name)
        page.get_by_text("The team's folder has changed").first.wait_for()
        page.locator(STATIONS, has_text="40").wait_for()

        visitor.go("Records")
        away = folder.rename(tmp_path / "away")
        (warning := page.get_by_text("The team's folder cannot be reached")).wait_for()
        assert visitor.go("Earthquake").page.locator(STATIONS).inner_text() == "40"
        visitor.go("Records")
        away.rename(folder)
        warning.wait_for(state="detached")
