import numpy as np

from core.io.source import Source
from tests.pages.session import check, loaded, visit, words
from tests.writers import shaking

SETTINGS = {"demo": "0"}


def press(app, label):
    return check(next(button for button in app.button if button.label == label).click().run())


def choose(app, label, value):
    return check(
        next(field for field in app.selectbox if field.label == label).set_value(value).run()
    )


def text(heading, gal):
    return "\n".join([heading, *(f"{k / 100},{value}" for k, value in enumerate(gal))])


def test_a_table_becomes_a_record_and_a_table_again():
    library = loaded(**{"a.csv": text("period,sa", shaking()[0])})
    app = press(visit("rec", SETTINGS | {"rec.tab": "tables"}, library), "It is a record")
    assert not library.tables and "a.csv" in words(app)
    app = press(press(app, "It is a table"), "It is a record")
    press(choose(app, "Unit", "gal"), "Load")
    (record,) = library.uploads.values()
    assert np.array_equal(record.series("h1"), shaking()[0]) and not library.tables


def test_files_of_other_sizes_steps_or_headings_are_asked_about_apart():
    gal = shaking()[0]
    library = loaded(
        a=text("time,acc", gal),
        b=text("time,acc", gal / 2),
        in_g=text("time,acc", gal / 981),
        titled=text("Logger: 7\ntime,acc", gal),
        slow="\n".join(["time,acc", *(f"{k / 50},{value}" for k, value in enumerate(gal))]),
    )
    app = choose(visit("rec", SETTINGS, library), "Unit", "gal")
    assert app.checkbox[0].label.endswith("laid out alike: b")
    assert f"b: {np.abs(gal).max() / 2:.3g}" in words(app).replace("\\", "")
    press(app, "Load")
    assert [source.name for source in library.assembler.unconfirmed] == ["in_g", "titled", "slow"]


def test_an_answer_keeps_its_fields_and_its_files_when_a_colleague_uploads():
    library = loaded(a=text("time,acc", shaking()[0]))
    app = choose(visit("rec", SETTINGS, library), "Unit", "gal")
    list(library.load([Source("theirs", text("time,acc", shaking()[1]).encode())]))
    app = check(app.run())
    # The click arrives together with a last change to a field.
    next(field for field in app.selectbox if field.label == "Unit").set_value("mm/s2")
    press(app, "Load")
    assert [record.read_as_unit for record in library.uploads.values()] == ["mm/s2"]
    assert [source.name for source in library.assembler.unconfirmed] == ["theirs"]


def test_a_direction_given_for_one_file_is_not_spread_to_the_others():
    library = loaded(a=text("time,acc", shaking()[0]), b=text("time,acc", shaking()[1]))
    app = choose(visit("rec", SETTINGS, library), "Unit", "gal")
    assert "laid out alike: b" in app.checkbox[0].label
    press(choose(app, "acc", "ud"), "Load")
    assert [list(record.components) for record in library.uploads.values()] == [["ud"]]
    assert [source.name for source in library.assembler.unconfirmed] == ["b"]
