import re

import pytest

from core.project import briefing
from core.project.briefing import Slide
from pages.internals import headless
from pages.reports import html_report
from tests.pages.session import address, loaded, visit, words
from tests.pages.test_links import FILES, follow


def with_slide(library):
    link = address(visit("dir", library=library))
    fingerprint = link.pop("data").rpartition("-")[0]
    return briefing.add(library, Slide("", "dir", "<i>Ours</i>", "A note", link, fingerprint))


@pytest.fixture
def handed_out(monkeypatch):
    """The text of a library's briefing, as its download would make it."""
    made, sections = [], headless.sections
    monkeypatch.setattr(headless, "sections", lambda slides: made.append(sections(slides)))

    def text(library):
        visit("bri", library=library)
        return re.sub(r"(?s)<script.*?</script>", "", html_report.as_html("B", made[-1]()).decode())

    return text


def test_a_slide_says_when_its_data_have_changed_on_screen_and_on_paper(handed_out):
    library = loaded(a=FILES["s0"])
    slide = with_slide(library)
    assert "have changed" not in words(follow("dir", {"slide": slide.id}, library))
    page = handed_out(library)
    assert "&lt;i&gt;Ours" in page and "<figure>" in page and "have changed" not in page

    library.edit(library.uploads.values(), {"event.magnitude": 7.0})
    assert "have changed" in words(follow("dir", {"slide": slide.id}, library))
    results, appendix = handed_out(library).split("Appendix")
    assert "have changed" in results and "Magnitude set by hand to 7" in appendix


@pytest.mark.slow
def test_the_whole_tour_can_be_handed_out(handed_out):
    page = handed_out(loaded())
    sections = re.findall(r"(?s)<section>.*?</section>", page)
    assert len(sections) == 10 and all("<figure>" in one for one in sections)
    assert "could not draw" not in page


def test_a_double_click_removes_one_slide(monkeypatch):
    monkeypatch.setattr("time.monotonic", lambda: 1000.0)
    library = loaded()
    first, second = (briefing.add(library, Slide("", "map", title)) for title in "AB")
    app = visit("bri", library=library)
    app.text_input(f"note-{second.id}").set_value("Later").run()
    app.button(f"delete-{first.id}").click().run()
    app.button(f"delete-{second.id}").click().run()
    assert [(one.title, one.note) for one in briefing.slides(library)] == [("B", "Later")]
