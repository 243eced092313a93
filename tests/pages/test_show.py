import pytest

from pages.common import report, show
from tests import writers
from tests.pages.session import loaded, visit


@pytest.mark.parametrize(
    ("text", "markdown"),
    [
        ("a ![x](y) b", "a ` ![x](y) ` b"),
        ("r_a is 5 %", "r_a is 5 %"),
        ("1. x", "1\\. x"),
        ("- x", "\\- x"),
        ("`x` :red[y]", "`` `x` `` ` :red[y] `"),
    ],
)
def test_text_cannot_act_as_markdown(text, markdown):
    assert show.literal(text) == markdown


def test_a_report_escapes_users_text():
    name = "</script><img src=x>"
    library = loaded(a=writers.jma(writers.shaking(), site=f"AB1 {name}"))
    page = report.as_html(
        visit("att", {"att.m": "6.2"}, library).session_state["transcript"]
    ).decode()
    assert "<img src=x>" not in page and "&lt;img src=x&gt;" in page
    assert all(heading in page for heading in ("Settings", "Data", "Sources", "Range and limits"))
