import pytest

from tests.browser.driver import App, serving

PROJECTOR = {"width": 1280, "height": 720}


@pytest.fixture(scope="session")
def url():
    with serving() as address:
        yield address


@pytest.fixture(scope="session")
def projector(browser):
    """Pages of one context share a cache, and so open faster."""
    return browser.new_context(viewport=PROJECTOR)


@pytest.fixture
def visit(browser, projector):
    """Open a page. Afterwards, no page may have seen an error or asked another host."""
    viewers = []

    def open_page(address, kind=App, **settings):
        settings = settings and {"viewport": PROJECTOR} | settings
        page = browser.new_page(**settings) if settings else projector.new_page()
        viewers.append(kind(page, address))
        viewers[-1].settle()
        return viewers[-1]

    yield open_page
    for viewer in viewers:
        faults = viewer.take_faults()
        viewer.page.close()
        assert faults == []


@pytest.fixture
def app(visit, url):
    return visit(url)


@pytest.fixture(scope="module")
def open_app(projector, url):
    with projector.new_page() as page:
        yield App(page, url)


@pytest.fixture
def used_app(open_app):
    """As the last test left it. Opening a page takes longer than most tests."""
    yield open_app
    assert open_app.take_faults() == []
