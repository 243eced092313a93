import numpy as np
import pytest

from tests import writers
from tests.browser.helpers import rows_of


def test_columns_are_confirmed_once_for_a_batch(server, arrive, tmp_path):
    for name, seed in (("a.txt", 1), ("b.txt", 2)):
        np.savetxt(tmp_path / name, writers.shaking(seed=seed, peak=2).T, "%.3f")
    (tmp_path / "junk.txt").write_text("words")
    visitor = arrive(server, "records?demo=0").upload("records", sorted(tmp_path.iterdir()))
    assert "a.txt, and 1 more" in visitor.text and "junk.txt" in visitor.text
    visitor.choose("Unit", "m/s2").fill("Time step (s)", 0.02).press("Load")
    rows = rows_of(visitor.download("Download the table", tmp_path))
    assert [row["dt_s"] for row in rows] == ["0.02"] * 2
    assert max(float(rows[0][f"pga_{slot}_gal"]) for slot in ("h1", "h2", "ud")) == pytest.approx(
        200, rel=0.02
    )
