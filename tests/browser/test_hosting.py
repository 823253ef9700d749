"""The app behind nginx, with the settings that the manual gives; and the server's restart and end."""

import os
import re
import zipfile

import psutil
import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

import seahha
from tests.browser.driving import download, open_run_file, player, press, settle, wait_for_run
from tests.serving import NGINX, ROOT, proxy, serve
from tests.study.helpers import until

SHORT_RUN = "?budget=40&population=10&at=40"
CHART = ".js-plotly-plot .main-svg:visible"
PAGES = {  # each with something that only a working page shows
    "learn?lesson=3-surrogate": ".hha[data-complete=true]",
    "demo": "button:has-text('Present')",
    "tune": CHART,
    "your_problem": "[data-figure=preview][data-drawn]",
}


@pytest.fixture(params=["kept", "stripped"])
def behind_proxy(request, browser, tmp_path):
    if NGINX is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("there is no nginx on PATH")
    manual = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/hosting.md").read_text(encoding="utf-8"), re.DOTALL)[1]
    if request.param == "kept":
        with (
            serve(tmp_path / "app.log", "--base-path", "seahha") as app,
            proxy(tmp_path, manual.replace("http://127.0.0.1:8600", app.url)) as front,
        ):
            yield f"{front.url}/seahha/"
    else:
        with proxy(
            tmp_path, manual.replace("http://127.0.0.1:8600", request.getfixturevalue("app_url") + "/")
        ) as front:
            yield f"{front.url}/seahha/"


def test_every_page_upload_and_download_works_under_a_prefix(page, behind_proxy, tmp_path):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto(f"{behind_proxy}compare")
    expect(page.locator(".study-verdict")).to_be_visible()
    settle(page)
    assert "runs.csv" in zipfile.ZipFile(download(page, "Download the tables", tmp_path)).namelist()
    page.get_by_role("link", name="Explore").click()  # the player's first load, after the address has moved
    expect(player(page)).to_have_attribute("data-complete", "true")

    for route, proof in PAGES.items():
        page.goto(behind_proxy + route)
        expect(page.locator(proof).first).to_be_visible()

    page.goto(behind_proxy + SHORT_RUN)
    wait_for_run(page, 40)
    expect(page.locator(CHART).first).to_be_visible()
    settle(page)
    press(page, "Share")
    expect(page.get_by_role("dialog")).to_contain_text(f"{behind_proxy}?")
    settle(page)
    saved = download(page, "Run file", tmp_path)
    assert seahha.load(saved).nfev == 40

    page.goto(behind_proxy)
    open_run_file(page, saved)
    wait_for_run(page, 40)
    assert [url for url in asked if not url.startswith((behind_proxy, "blob:", "data:"))] == []


def set_budget(page, budget):
    field = page.get_by_role("spinbutton", name="Budget")
    if not field.is_visible():
        page.get_by_text("Population, budget, radius").click()
    field.fill(str(budget))
    field.press("Enter")


def test_the_old_picture_waits_and_a_late_answer_never_replaces_a_newer_one(page, app_url):
    page.goto(f"{app_url}/{SHORT_RUN}")
    wait_for_run(page, 40)
    held = []
    page.route("**/seahha/documents/**", lambda route: held.append(route), times=1)
    set_budget(page, 50)
    expect(page.locator(".hha-note")).to_have_text("Computing…")
    expect(page.locator(".hha-note")).to_be_visible()
    expect(player(page)).to_have_attribute("data-complete", "false")
    expect(player(page)).to_have_attribute("data-length", "40")
    set_budget(page, 60)
    wait_for_run(page, 60)
    held[0].continue_()
    press(page, "Last")
    expect(player(page)).to_have_attribute("data-cursor", "60")


def test_a_page_that_waits_for_a_run_outlives_the_server_which_ends_quietly(page, tmp_path):
    log = tmp_path / "app.log"
    with serve(log) as server:
        page.goto(f"{server.url}/{SHORT_RUN}")
        wait_for_run(page, 40)
        page.route("**/seahha/documents/**", lambda route: route.abort())
        set_budget(page, 50)
        expect(page).to_have_url(re.compile("budget=50"))
        expect(page.locator(".hha-note")).to_have_text("Waiting for the server…")
        _, *workers = server.processes
    until(lambda: not any(worker.is_running() and worker.status() != psutil.STATUS_ZOMBIE for worker in workers))
    assert workers and not re.search("(?i)warning|error|traceback|leak", log.read_text(encoding="utf-8"))
    page.unroute("**/seahha/documents/**")
    with serve(log, port=server.port):
        wait_for_run(page, 50)
