import pytest

from scripts.browser import Visitor, chromium, find_chromium, serve
from tests.conftest import unavailable


# Not for the whole session: Playwright's event loop would still be running in Dask's tests.
@pytest.fixture(scope="package")
def browser():
    if find_chromium() is None:
        unavailable("Chromium is not on the PATH, and YURE_CHROMIUM does not name it")
    with chromium() as started:
        yield started


@pytest.fixture(scope="package")
def server(browser):
    with serve() as started:
        yield started


@pytest.fixture
def arrive(browser):
    """New visitors, none of whom may ask for anything from outside or meet a script error."""
    visitors, errors = [], []

    def new_visitor(server, address=""):
        visitors.append(Visitor.arrive(browser, server.url))
        visitors[-1].page.on("pageerror", errors.append)
        return visitors[-1].open(address)

    yield new_visitor
    for visitor in visitors:
        visitor.page.context.close()
    assert [address for visitor in visitors for address in visitor.outside] == errors == []
