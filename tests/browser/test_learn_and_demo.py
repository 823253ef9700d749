import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tests.browser.driving import drawn, expect_cursor, press, wait_for_run


def test_the_student_spends_fifteen_clicks_and_meets_the_optimiser(page, app_url):
    page.goto(f"{app_url}/learn")
    square = page.locator("[data-figure=hidden][data-drawn] canvas")
    for click in range(15):
        expect(page.get_by_text(f"{15 - click} look", exact=False).last).to_be_visible()
        square.click(position={"x": 200 + 25 * click, "y": 80 + 110 * (click % 4)}, force=True)
    press(page, "I did")
    expect(page.get_by_text("You reached")).to_be_visible()
    wait_for_run(page, 15)


def test_a_lesson_hides_its_answer_until_asked_and_leads_to_explore(page, app_url):
    page.goto(f"{app_url}/learn?lesson=3-surrogate")
    wait_for_run(page, 20)
    press(page, "Within two thirds of the budget")
    expect(page.get_by_text("Right. Within")).to_be_visible()
    wait_for_run(page, 100)
    press(page, "Last")
    expect_cursor(page, 100)
    in_lesson = drawn(page)
    press(page, "Open in Explore")
    expect(page.get_by_role("button", name="Fork here")).to_be_visible()
    wait_for_run(page, 100)
    press(page, "Last")
    expect_cursor(page, 100)
    assert drawn(page) == in_lesson
