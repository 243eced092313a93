import re
from dataclasses import replace

from core import Recipe, correct
from core.demo.bundled import real_records
from core.project.library import Library
from pages.ui.show import significant
from tests.pages.session import control, visit, words


def test_each_record_has_its_own_correction_and_later_pages_say_which():
    app = visit("cor", {"record": "sim-smac", "fix.sim-smac": "smac-long-period"})
    assert "N180°E: noise level 2.58 gal, estimated" in words(app)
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


def press(app, label):
    return next(button for button in app.button if label in button.label).click().run()


def test_apply_to_all_spreads_the_method_alone_and_asks_before_replacing():
    library, filtered = Library(), Recipe("band-pass", high_pass_hz=0.3)
    by_hand, windowed = Recipe("smac-band", end_s=20), replace(filtered, start_s=5, end_s=30)
    library.set_recipe(["pacoima"], by_hand)
    library.set_recipe(["el-centro"], windowed)
    app = press(visit("cor", {"record": "el-centro"}, library), "Apply to all")
    assert dict(library.recipes) == {"": filtered, "el-centro": windowed, "pacoima": by_hand}
    assert library.last_change()[1] == (
        "Applied band-pass 0.3 to 25 Hz, 2 poles each way to all records"
    )
    press(app.checkbox[0].check().run(), "Apply to all")
    assert library.recipe("pacoima") == replace(filtered, end_s=20)
    library.undo()
    library.undo()
    assert dict(library.recipes) == {"el-centro": windowed, "pacoima": by_hand}


def test_known_answer_scores_the_recipe_on_screen():
    app = visit("cor", {"record": "sim-smac", "cor.tab": "trial"})
    for preset, method in (("smac-long-period", "Toki"), ("zero-line", "Zero line")):
        errors = (
            control(app, "fix.preset")
            .set_value(preset)
            .run()
            .dataframe[0]
            .value.set_index("Method")
            .iloc[:, 0]
        )
        assert errors["Your correction"] == errors[method] != errors["As recorded"]


def test_a_permanent_displacement_is_given_or_refused_and_its_breaks_move():
    app = visit("cor", {"record": "ridgecrest-clc", "cor.tab": "offset"})
    assert app.metric[0].value.endswith(" cm") and "had from this record" not in words(app)
    assert "gal at 30.00 s" in words(control(app, "fix.break1_h1_s").set_value(30).run())
    assert "gal at 30.00 s" not in words(press(app, "Back to the best"))
    assert "had from this record" in words(control(app, "record").set_value("el-centro").run())


def test_predictors_use_given_levels_and_label_simulated_ones():
    library = Library()
    library.set_recipe(["sim-smac"], Recipe(level_h1_gal=3, level_h2_gal=2.5, level_ud_gal=1.5))
    settings = {"cor.tab": "predictors", "cor.set": "ticked", "rec.selected": "sim-smac,pacoima"}
    app = visit("cor", settings, library)
    assert app.metric[0].value == "3 / 3" and "Simulated:" not in words(app)
    assert "Simulated: 2 of" in words(control(app, "cor.levels").set_value("simulated").run())


def test_a_control_that_the_server_changed_ignores_the_browsers_old_value():
    app = visit("cor", {"record": "pacoima"})
    before = control(app, "fix.preset").key
    app.session_state["library"].set_recipe(["pacoima"], Recipe("band-pass"))
    after = control(app.run(), "fix.preset")
    assert after.value == "band-pass" and after.key != before
    assert control(after.set_value("zero-line").run(), "fix.preset").key == after.key


def test_the_headline_is_the_calls_and_was_is_of_the_time_window():
    recipe, library = Recipe("band-pass", start_s=20, end_s=40), Library()
    library.set_recipe(["el-centro"], recipe)
    record = real_records()["el-centro"]
    app = visit("cor", {"record": "el-centro"}, library)
    pga = app.metric[0]
    assert pga.value == significant(abs(correct(record, recipe).h1.acc_gal).max(), "gal")
    assert (
        pga.proto.delta_description == f"was {significant(abs(record.h1.acc_gal[2000:4001]).max())}"
    )


def test_it_opens_on_what_was_not_real():
    assert "the ground slides 3.6 m and is still moving at 5.1 cm/s" in words(visit("cor"))
    assert "some may be real" in words(visit("cor", {"record": "ridgecrest-clc"}))
    assert "a drift remains" in words(visit("cor", {"fix": "as-recorded"}))
