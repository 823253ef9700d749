import json
import shutil
from pathlib import Path

import pytest

pytest.importorskip("playwright")
from playwright.sync_api import expect

from seahha.lessons.library import BUILT_IN
from seahha.lessons.story_film import story_film
from seahha.lessons.story_library import read_stories
from seahha.lessons.story_store import stored
from seahha.player.assets import player_script, player_style
from tests.browser.driving import expect_cursor, player, press
from tests.serving import serve

SAMPLES = Path(__file__).parents[1] / "samples"
VESSEL = read_stories(BUILT_IN).stories["1-vessel"]
SAVED = 150 - stored(VESSEL).main.median  # trials, at least


def headline(page):
    return page.get_by_role("heading", level=1)


def test_a_presenter_enters_a_cost_and_keys_through_to_the_saving(page, app_url):
    page.goto(f"{app_url}/demo")
    page.get_by_role("button", name="Present", exact=True).first.click()
    expect(headline(page)).to_have_text("Every trial costs $400 and takes 6 hours")
    page.get_by_label("Currency").fill("€")
    page.get_by_label("Unit of the duration").select_option("days")
    page.get_by_label("Duration of a trial").fill("2")
    page.get_by_label("Price of a trial").fill("1000")
    page.keyboard.press("ArrowRight")  # the field's own
    expect(headline(page)).to_have_text("Every trial costs €1,000 and takes 2 days")
    page.keyboard.press("PageDown")
    expect(headline(page)).to_contain_text("A typical run")
    expect(player(page)).to_have_attribute("data-playing", "true")
    page.keyboard.press("ArrowRight")
    saving = f"at least €{1000 * SAVED:,.0f} and {2 * SAVED:.0f} days"
    expect(headline(page)).to_contain_text(saving)
    page.wait_for_url("**beat=3&price=1000&*")
    page.reload()
    expect(headline(page)).to_contain_text(saving)
    page.keyboard.press("PageUp")
    page.keyboard.press("ArrowLeft")
    expect(headline(page)).to_contain_text("Every trial")


def test_a_story_plays_from_disk_on_a_phone(page, tmp_path):
    film = json.dumps(story_film(VESSEL).to_json()).replace("<", "\\u003c")
    script = f"{player_script()}\nnew Player(document.body).load({film});"
    html = f'<!doctype html><meta charset="utf-8"><style>{player_style()}</style><body class="hha-page">'
    (tmp_path / "story.html").write_text(f'{html}<script type="module">{script}</script>', encoding="utf-8")
    page.set_viewport_size({"width": 360, "height": 740})
    page.emulate_media(reduced_motion="reduce")
    page.goto((tmp_path / "story.html").as_uri() + "#price=0.5&duration=-3&duration_unit=minutes&beat=x")
    expect(headline(page)).to_have_text("Every trial costs $0.50 and takes 6 minutes")
    page.get_by_label("Price of a trial").fill("-1")
    expect(page.get_by_role("alert")).to_contain_text("price must be a number from 0")
    page.get_by_label("Price of a trial").fill("2")
    headline(page).click()
    expect_cursor(page, 150)
    press(page, "Next →")
    page.reload()
    expect(headline(page)).to_contain_text(f"at least ${2 * SAVED:.0f} and {SAVED / 10:g} hours")
    expect(page.locator(".hha-drawing:visible")).to_have_count(3)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_lecturers_released_and_edited_stories_are_measured(page, tmp_path):
    folder = shutil.copytree(SAMPLES / "released_0.1" / "stories", tmp_path / "lessons" / "stories")
    sample = (SAMPLES / "story_v2.toml").read_text(encoding="utf-8")
    with serve(tmp_path / "app.log", "--lessons", str(folder.parent)) as server:
        page.goto(f"{server.url}/demo?story=2-fewer-experiments")
        press(page, "The result")
        expect(headline(page)).to_contain_text("did the work of 160")
        expect(page.get_by_text("Too few runs to name a winner")).to_be_visible()
        for target, said in (
            ("1000.0", "we typically reach the target for €12.50 and 30 minutes"),
            ("0.0", "neither reaches"),
        ):
            (folder / "own.toml").write_text(sample.replace("2.0", target), encoding="utf-8")
            page.goto(f"{server.url}/demo?story=own&beat=3")
            expect(headline(page)).to_contain_text(said)
    assert "Traceback" not in (tmp_path / "app.log").read_text(encoding="utf-8")
