"""Two and three visitors in one project."""

import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from scripts.browser import ROOT, Visitor, free_port, serve
from tests.browser.helpers import JMA, drag, plot_area, query
from tests.browser.team import menu, share, shows, write
from tests.browser.test_records import tick
from tests.browser.test_tour import add, follow
from tests.conftest import unavailable

STATION = "架空町役場"


@pytest.mark.slow
def test_colleagues_share_a_library_until_the_link_is_withdrawn(server, arrive, tmp_path):
    aiko = arrive(server, "records")
    link, invitation = share(aiko)
    ben = arrive(server, invitation).fill("Your name", "Ben")
    assert query(ben)["project"] in link
    ben.page.get_by_label("Find", exact=True).press_sequentially("架空")
    aiko.fill("Your name", "Aiko").upload("records", [write(tmp_path, "a.csv", JMA)])
    shows(ben, STATION).page.keyboard.type("町")
    expect(ben.page.get_by_label("Find", exact=True)).to_have_value("架空町")

    shows(menu(ben, "History"), "Aiko").press("Undo")
    shows(menu(aiko, "History"), "Undid: Loaded")
    menu(aiko).press("Withdraw both links")
    assert "project" not in query(shows(ben, "withdrawn"))
    assert "project" not in query(aiko)
    assert "withdrawn" in ben.open(link).text


@pytest.mark.slow
def test_followers_go_with_the_presenter_and_can_step_out(server, arrive):
    aiko = arrive(server, "direction")
    link, _ = share(aiko)
    ben, chie = arrive(server, link), arrive(server, link)
    aiko.fill("Your name", "Aiko").press("Present").choose("Record", "Pacoima")
    for follower in (ben, chie):
        follower.page.wait_for_url("**/direction?*record=pacoima*")
    ben.settle().choose("Record", "El Centro")
    aiko.go("Correction")
    chie.page.wait_for_url("**/correction?*")
    assert "/direction" in shows(ben, "Rejoin Aiko").page.url
    ben.press("Rejoin Aiko").page.wait_for_url("**/correction?*record=pacoima*")

    shows(chie.settle().go("Records"), "Rejoin Aiko")
    aiko.page.reload()
    shows(aiko, "Stop presenting").choose("Record", "Corralitos")
    ben.page.wait_for_url("**/correction?*record=corralitos*")
    aiko.press("Stop presenting")
    expect(ben.page.get_by_role("button", name="Following")).to_be_hidden()
    assert query(ben.settle())["record"] == "ridgecrest-tow2"


@pytest.mark.slow
def test_a_presenters_ticks_and_zoom_reach_followers_and_slides(server, arrive):
    def shown_range(visitor):
        chart = visitor.page.locator(".st-key-preview .js-plotly-plot")
        return chart.evaluate("chart => chart._fullLayout.xaxis.range")

    aiko = arrive(server, "records")
    ben = arrive(server, share(aiko)[0])
    shows(ben, "View only")
    tick(aiko.press("Present"), 2)
    shows(ben, "Compare the 1 ticked")
    expect(ben.page.locator("tr[aria-selected=true]")).to_have_count(1)
    whole = shown_range(aiko)
    aiko.page.locator(".st-key-preview").scroll_into_view_if_needed()
    drag(aiko, plot_area(aiko, "preview"), 0.2, 0.5)
    zoomed = pytest.approx(shown_range(aiko), rel=1e-3)
    ben.page.wait_for_url("**zoom*")
    assert whole != zoomed == shown_range(ben.settle())
    add(aiko, "Zoomed").page.locator(".st-key-preview .nsewdrag").first.dblclick()
    aiko.page.wait_for_url(lambda url: "zoom" not in url)
    assert shown_range(aiko.settle()) == pytest.approx(whole)
    assert shown_range(follow(aiko.go("Briefing"), "Play from the start")) == zoomed


@pytest.mark.slow
def test_a_tab_that_was_not_woken_downloads_nothing_once_the_link_is_withdrawn(server, arrive):
    aiko = arrive(server, "direction")
    link, _ = share(aiko)
    ben = arrive(server)
    ben.page.route_web_socket("**/_yure/live/*", lambda socket: None)
    ben.open(link)
    saves = []
    ben.page.on("download", saves.append)
    # As a tab that holds the file's address, and asks for it without running the page.
    ben.page.evaluate("HTMLAnchorElement.prototype.click = function () { window.held = this.href }")
    menu(ben).press("Save the project")
    menu(aiko).press("Withdraw both links")
    assert ben.page.evaluate("fetch(held).then((answer) => answer.status)") == 404 and not saves


@contextmanager
def nginx(folder, port, behind):
    """The manual's recipe as it is printed, but for its ports and paths."""
    manual = (ROOT / "docs" / "sharing.md").read_text(encoding="utf-8")
    recipe = re.search(r"```nginx\n(.*?)```", manual, re.S)[1]
    recipe = recipe.replace("listen 443", f"listen 127.0.0.1:{port}").replace(
        "/etc/nginx", str(folder)
    )
    recipe = recipe.replace("http://127.0.0.1:8501", behind)
    kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
    paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
    head = f"daemon off; master_process off; pid {folder}/pid; events {{}}"
    write(folder, "nginx.conf", f"{head} http {{ access_log off; {paths} {recipe} }}")
    with subprocess.Popen(["nginx", "-e", folder / "log", "-c", folder / "nginx.conf"]) as proxy:
        try:
            while proxy.poll() is None:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            yield
        finally:
            proxy.kill()


@pytest.mark.slow
def test_a_team_behind_nginx_and_a_passphrase_outlasts_a_cut_connection(browser, tmp_path):
    if not (shutil.which("nginx") and shutil.which("openssl")):
        unavailable("nginx and openssl are not both on the PATH")
    certify = (
        "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=yure -keyout yure.key -out yure.crt"
    )
    subprocess.run(certify.split(), cwd=tmp_path, check=True, capture_output=True)
    write(tmp_path, "yure.htpasswd", "team:{PLAIN}secret\n")
    port, login = free_port(), {"username": "team", "password": "secret"}
    settings = {"YURE_PASSWORD": "合言葉 one", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    url = f"https://127.0.0.1:{port}"

    def admitted(address):
        visitor = Visitor.arrive(browser, url, ignore_https_errors=True, http_credentials=login)
        visitor.page.goto(address)
        visitor.page.get_by_label("Passphrase").fill("合言葉 one")
        visitor.page.get_by_role("button").click()
        return shows(visitor, "Project", 60)

    with serve(env=settings) as server:
        with nginx(tmp_path, port, server.url):
            aiko = admitted(f"{url}/records")
            ben = admitted(share(aiko)[1])
            aiko.upload("records", [write(tmp_path, "a.csv", JMA)]).go("Direction")
            shows(ben, STATION)
            assert all(
                one["secure"] for one in ben.page.context.cookies() if "yure_" in one["name"]
            )
        aiko.page.wait_for_timeout(2500)  # until the server has dropped both sessions
        with nginx(tmp_path, port, server.url):
            for visitor in (aiko, ben):
                connected = visitor.page.locator("[data-test-connection-state=CONNECTED]")
                expect(connected).to_be_attached(timeout=60_000)
            assert STATION in aiko.settle().text
            menu(aiko).fill("Project name", "能登")
            shows(menu(ben.settle(), "History"), "能登")
            saved = menu(ben).download("Save the project", tmp_path)
            assert saved.name == "能登.yure"
            shows(ben.upload("project", [saved]), "Opened “能登 (2)”")
    for visitor in (aiko, ben):
        visitor.page.context.close()
