import numpy as np

from tests.pages.session import check, loaded, visit, words
from tests.writers import shaking

SETTINGS = {"demo": "0"}


def press(app, label):
    return check(next(one for one in app.button if one.label == label).click().run())


def choose(app, label, value):
    return check(next(one for one in app.selectbox if one.label == label).set_value(value).run())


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


def test_a_direction_given_for_one_file_is_not_spread_to_the_others():
    library = loaded(a=text("time,acc", shaking()[0]), b=text("time,acc", shaking()[1]))
    app = choose(visit("rec", SETTINGS, library), "Unit", "gal")
    assert "laid out alike: b" in app.checkbox[0].label
    press(choose(app, "acc", "ud"), "Load")
    assert [list(one.components) for one in library.uploads.values()] == [["ud"]]
    assert [source.name for source in library.assembler.unconfirmed] == ["b"]
