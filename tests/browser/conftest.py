"""One app on a loopback port, and Chromium to visit it."""

import os
from urllib.parse import urlsplit

import pytest

from tests import serving
from tests.serving import CHROMIUM, launch_chromium, serve


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session", autouse=True)
def shared_disk_cache(tmp_path_factory):
    """Each of xdist's workers has a folder of its own within this session's."""
    folder = tmp_path_factory.getbasetemp()
    serving.shared_cache = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "servers-cache"


@pytest.fixture(scope="session")
def browser():
    if CHROMIUM is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no Chromium on PATH")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=45_000)
    with sync_playwright() as playwright:
        yield launch_chromium(playwright)


@pytest.fixture(scope="session")
def app_url(browser, tmp_path_factory):
    log = tmp_path_factory.mktemp("app") / "app.log"
    with serve(log) as server:
        yield server.url
    assert "Traceback" not in log.read_text(encoding="utf-8")


@pytest.fixture
def page(browser):
    """A new visitor at 1366x768. The test fails on a script error or a request that leaves this machine."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(45_000)
    page = context.new_page()
    faults = []

    def check_request(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            faults.append(f"outside request: {request.url}")

    page.on("request", check_request)
    page.on("pageerror", lambda error: faults.append(str(error)))
    yield page
    context.close()
    assert faults == []
