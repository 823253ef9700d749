import io
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageSequence

pytest.importorskip("playwright")
from playwright.sync_api import expect

from tests.browser.driving import come_to_rest, download, expect_cursor, press, wait_for_run

RUN = "problem=peaks&budget=20&population=10&k=10&at=10"


def pixels(image):
    return np.asarray(image.convert("RGB"), dtype=float)


def landscape(picture):
    """The blue part of a picture, small enough that its size on screen does not matter."""
    blue = picture[..., 2] - picture[..., 0] > 15
    rows, columns = (np.flatnonzero(blue.mean(axis=axis) > 0.2) for axis in (1, 0))
    part = picture[rows[0] : rows[-1], columns[0] : columns[-1]].astype(np.uint8)
    return pixels(Image.fromarray(part).resize((24, 24), Image.Resampling.BOX))


def test_a_gif_and_a_strip_show_what_the_player_shows(page, app_url, tmp_path):
    page.goto(f"{app_url}/?{RUN}&view=map")
    wait_for_run(page, 20)
    come_to_rest(page)
    shown = pixels(Image.open(io.BytesIO(page.locator("[data-figure=map] canvas").screenshot())))
    press(page, "Share")
    with Image.open(download(page, "Animated GIF", tmp_path)) as gif:
        assert (gif.format, gif.size, gif.info["loop"]) == ("GIF", (680, 620), 0)
        frames = [pixels(frame) for frame in ImageSequence.Iterator(gif)]
    assert len(frames) == 11  # evaluations 10 to 20
    assert all((one != other).any() for one, other in pairwise(frames))
    assert all((frame[0, 0] == 255).all() for frame in frames)
    ours, theirs = landscape(frames[0]), landscape(shown)
    assert np.abs(ours - theirs).mean() < 4 < np.abs(ours[::-1] - theirs).mean()

    strip = pixels(Image.open(download(page, "Strip of frames", tmp_path)))
    assert np.abs(strip[:620, :680] - frames[0]).mean() < 1.5
    assert np.abs(strip[-620:, -680:] - frames[-1]).mean() < 1.5  # so nothing is left over from earlier frames
    expect(page.get_by_text("Saved,")).to_be_visible()
    expect(page.locator(".hha")).to_have_count(1)
    expect_cursor(page, 10)


def test_a_comparison_is_saved_with_both_runs(page, app_url, tmp_path):
    def last_frame(view, width):
        page.goto(f"{app_url}/?{RUN}&against=p:1,0,0,0&view={view}")
        press(page, "Share")
        strip = pixels(Image.open(download(page, "Strip of frames", tmp_path)))
        return strip[-500:, -width:]

    now, before = np.hsplit(last_frame("twin", 960), 2)
    assert np.abs(landscape(now) - landscape(before)).mean() < 15
    exploitation = (0, 158, 115)
    assert [(np.abs(side[:-40] - exploitation).max(axis=2) < 12).any() for side in (now, before)] == [True, False]
    chart = last_frame("map", 300)
    assert (chart[:-60].min(axis=2) < 150).sum() > 500  # its curves
