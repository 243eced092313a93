from tests.browser.helpers import JMA


def test_uploads_are_private_until_a_project_carries_them(server, arrive, tmp_path):
    (tmp_path / "a.csv").write_text(JMA, encoding="utf-8")
    sender = arrive(server, "records").upload("records", [tmp_path / "a.csv"])
    sender.tab("Edit and remove").fill("Event name", "Edited event").press("Apply the changes")
    sender.go("Correction").choose("Correction of this record", "Band-pass").tab("Fourier spectrum")
    receiver = arrive(server, sender.page.evaluate("location.href"))
    assert "which you do not have" in receiver.text and "架空町役場" not in receiver.text
    assert "Not from the demo\n\n0" in receiver.go("Records").text

    saved = sender.press("Project").download("Save the project", tmp_path)
    receiver.press("Project").upload("project", [saved])
    assert "架空町役場 · Edited event" in receiver.text
    assert receiver.traces("fourier") == sender.traces("fourier")

    saved.write_bytes(saved.read_bytes()[:-50])
    sender.upload("project", [saved])
    assert "was not opened" in sender.text and "Edited event" in sender.text


def test_the_browser_asks_before_a_reload_loses_uploads(server, arrive, tmp_path):
    (tmp_path / "a.csv").write_text(JMA, encoding="utf-8")
    visitor, asked = arrive(server, "records").tab("Tables"), []
    visitor.page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    visitor.page.reload()
    visitor.settle().upload("records", [tmp_path / "a.csv"]).go("Direction")
    visitor.download("Report", tmp_path)
    assert asked == []
    visitor.page.evaluate("setTimeout(() => location.reload())")
    assert "架空町役場" in visitor.settle().text and asked == ["beforeunload"]
