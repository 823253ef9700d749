"""Every page of the static course, opened from disk."""

import re
import shutil
from pathlib import Path

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from seahha.cli import main
from seahha.lessons import course
from tests.browser.driving import come_to_rest, player, press

SAMPLES = Path(__file__).parents[1] / "samples"
PHONE = {"width": 360, "height": 740}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    made = tmp_path_factory.mktemp("site") / "made"
    assert main(["site", str(made)]) == 0
    return made.rename(made.with_name("moved to #2 é"))


@pytest.fixture
def offline(page):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("requestfailed", lambda request: requests.append(f"failed {request.url}"))
    yield page
    assert [address for address in requests if not address.startswith(("file:", "data:", "blob:"))] == []


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def keys(page, *names):
    for name in names:
        page.keyboard.press(name)
        page.evaluate("() => new Promise(requestAnimationFrame)")


def all_drawn(page):
    expect(page.locator("[data-figure]:visible").first).to_be_visible()
    expect(page.locator("[data-figure]:visible:not([data-drawn])")).to_have_count(0)


def test_the_index_leads_to_every_page_and_each_plays_on_a_phone(folder, offline):
    page = offline
    assert sum(path.stat().st_size for path in folder.iterdir()) < 30e6
    page.set_viewport_size(PHONE)
    page.emulate_media(reduced_motion="reduce")
    page.goto((folder / "index.html").as_uri())
    links = page.locator("a").evaluate_all("(links) => links.map((link) => link.getAttribute('href'))")
    assert {*links, "index.html"} == {path.name for path in folder.glob("*.html")}
    assert [sum(link.startswith(kind) for link in links) for kind in ("lesson", "story", "run")] == [7, 3, 5]
    for link in (link for link in links if not link.startswith("lesson")):
        page.locator(f'a[href="{link}"]').click()
        expect(player(page)).to_have_attribute("data-complete", "true")
        before = player(page).inner_text()
        keys(page, "ArrowRight")
        expect(player(page)).not_to_have_text(before, use_inner_text=True)
        if link.startswith("run"):
            all_drawn(page)
        assert fits_the_screen(page), link
        page.get_by_role("link", name="All pages").click()


def test_every_lesson_is_taken_by_keyboard_alone_and_keeps_its_verdict_until_tried(folder, offline):
    page = offline
    page.set_viewport_size(PHONE)
    page.emulate_media(reduced_motion="reduce")
    page.goto((folder / "lesson-1-costly.html").as_uri())
    measure = ["ArrowRight", "Enter"]
    controls = [
        [*["ArrowLeft"] * 8, *measure * 16],
        ["ArrowRight", "Tab", "End"],
        ["Enter", *measure * 8],
        ["ArrowLeft"],
        ["ArrowRight", "ArrowRight"],
        *[["ArrowRight", "Tab", "End"]] * 2,
    ]
    for number, control in enumerate(controls, 1):
        expect(page.locator("nav")).to_contain_text(f"{number} of 7")
        all_drawn(page)
        opening = player(page).get_attribute("data-cursor")
        keys(page, "End")
        assert player(page).get_attribute("data-cursor") == opening
        page.locator("[data-lesson=answer]").first.focus()
        keys(page, "Enter")
        verdict = page.get_by_role("button", name="Show the verdict")
        expect(verdict).to_be_disabled()
        for key in control:
            if verdict.is_disabled():
                keys(page, key)
        expect(verdict).to_be_enabled()
        assert not page.locator("[data-figure=evidence]").is_visible()
        assert page.locator("[data-explanation]").inner_html() == ""
        verdict.press("Enter")
        expect(page.locator("[data-mark]")).to_have_text(re.compile(r"Right\. \w|The answer: \w"))
        expect(page.locator("[data-figure=evidence][data-drawn]")).to_be_visible()
        all_drawn(page)
        assert not re.search("Trust the numbers|undefined|NaN", player(page).inner_text()) and fits_the_screen(page)
        if number < len(controls):
            keys(page, "Tab")
            page.keyboard.press("Enter")  # it leaves the page, so there is no frame to wait for


def test_a_click_has_the_model_glide_through_the_new_point_and_survives_a_reload(folder, offline):
    page = offline
    page.goto((folder / "lesson-3-surrogate.html").as_uri())
    curve = page.locator("[data-figure=curve]")
    script = """(element, name) => element.closest(".hha").player.plots.get(element).figure.data
        .find((trace) => trace.name === name)?.y"""
    curve.click(position={"x": 30, "y": 99})
    expect(page.get_by_text("5 evaluations left")).to_be_visible()  # not before the prediction
    press(page, "Only a little sooner")
    curve.click(position={"x": 30, "y": 99})
    curve.click(position={"x": 35, "y": 200})  # the same place is not paid for twice
    expect(page.get_by_text("4 evaluations left")).to_be_visible()
    come_to_rest(page)
    truth_at_0 = 0.05 * 6.5**2 + 0.05837
    assert curve.evaluate(script, "Model")[0] == pytest.approx(truth_at_0, abs=1e-3)
    assert curve.evaluate(script, "Truth") is None
    page.reload()
    for _ in range(4):
        press(page, "Measure at the suggestion")
    expect(page.get_by_role("button", name="Show the verdict")).to_be_enabled()
    assert curve.evaluate(script, "Truth")[0] == pytest.approx(truth_at_0, abs=1e-3)


def test_a_released_lesson_plays_with_its_charts(tmp_path, offline, monkeypatch):
    page = offline
    monkeypatch.setattr(course, "GALLERY", {})
    (tmp_path / "own").mkdir()
    shutil.copyfile(SAMPLES / "lesson_v1.toml", tmp_path / "own" / "old.toml")
    assert main(["site", str(tmp_path / "site"), "--lessons", str(tmp_path / "own")]) == 0
    page.goto((tmp_path / "site" / "lesson-old.html").as_uri() + "#progress=%5B")
    expect(player(page)).to_have_attribute("data-cursor", "20")
    press(page, "Within two thirds of the budget")
    press(page, "Last")
    press(page, "Show the verdict")
    expect(page.get_by_text("Right. Within")).to_be_visible()
    all_drawn(page)
    expect(page.locator("[data-request]:visible")).to_have_count(0)  # they need the app
