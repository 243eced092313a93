"""Work that lasts: reloads, restarts, project files and the passphrase."""

import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing

import pytest
from playwright.sync_api import expect

from core.project.storage.store import DATABASE
from pages.state import session
from scripts.browser import ROOT, Visitor, free_port, serve
from tests import writers
from tests.browser.helpers import JMA, query
from tests.browser.team import menu, shows, write
from tests.core.project.helpers import Server

STATION = "架空町役場"
YURE = sys.executable, "-c", "import dashboard; dashboard.main()"


@pytest.mark.slow
def test_work_stays_with_its_browser_until_a_file_carries_it(server, arrive, tmp_path):
    sender = arrive(server, "records").upload("records", [write(tmp_path, "a.csv", JMA)])
    sender.go("Correction").choose("Correction of this record", "Band-pass")
    link = sender.page.evaluate("location.href")
    (key,) = (one for one in sender.page.context.cookies() if one["name"] == "yure_browser")
    assert (key["httpOnly"], key["sameSite"]) == (True, "Lax") and key["value"] not in link
    assert STATION in sender.open(f"correction?record={query(sender)['record']}").text
    assert "band-pass" in sender.text.lower()

    receiver = arrive(server, link)
    assert STATION not in receiver.text
    saved = menu(sender).download("Save the project", tmp_path)
    menu(receiver).upload("project", [saved])
    shows(receiver, STATION)

    saved.write_bytes(saved.read_bytes()[:-50])
    shows(menu(sender).upload("project", [saved]), "was not opened")
    assert STATION in sender.text
    sender.upload("project", [ROOT / "tests" / "saved" / "project-1.yure"])
    sender.page.wait_for_url("**/trigger-map?*map.m=6.5*")
    menu(sender.settle(), "All projects").press("Untitled")
    assert STATION in sender.open(link).text


@pytest.mark.slow
def test_a_kill_during_an_upload_keeps_what_was_saved(arrive, tmp_path):
    command, port, rows = (*YURE, "--store", tmp_path / "store"), free_port(), writers.shaking(3000)
    with zipfile.ZipFile(many := tmp_path / "many.zip", "w") as archive:
        for number in range(300):
            archive.writestr(f"{number}.csv", writers.jma(rows * (2 + number), site=f"S{number}"))
    with serve(command, port=port) as server:
        visitor = arrive(server, "records")
        visitor.upload("records", [write(tmp_path, "a.NS", writers.knet(rows[0]))])
        half = query(visitor)["record"]
        visitor.page.locator("[class*=st-key-upload-records-] input").set_input_files(many)
        while len(list((tmp_path / "store" / "blobs").glob("*/*"))) < 30:
            visitor.page.wait_for_timeout(5)
    with serve(command, port=port):
        expect(visitor.page.locator("[data-test-connection-state=CONNECTED]")).to_be_attached(
            timeout=60_000
        )
        assert 9 <= records_in(tmp_path / "store") < 301
        visitor.settle().open("records")
        visitor.upload("records", [many, write(tmp_path, "a.EW", writers.knet(rows[1], "E-W"))])
        assert records_in(tmp_path / "store") == 301
        text = visitor.open(f"direction?record={half}").text
        assert "TST001" in text and "Worst direction" in text and "do not have" not in text


def records_in(store):
    with closing(sqlite3.connect(store / DATABASE)) as database:
        return database.execute("SELECT count(*) FROM entries WHERE kind = 'record'").fetchone()[0]


@pytest.mark.slow
def test_without_a_store_nothing_is_written_and_a_loss_is_said(arrive, tmp_path):
    command = *YURE, "--no-store"
    nowhere, port = {"YURE_STORE": str(tmp_path / "store")}, free_port()
    with serve(command, env=nowhere, port=port) as server:
        visitor, idle = arrive(server, "records"), arrive(server)
        visitor.upload("records", [write(tmp_path, "a.csv", JMA)]).go("Direction")
        visitor.page.reload()
        assert STATION in visitor.settle().text and "are gone" not in visitor.text
    with serve(command, env=nowhere, port=port):
        shows(visitor, "uploads and edits are gone", 60)
        assert "are gone" not in idle.open("").text
    assert not (tmp_path / "store").exists()


@pytest.mark.slow
def test_a_store_that_cannot_take_a_change_says_so(arrive, tmp_path):
    store = tmp_path / "store"
    with serve(env={"YURE_STORE": str(store), "YURE_STORE_GB": "1e-5"}) as server:
        visitor = arrive(server, "records").upload("records", [write(tmp_path, "a.csv", JMA)])
        assert "store is at its limit" in visitor.text
        with closing(sqlite3.connect(store / DATABASE)) as database:
            database.execute("PRAGMA user_version = 99")
        shows(menu(visitor).press("Share"), "store has version 99")
        assert "What is loaded" in visitor.text
    with serve(env={"YURE_STORE": str(store)}) as server:
        assert "will not be saved. The store has version 99" in arrive(server).text


@pytest.mark.slow
def test_both_names_of_this_machine_and_the_terminal_lead_to_ones_projects(browser, tmp_path):
    def yure(*flags):
        command = [sys.executable, "-c", "import dashboard; dashboard.main()", "--store", tmp_path]
        return subprocess.check_output([*command, *flags], cwd=ROOT, text=True)

    def projects(visitor):
        return (
            menu(visitor, "All projects").page.locator("[data-testid=stPopoverBody]").inner_text()
        )

    # An earlier Yure gave this browser one project under each name.
    server, keys = Server(tmp_path), {"localhost": "a" * 43, "127.0.0.1": "b" * 43}
    for name, key in keys.items():
        server.who = session.browser_of({session.KEY_COOKIE: key})
        server.registry.library(server.registry.create(f"On {name}").id).remove(["pacoima"])
    with serve(env={"YURE_STORE": str(tmp_path)}) as running:
        visitor = Visitor.arrive(browser, running.url)
        visitor.page.context.unroute_all()
        visitor.page.context.add_cookies(
            [
                dict(name=session.KEY_COOKIE, value=key, domain=name, path="/")
                for name, key in keys.items()
            ]
        )
        visitor.open(running.url.replace("127.0.0.1", "localhost") + "/direction?record=corralitos")
        assert visitor.page.url.startswith(running.url) and "claim" not in visitor.page.url
        assert "On localhost" in projects(visitor) and "On 127.0.0.1" in projects(visitor)

        visitor.page.context.clear_cookies()
        assert "On localhost" not in projects(visitor.open(""))
        (line,) = (line for line in yure("--projects").splitlines() if "On localhost" in line)
        link = yure("--reclaim", line.split()[0]).split("8501/")[-1].strip()
        assert "On localhost" in projects(visitor.open(link))
        assert "On 127.0.0.1" not in projects(visitor)
        visitor.page.context.close()
