from tests.browser.helpers import query


def test_a_folder_is_uploaded_and_its_rows_select(server, arrive, shared):
    visitor = arrive(server, "records?demo=0")
    visitor.page.get_by_text("Choose a whole folder").click()
    visitor.settle().upload("records", [shared / "layouts"])
    assert "Records\n\n6" in visitor.text
    first, table = (
        query(visitor)["record"],
        visitor.page.locator("[data-testid=stDataFrame]").bounding_box(),
    )
    visitor.page.mouse.click(table["x"] + 16, table["y"] + 35 + 28 * 2.5)
    assert query(visitor.settle())["record"] == query(visitor)["rec.selected"] != first
    visitor.tab("Edit and remove").press("Remove 1 from").press("Remove")
    assert "Records\n\n5" in visitor.text
