import shutil
import socket
import subprocess
import sys

import pytest

from scripts.browser import ROOT, serve
from tests import writers
from tests.browser.helpers import JMA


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


def test_every_module_is_installed_and_core_is_loaded_once(installed, tmp_path):
    commands, env = installed
    for folder in ("core", "pages"):
        source, copy = (
            {
                path.relative_to(root)
                for path in (root / folder).rglob("*.*")
                if path.suffix != ".pyc"
            }
            for root in (ROOT, commands.parent / "yure")
        )
        assert copy == source
    script = (
        "import sys, yure.core, yure.pages.pickers.library as library\n"
        "assert library.InputError is yure.core.InputError\n"
        "assert sys.modules['core.errors'] is sys.modules['yure.core.errors']"
    )
    subprocess.run([sys.executable, "-c", script], env=env, cwd=tmp_path, check=True)


@pytest.mark.slow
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
        sender = arrive(first, "records")
        sender.page.get_by_text("架空町役場").first.wait_for(state="attached")
        sender.open("trigger-map").choose("Stations", "An uploaded list").go("Direction")
        sender.choose("Record", "架空町役場")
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
        receiver.page.wait_for_function("!document.body.innerText.includes('do not have')")
        assert receiver.settle().traces("turn") == view
        assert " of 2 places" in receiver.go("Trigger map").text
        (team / "b.AT2").write_text(writers.at2(writers.shaking()[0]))
        (team / "bad.txt").write_text("words")
        receiver.open("records").page.wait_for_function(
            "/Not from the demo\\s+2\\s+Flagged\\s+\\d+\\s+Files that did not load\\s+1/"
            ".test(document.body.innerText)"
        )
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
