import zipfile

import numpy as np
import pytest


@pytest.mark.slow
def test_a_suite_that_takes_a_while_is_drawn_and_downloads_for_a_solver(server, arrive, tmp_path):
    visitor = arrive(server, "synthetic?syn.group=near&syn.near=300&syn.scale=rare&syn.count=1")
    assert "from 0.1 to 10 s" in visitor.text
    packed = visitor.choose("Unit", "m/s²").download("For a solver", tmp_path)
    with zipfile.ZipFile(packed) as archive:
        sheet, wave = archive.namelist()
        peak_m_s2 = np.abs(np.loadtxt(archive.open(wave), encoding="utf-8")).max()
    # The notification's spectrum starts from 0.64 m/s² and has its plateau at 1.6.
    assert sheet == "checks.html" and 0.4 < peak_m_s2 < 1.3
