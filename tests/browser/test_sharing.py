"""A view goes from one browser to another, and nothing else does."""

import shutil
import socket
import subprocess
import sys

import pytest

from scripts.browser import ROOT, serve
from tests import writers

JMA = writers.jma(writers.shaking(1500))


def test_a_link_shows_another_browser_the_same_view(server, arrive):
    sender = (
        arrive(server, "correction")
        .choose("Record", "SMAC")
        .choose("Correction of this record", "Toki")
    )
    sender.fill("Cut periods over (s), ours", 20).go("Trigger map").choose("Earthquake", "Noto").go(
        "Direction"
    ).tab("Spectra").fill("Damping (%)", 2)
    receiver = arrive(server, sender.page.evaluate("location.href"))
    assert receiver.traces("envelope") == sender.traces("envelope")
    assert receiver.text == sender.text and "periods over 20 s cut" in receiver.text
    assert "At M 7.6" in receiver.go("Trigger map").text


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


def test_a_report_opens_offline_and_prints(server, arrive, tmp_path):
    visitor = arrive(server, "coherence?coh.tab=depth")
    visitor.page.goto(visitor.download("Report", tmp_path).as_uri())
    visitor.page.wait_for_selector(".js-plotly-plot .point")
    text = visitor.page.inner_text("body")
    assert all(
        part in text
        for part in ("Bias-corrected", "Parzen bandwidth", "Nakamura", "Simulated", "unsafe side")
    )
    assert visitor.page.pdf().startswith(b"%PDF")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Yure as a wheel installs it, away from the checkout: its commands, and their path."""
    folder = tmp_path_factory.mktemp("installed")
    shutil.copytree(
        ROOT,
        folder / "source",
        ignore=shutil.ignore_patterns(".venv", ".git", "build", "*.egg-info", ".*_cache"),
    )
    install = [
        "install",
        "-q",
        "--no-deps",
        "--no-build-isolation",
        "--target",
        folder / "site",
        folder / "source",
    ]
    subprocess.run([sys.executable, "-m", "pip", *install], check=True)
    shutil.rmtree(folder / "source")
    return folder / "site" / "bin", {"PYTHONPATH": str(folder / "site")}


def test_an_installed_yure_serves_a_team_folder_across_restarts(installed, arrive, tmp_path):
    commands, env = installed
    assert {path.name for path in commands.parent.iterdir() if "dist-info" not in path.name} == {
        "bin",
        "yure",
    }
    (team := tmp_path / "team").mkdir()
    (team / "a.csv").write_text(JMA, encoding="utf-8")
    (team / "list.csv").write_text("name,lat,lon\nA,35,135\nB,45,145\n")
    command = [commands / "yure", "--data", "team"]
    with serve(command, tmp_path, env) as first:
        sender = arrive(first, "trigger-map").choose("Stations", "An uploaded list").go("Direction")
        link, view = (
            sender.page.evaluate("location.pathname.slice(1) + location.search"),
            sender.traces("turn"),
        )
        assert "架空町役場" in sender.text
        assert sender.page.evaluate("getComputedStyle(document.documentElement).fontSize") == "15px"
        # Another loopback address stands in for the local network.
        with socket.socket() as probe:
            assert probe.connect_ex(("127.0.0.2", int(first.url.rpartition(":")[2]))) != 0
    with serve(command, tmp_path, env) as second:
        receiver = arrive(second, link)
        assert receiver.traces("turn") == view and "do not have" not in receiver.text
        assert "1 of 2 stations" in receiver.go("Trigger map").text
        (team / "b.AT2").write_text(writers.at2(writers.shaking()[0]))
        (team / "bad.txt").write_text("words")
        assert "Not from the demo\n\n2" in receiver.open("records").text
        listed = (
            receiver.tab("What did not load")
            .download("Download the table", tmp_path)
            .read_text(encoding="utf-8")
        )
        assert "Failed,bad.txt," in listed
    measured = subprocess.run(
        [commands / "yure-measure", team / "a.csv"],
        env=env,
        cwd=tmp_path,
        capture_output=True,
        check=True,
    )
    assert "架空町役場" in measured.stdout.decode()
