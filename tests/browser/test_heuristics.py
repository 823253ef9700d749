import re

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tests.browser.driving import press, wait_for_run

SMALL = "budget=40&population=10&at=40&p=0.5,0.4,0,0.1"


def test_switching_and_writing_heuristics(page, app_url):
    page.goto(f"{app_url}/?{SMALL}")
    wait_for_run(page, 40)
    page.get_by_text("Heuristics", exact=True).click()
    press(page, "Random point")
    expect(page.locator("[data-text=comparison]")).to_contain_text("“Random point” off")
    expect(page.locator("[data-text=chance-mutation]")).to_have_text("0%")

    field = page.get_by_role("textbox", name="Write one")
    field.fill("X_bst")
    expect(page.get_by_text("Did you mean X_best?")).to_be_visible()
    field.fill("max(X, X_best) + 0.01*N*W")
    expect(page.locator("[data-figure=formula][data-drawn]")).to_be_visible()
    press(page, "Add it to the run")
    expect(page).to_have_url(re.compile("heuristics=[^&]*exploitation:.max"))
    page.reload()
    page.get_by_text("Heuristics", exact=True).click()
    expect(page.get_by_role("button", name="max(X, X_best) + 0.01*N*W")).to_be_visible()


def test_a_formula_that_fails_leaves_the_evaluations_so_far(page, app_url):
    page.goto(f"{app_url}/?{SMALL}&heuristics=exploration:X%2BU*sqrt(0.49-t)")
    wait_for_run(page, 20)
    expect(page.locator("[data-text=note]")).to_contain_text("sqrt(0.49-t)' returned NaN")
