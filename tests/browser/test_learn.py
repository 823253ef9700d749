"""What the Learn page adds to a lesson: the address, and the ways on. test_site.py takes every lesson."""

import re

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tests.browser.driving import drawn, expect_cursor, press, wait_for_run


def test_clicks_and_verdict_survive_a_reload_and_lead_to_the_next_lesson(page, app_url):
    page.goto(f"{app_url}/learn")
    press(page, "The optimiser: it learns as it goes")
    square = page.locator("[data-figure=hidden][data-drawn] canvas")
    for click in range(16):
        square.click(position={"x": 280 + 25 * click, "y": 80 + 110 * (click % 4)}, force=True)
    press(page, "Show the verdict")
    expect(page).to_have_url(re.compile("verdict.1-costly=1"))
    status = page.locator("[data-status]").inner_text()
    page.reload()
    expect(page.get_by_text("Right. The optimiser")).to_be_visible()
    expect(page.locator("[data-status]")).to_have_text(status)
    press(page, "Try another landscape")
    expect(page.get_by_text("Landscape 2 of 5: 16 looks left")).to_be_visible()
    press(page, "Next lesson")
    expect(page.get_by_role("heading", name="Explore or exploit")).to_be_visible()


def test_explore_opens_the_run_that_the_slider_chose(page, app_url):
    page.goto(f"{app_url}/learn?lesson=6-constraints")
    press(page, "About half")
    page.get_by_role("slider", name="The rule").fill("3")
    press(page, "Last")
    press(page, "Show the verdict")
    in_lesson = drawn(page)
    press(page, "Open in Explore")
    expect(page.get_by_role("button", name="Fork here")).to_be_visible()
    wait_for_run(page, 90)
    press(page, "Last")
    expect_cursor(page, 90)
    assert drawn(page) == in_lesson
