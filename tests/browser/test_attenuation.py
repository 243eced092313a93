import pandas as pd
import pytest

from tests.pages.test_attenuation import PLAIN


@pytest.mark.slow
def test_a_link_keeps_its_columns_when_its_table_is_loaded(server, arrive, tmp_path):
    path = tmp_path / "peaks.csv"
    path.write_text(PLAIN)
    sender = arrive(server, "attenuation?att.data=table&att.tab=residuals&demo=0")
    sender.upload("att-table", [path]).choose("Which distance is it?", "Hypocentral distance")
    sender.page.wait_for_url("**/*kind=hypocentral*")
    receiver = arrive(server, sender.page.url)
    assert "which you do not have" in receiver.text
    receiver.upload("att-table", [path])
    assert "Which distance is “" not in receiver.text
    rows = pd.read_csv(receiver.download("Download the residuals", tmp_path))
    assert set(rows.law) == {"Si and Midorikawa 1999"} and set(rows.measure) == {"PGA"}
    assert set(rows.distance_kind) == {"hypocentral"} and rows.epicentral_km.isna().all()
    assert rows.observed.tolist() == pytest.approx(100 * rows.magnitude / rows.distance_km, 1e-4)
