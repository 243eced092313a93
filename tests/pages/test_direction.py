import core
from core.demo import large_event
from core.demo.bundled import real_records
from core.io.formats import exported
from core.io.source import Source
from core.measures import axes
from tests import writers
from tests.pages.session import charts, control, loaded, visit, words


def pair(first, second):
    rows = writers.shaking(1500)
    return loaded(a=writers.at2(rows[0], first), b=writers.at2(rows[1], second))


def test_one_component_is_corrected_but_not_rotated():
    library = loaded(one=writers.at2(writers.shaking()[0]))
    assert charts(visit("cor", {"cor.tab": "response"}, library))
    assert "two horizontal components" in words(visit("dir", library=library))
    left_out = visit("dir", {"dir.tab": "library"}, library).dataframe[0].value
    assert "two horizontal" in left_out.Why[0]


def test_a_skewed_pair_is_said_alone_and_pooled():
    for view in ("turn", "library"):
        assert "not at right angles" in words(visit("dir", {"dir.tab": view}, pair("30", "90")))
    assert "not at right angles" not in words(visit("dir", library=pair("0", "90")))


def test_a_period_that_the_filter_removed_is_not_offered_as_sound():
    app = visit("dir", {"dir.tab": "axis", "dir.period": "9"})
    assert "outside this record's usable periods (0.025 to 8 s)" in words(app)
    assert "not sound" not in words(control(app, "dir.period").set_value(8).run())


def test_the_axis_follows_the_fault_until_it_is_moved():
    record = large_event.records()[0]
    normal_deg = round(record.event.fault.strike_deg + 90) % 180
    assert axes.fault_axes_deg(record)["normal"] == normal_deg
    app = visit("dir", {"record": record.id, "dir.frame": "normal"})
    assert control(app, "dir.axis").value == normal_deg and app.metric[0].label == "Fault-normal"
    control(app, "dir.axis").set_value(7).run()
    assert control(app, "dir.frame").value == "free" and app.metric[0].label == "Along the axis"


def test_statistics_of_the_ticked_records():
    settings = {"dir.tab": "library", "dir.set": "ticked", "rec.selected": "el-centro,pacoima"}
    assert "Over these 2 records" in words(visit("dir", settings))


def test_a_download_that_is_loaded_again_counts_once():
    library = pair("0", "90")
    (record,) = library.uploads.values()
    filtered = core.correct(record, core.Recipe("band-pass"))
    list(library.load([Source("download.csv", exported.record_csv(filtered))]))
    text = words(visit("dir", {"dir.tab": "library"}, library))
    assert "In this 1 record" in text and "1 processed copy of another record is left out" in text


def test_the_headline_is_the_public_calls():
    record = core.correct(real_records()["corralitos"], core.Recipe())
    ratios = core.directional_ratios(*record.horizontal_pair(), record.dt_s, [1])
    app = visit("dir", {"record": record.id, "dir.tab": "peaks"})
    expected = [f"{ratio:.3f}" for ratio in (ratios.r_a, ratios.r_v, ratios.r_d)]
    assert [metric.value for metric in app.metric] == expected


def test_a_pulse_is_given_with_its_period_and_bearing():
    assert "swing of 1.6 s along N10°E" in words(
        visit("dir", {"dir.tab": "pulse", "record": "pacoima"})
    )
    assert "no pulse" in words(visit("dir", {"dir.tab": "pulse", "record": "el-centro"}))


def test_one_click_lowers_a_corner_that_takes_much_off_the_pgv():
    for page in ("cor", "dir"):
        app = visit(page, {"dir.tab": "pulse", "record": "ridgecrest-clc"})
        assert "takes 25 % off the PGV" in words(app)
        next(button for button in app.button if "Lower the corner" in button.label).click().run()
        assert app.session_state["library"].recipe("ridgecrest-clc").high_pass_hz == 0.03
        assert "off the PGV" not in words(app)


def test_the_worst_bearing_for_a_structure_that_yields():
    app = visit("dir", {"dir.tab": "ductility", "record": "pacoima"})
    worst, recorded = (float(metric.value[4:]) for metric in app.metric[:2])
    assert worst > recorded > 1 and "than along either recorded axis" in words(app)
