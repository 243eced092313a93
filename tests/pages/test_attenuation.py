import numpy as np
import pandas as pd

from tests.pages.session import charts, loaded, visit, words


def test_nga_west2_fits_unedited_and_says_what_it_left_out(shared):
    path = shared / "tables" / "nga_w2_selected.csv"
    app = visit("att", {"att.data": "table", "att.tab": "fit"}, loaded(path))
    missing = (pd.read_csv(path)["PGA (g)"] == -999).sum()
    assert f"{missing} left out: {missing} with no value" in words(app) and "RotD50" in words(app)
    assert len(app.dataframe[0].value) == 10
    assert "does not match" in words(visit("att", {"att.data": "table"}, loaded(path)))


def test_the_doubtful_row_and_extrapolation_are_noted():
    text = words(visit("att", {"att.measure": "pgd", "att.m": "9"}))
    assert "probably misprinted" in text and "so it is extrapolated" in text


def test_big_tables_keep_figures_light():
    rng = np.random.default_rng(0)
    columns = {
        "station": [f"A rather long station name {k}" for k in range(20_000)],
        "lat": rng.uniform(31, 39, 20_000),
        "lon": rng.uniform(130, 142, 20_000),
    }
    columns |= {
        "M": rng.uniform(5, 8, 20_000).round(1),
        "distance": rng.uniform(5, 300, 20_000),
        "pga_gal": rng.uniform(1, 300, 20_000),
    }
    library = loaded(big=pd.DataFrame(columns).to_csv(index=False))
    settings = {"att.data": "table", "map.stations": "table", "map.data": "table"}
    for page, tab in (
        ("att", "distance"),
        ("att", "residuals"),
        ("map", "map"),
        ("map", "observed"),
        ("map", "refit"),
    ):
        assert charts(visit(page, settings | {f"{page}.tab": tab}, library))
