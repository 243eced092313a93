"""What a visitor reads: all of it is in the catalogue, and core's words belong to no page."""

import re

import pytest

from core.model.message import msg, plural
from pages.registry import PAGES
from pages.ui import language
from scripts import catalogue


@pytest.fixture(scope="module")
def templates():
    return [(where, " ".join(catalogue.literals(*call))) for where, *call in catalogue.calls()]


def test_the_catalogue_has_every_message_with_its_placeholders_and_no_other():
    saved = catalogue.saved()
    assert catalogue.faults(saved) == [], "Run `python -m scripts.catalogue`, and fill it in."
    used = {next(iter(catalogue.literals(*call)), "") for _, *call in catalogue.calls()}
    assert saved.keys() - used == set()


@pytest.mark.parametrize(
    ("translation", "fault"), [("", "no translation"), ("{nombre} 行目", "other placeholders")]
)
def test_a_missing_or_mismatched_translation_is_found(translation, fault):
    found = catalogue.faults(catalogue.saved() | {"Plane {number}": translation})
    assert found and all(fault in line for line in found)


def test_the_catalogue_speaks_japanese_through_gettext():
    counted = plural("{count} record", "{count:,} records", 1200)
    japanese = language.catalogue("ja")
    assert language.translated(msg("Plane {number}", number=3), japanese) == "断層面 3"
    assert re.fullmatch(r"1,200 ?\S*[記件]\S*", language.translated(counted, japanese))


def test_core_names_no_page(templates):
    titles = "|".join(page.title for page in PAGES.values())
    named = re.compile(rf"({titles}) (page|tab)\b", re.I)
    assert [one for one in templates if one[0].startswith("core") and named.search(one[1])] == []


def test_a_paper_is_called_by_its_author():
    sources = [*catalogue.ROOT.glob("core/**/*.py"), *catalogue.ROOT.glob("pages/**/*.py")]
    unnamed = re.compile(r"\bthe paper\b", re.I)
    assert [path.name for path in sources if unnamed.search(path.read_text(encoding="utf-8"))] == []
