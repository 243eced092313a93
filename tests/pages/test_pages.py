import pytest

from pages.registry import PAGES
from pages.server.cache import cached
from tests.pages.session import charts, visit


@pytest.mark.parametrize("page", [page for page in PAGES if PAGES[page].is_result])
def test_a_page_opens_on_a_result_and_computes_it_once(page):
    app = visit(page)
    assert charts(app) and len(app.metric) >= 3
    misses = cached.misses
    assert charts(visit(page)) == charts(app.run())
    assert cached.misses == misses
