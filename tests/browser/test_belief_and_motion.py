"""What the canvases really show, read from their pixels and from the files that they save."""

from xml.etree import ElementTree

import numpy as np
import pytest

import seahha

pytest.importorskip("playwright")
from PIL import Image
from playwright.sync_api import expect

from seahha.player.export import run_page
from seahha.problems import parse_problem
from tests.browser.driving import (
    MAP,
    colour_at,
    come_to_rest,
    expect_cursor,
    on_screen,
    player,
    press,
    x_range,
    zoom_in,
)

BELIEF = "[data-figure=belief][data-drawn]"
SVG = "{http://www.w3.org/2000/svg}"
# Counts the different pictures that the map shows during one step forward.
FRAMES = """async (canvas) => {
  const root = canvas.closest(".hha"), seen = new Set();
  root.querySelector("[data-action=forward]").click();
  do {
    await new Promise(requestAnimationFrame);
    seen.add(canvas.toDataURL());
  } while (root.dataset.moving === "true");
  return seen.size;
}"""


def play(page, run, folder):
    (folder / "run.html").write_text(run_page(run), encoding="utf-8")
    page.goto((folder / "run.html").as_uri())
    press(page, "First")


@pytest.fixture(scope="module")
def run():
    return seahha.minimize(seahha.get_problem("peaks"), budget=180, population=20, k=30, radius="5%", seed=0)


def test_an_exact_model_is_painted_as_the_truth_is_and_the_right_way_up(page, tmp_path):
    bowl = parse_problem('minimize = "(x - 1)^2 + (y + 2)^2"\n[variables]\nx = {min=-4,max=4}\ny = {min=-4,max=4}')
    run = seahha.minimize(
        bowl, budget=61, population=60, probabilities=(0, 0, 1, 0), models=["pr"], rules=["all"], seed=0
    )
    play(page, run, tmp_path)
    press(page, "Last")
    page.locator(f"{MAP} canvas").dblclick()

    def strength(figure, radius):
        ring = [(1 + radius * np.cos(turn), -2 + radius * np.sin(turn)) for turn in np.linspace(2.6, 6.8, 9)]
        return np.median([colour_at(page, *on_screen(page, point, figure), figure)[3] for point in ring])

    true, believed = ([strength(figure, radius) for radius in (0.6, 1.2, 1.9)] for figure in (MAP, BELIEF))
    assert true[0] > true[1] > true[2]
    assert believed == pytest.approx(true, abs=22)


def test_marks_move_unless_the_visitor_prefers_stillness(page, run, tmp_path):
    play(page, run, tmp_path)
    come_to_rest(page)
    assert page.locator(f"{MAP} canvas").evaluate(FRAMES) > 2
    page.emulate_media(reduced_motion="reduce")
    assert page.locator(f"{MAP} canvas").evaluate(FRAMES) == 1


def test_the_camera_follows_until_the_visitor_zooms(page, run, tmp_path):
    play(page, run, tmp_path)
    whole = x_range(page)
    press(page, "Last")
    following = x_range(page)
    assert np.ptp(following) < np.ptp(whole) / 4 and following[0] < run.x[0] < following[1]
    zoom_in(page)
    own = x_range(page)
    press(page, "First")
    assert x_range(page) == own == x_range(page, BELIEF) != following
    page.get_by_role("button", name="Follow the search").first.click()
    assert x_range(page) == whole


def test_charts_enlarge_and_save_with_all_their_marks(page, run, tmp_path):
    def save(card, kind):
        card.hover()
        with page.expect_download() as started:
            card.get_by_role("button", name=f"Save as {kind}").click()
        started.value.save_as(tmp_path / started.value.suggested_filename)
        return tmp_path / started.value.suggested_filename

    play(page, run, tmp_path)
    expect_cursor(page, 20)
    come_to_rest(page)
    stage = ElementTree.parse(save(page.locator(".hha-stage"), "SVG"))
    marks = [path for path in stage.iter(f"{SVG}path") if path.get("class") == "point"]
    assert len(marks) == 4 * 20 + 2  # dots on both maps, rings and marks on one, the best and the optimum
    assert {"The true landscape", "Population"} <= {text.text for text in stage.iter(f"{SVG}text")}
    assert len(list(stage.iter(f"{SVG}image"))) == 1

    press(page, "Last")
    card = page.locator(".models")
    small = card.bounding_box()
    card.hover()
    card.get_by_role("button", name="Enlarge").click()
    expect(card).to_have_class("hha-card models enlarged")
    assert card.bounding_box()["width"] > 3 * small["width"]
    come_to_rest(page)
    errors = ElementTree.parse(save(card, "SVG"))
    dots = [path for path in errors.iter(f"{SVG}path") if "point" in path.get("class", "").split()]
    assert len(dots) == 3 * sum(bool(step.surrogate) for step in run.steps)
    picture = np.asarray(Image.open(save(card, "PNG")).convert("RGB")).astype(int)
    assert (np.abs(picture - (0x8C, 0x6B, 0xD9)).sum(axis=2) < 10).sum() > 500  # GPR's wins
    page.keyboard.press("Escape")
    expect(player(page).locator(".enlarged")).to_have_count(0)
