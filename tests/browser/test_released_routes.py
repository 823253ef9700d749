"""The addresses of release 0.1 lead where they did."""

from pathlib import Path

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tests.browser.driving import expect_cursor, wait_for_run

LINKS = (Path(__file__).parents[1] / "samples" / "link_v1.txt").read_text(encoding="utf-8").split()
ROUTES = {
    "/": "Explore",
    "/learn?lesson=3-surrogate": "Learn",
    "/demo?story=1-vessel": "Demo",
    "/tune": "Tune",
    "/compare": "Compare",
    "/your_problem": "Your problem",
}


def test_every_route_opens_its_page(page, app_url):
    for route, title in ROUTES.items():
        page.goto(app_url + route)
        expect(page).to_have_title(f"{title} · SEA-HHA")
    assert "plotly.js" in page.request.get(f"{app_url}/seahha/plotly.min.js").text()[:200]


def test_links_open_their_runs(page, app_url):
    page.goto(f"{app_url}/?{LINKS[0]}")
    wait_for_run(page, 500)
    expect_cursor(page, 120)
    expect(page.locator("[data-figure=parallel]")).to_be_visible()
    page.goto(f"{app_url}/?{LINKS[1]}")
    wait_for_run(page, 50)
    page.goto(f"{app_url}/?k=12&at=40")  # what a link leaves out is the Classroom's, on Himmelblau
    wait_for_run(page, 300)
    expect(page.locator(".hha").get_by_text("Himmelblau").first).to_be_visible()
