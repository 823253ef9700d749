"""Remakes docs/explore.gif: opens the app's home page in Chromium, and presses Share, then Animated GIF.

Run it from the clone's root, with the test extra installed: python -m benchmarks.readme_animation
"""

import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from tests.serving import ROOT, launch_chromium, serve

GIF = ROOT / "docs" / "explore.gif"


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder, "log")) as server, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page(viewport={"width": 1366, "height": 768}, color_scheme="light")
        page.set_default_timeout(120_000)
        page.goto(server.url)
        page.get_by_role("button", name="Share").click()
        with page.expect_download() as started:
            page.get_by_role("button", name="Animated GIF").click()
        started.value.save_as(GIF)
    print(f"{GIF}: {GIF.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
