"""Colleagues who type at the same moment, judged by what the store holds afterwards."""

import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect

from scripts.browser import serve
from tests.browser.helpers import JMA
from tests.browser.team import menu, share, shows, write
from tests.browser.test_tour import add

pytestmark = pytest.mark.slow
ROUNDS = 20
COLLECT_TOASTS = """() => {
    window.toasts = new Set();
    const collect = () => document.querySelectorAll(".stToast").forEach((one) => toasts.add(one));
    new MutationObserver(collect).observe(document.body, { childList: true, subtree: true });
}"""


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    return tmp_path_factory.mktemp("store")


@pytest.fixture(scope="module")
def server(browser, store):
    with serve(env={"YURE_STORE": str(store)}) as started:
        yield started


@pytest.fixture
def team(server, arrive):
    aiko = arrive(server, "direction")
    invitation = share(aiko)[1]
    return [aiko, arrive(server, invitation), arrive(server, invitation)]


def go(team, address):
    for visitor in team:
        project = visitor.page.url.partition("project=")[2][:32]
        visitor.open(f"{address}&project={project}")


def stored(store):
    """Every value that any change has written."""
    with closing(sqlite3.connect(store / "yure.sqlite3")) as database:
        return " ".join(after or "" for (after,) in database.execute("SELECT after FROM steps"))


def assert_all_are_stored(store, team, field, send, first):
    """`field` gives a visitor's input, and `send` is a script that commits it."""
    typed = []
    for turn in range(ROUNDS):
        for number, visitor in enumerate(team):
            typed.append(f"{first}{turn:02}{number + 1}")
            field(visitor).fill(typed[-1])
        for visitor in team:
            send(visitor)
        for visitor in team:
            visitor.settle()
    held = stored(store)
    assert [value for value in typed if value not in held] == []


def labelled(label):
    return lambda visitor: visitor.page.get_by_label(label, exact=True)


def pressing(name):
    return lambda visitor: visitor.page.get_by_role("button", name=name).click()


def submitting(form):
    return lambda visitor: visitor.page.locator(
        f"[class*=st-key-{form}-][class*=--submit] button"
    ).first.click()


def test_sixty_edits_of_a_record(store, team):
    go(team, "records?rec.tab=edit&record=pacoima")
    field, send = labelled("Focal depth (km)"), pressing("Apply the changes")
    for visitor in team:
        visitor.page.evaluate(COLLECT_TOASTS)
    assert_all_are_stored(store, team, field, send, "11.")
    for visitor in team:
        said = visitor.page.evaluate("[...toasts].map((toast) => toast.textContent)")
        assert sum("Records changed: 1" in text for text in said) >= ROUNDS


def test_sixty_notes_of_a_slide(store, team):
    add(team[0], "First")
    go(team, "briefing?lang=en")
    field = labelled("Note")
    assert_all_are_stored(store, team, field, lambda visitor: field(visitor).press("Enter"), "note")


def test_half_typed_words_outlast_a_colleagues_upload_and_reordering(store, team, tmp_path):
    aiko, ben, _ = team
    add(add(aiko, "First"), "Second").go("Briefing")
    ben.go("Briefing").page.get_by_label("Note", exact=True).first.press_sequentially("Half")
    aiko.page.get_by_role("button", name="Later").first.click()
    aiko.settle().go("Records").upload("records", [write(tmp_path, "a.csv", JMA)])
    ben.page.keyboard.type(" and half\n")
    shows(ben, "Reworded “First”")
    assert '"title":"First","note":"Half and half"' in stored(store)

    ben.go("Records").tab("Edit and remove").choose("Records to change", "loaded")
    (magnitude := labelled("Magnitude")(ben)).fill("6.1")
    other = JMA.replace("架空町役場", "別の町").replace("SITE CODE= ", "SITE CODE= 9")
    aiko.upload(
        "records", [write(tmp_path, "b.csv", other), write(tmp_path, "c.txt", "1\n2\n" * 99)]
    )
    expect(ben.page.locator("[data-test-script-state=notRunning]")).to_be_attached()
    assert magnitude.input_value() == "6.1"
    shows(ben.press("Apply the changes"), "Records changed: 1")


def test_a_double_click_undoes_one_change(store, server, arrive):
    visitor = add(add(arrive(server, "direction"), "First"), "Second")
    menu(visitor).page.get_by_role("button", name="Undo").first.dblclick(delay=150)
    assert "Your last change: Added “First”" in visitor.settle().page.inner_text("body")


def test_sixty_edits_of_an_event_and_of_its_fault(store, team):
    go(team, "earthquake?eqk.event=sim-large&eqk.tab=edit")
    assert_all_are_stored(store, team, labelled("Focal depth (km)"), submitting("describe"), "12.")
    go(team, "earthquake?eqk.event=sim-large&eqk.tab=fault")
    assert_all_are_stored(store, team, labelled("Length (km)"), submitting("plane"), "80.")
