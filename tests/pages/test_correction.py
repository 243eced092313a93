import re

from tests.pages.session import control, visit, words


def test_each_record_has_its_own_correction_and_later_pages_say_which():
    app = visit("cor", {"record": "sim-smac", "fix.sim-smac": "smac-long-period"})
    assert "Toki" in words(app.switch_page("direction/page.py").run())
    assert "Toki's SMAC" not in words(control(app, "record").set_value("corralitos").run())
    app.switch_page("correction/page.py").run()
    control(app, "record").set_value("sim-smac").run()
    next(button for button in app.button if "Reset" in button.label).click().run()
    assert app.session_state["library"].recipes == {}


def test_calibration_against_an_uploaded_jma_record():
    from core.demo import smac

    text = "time,NS\n" + "".join(
        f"{k * 0.01:.2f},{10 * cm:.5f}\n" for k, cm in enumerate(smac.jma_displacement_cm("h2"))
    )
    settings = {"record": "sim-smac", "cor.component": "h2", "cor.tab": "level"}
    built_in = re.search(r"level is [\d.]+ gal", words(visit("cor", settings)))[0]
    app = visit("cor", settings)
    next(box for box in app.file_uploader if "JMA" in box.label).upload(
        "jma.csv", text.encode()
    ).run()
    assert "does not state its unit" in words(app)
    assert f"Against the JMA 1× record the {built_in}" in words(
        control(app, "cor.jma.unit").set_value("mm").run()
    )
