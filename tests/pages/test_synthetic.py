from tests.pages.session import check, visit


def test_a_suite_joins_the_library_labelled_synthetic():
    app = visit("syn", {"syn.count": "3"})
    next(button for button in app.button if "library" in button.label).click().run()
    names = check(app.switch_page("records/page.py").run()).dataframe[0].value.Record
    assert names[:3].tolist() == [f"Wave 00{k} (synthetic)" for k in (1, 2, 3)]
