"""The waits that the server has a part in: the first picture, and a new run. Each beside the first release's.

`python -m benchmarks.player start change` runs them.
"""

import compileall
import statistics
import tempfile
import time
from collections import defaultdict
from pathlib import Path

from playwright.sync_api import Browser, Page

import seahha
from benchmarks.report import table
from tests.serving import RELEASE, ROOT, released_source, serve, wait_until_idle

REPEATS = 3
FIRST_PICTURE = "[data-figure=map][data-drawn], [data-figure=map] .point"  # today's, or the first release's
K_CHANGES = 7
SETTINGS = {"budget": 300, "population": 20, "radius": "5%", "seed": 0}  # the first release's home run
PAUSED_RUN = "/?problem=himmelblau&budget=300&population=20&radius=5%25&seed=0&k=30&at=300"

# Notes when the key is let go, when the request leaves, and the end of the first frame that shows another whole film.
TIME_CHANGE = """() => {
  const root = document.querySelector(".hha");
  const before = root.player.source;
  const times = (window.changeTimes = {});
  addEventListener("keyup", () => (times.changed = performance.now()), { once: true, capture: true });
  const send = WebSocket.prototype.send;
  WebSocket.prototype.send = function (data) {
    [times.sent, WebSocket.prototype.send] = [performance.now(), send];
    send.call(this, data);
  };
  const { load } = root.player;
  root.player.load = function (...given) {
    if (given[0] !== before) times.arrived = performance.now();
    load.apply(this, given);
  };
  window.changeShown = new Promise((done) => {
    const name = root.player.drawPlots ? "drawPlots" : "draw"; // today's, or the first release's
    const draw = root.player[name];
    root.player[name] = function (...given) {
      const answer = draw.apply(this, given);
      if (this.source === before || !this.film.complete) return answer;
      times.map ??= performance.now();
      if (answer || root.querySelector(".loading:not([hidden] *)")) return answer; // a picture is still to come
      delete this.load;
      delete this[name];
      const channel = new MessageChannel(); // a message posted in a frame arrives after its paint
      channel.port1.onmessage = () => done({ ...times, shown: performance.now() });
      channel.port2.postMessage(0);
      return answer;
    };
  });
}"""


def first_picture(browser: Browser) -> None:
    """From the command to the first picture, in a browser that is open and has an empty cache."""
    waits = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder, released_source() as released:
        for root in (ROOT, released):  # as installing does
            compileall.compile_dir(root / "seahha", quiet=1)
        log, warm = Path(folder) / "app.log", Path(folder) / "cache"
        with serve(log, cache=warm) as server:
            wait_until_idle(server)
        cases = {RELEASE: (released, None), "empty disk cache": (ROOT, None), "warm disk cache": (ROOT, warm)}
        for _ in range(REPEATS):
            for name, (root, cache) in cases.items():
                page, start = visitor(browser), time.perf_counter()
                with serve(log, cache=cache, root=root) as server:
                    listening = time.perf_counter() - start
                    page.goto(server.url, wait_until="commit")
                    page.wait_for_function("selector => document.querySelector(selector)", arg=FIRST_PICTURE)
                    waits[name].append((listening, time.perf_counter() - start))
                    page.context.close()
    medians = {name: _medians(rows) for name, rows in waits.items()}
    table(
        ["From the command", "to listening, s", "to the first picture, s", f"against {RELEASE}"],
        ([name, *row, row[1] / medians[RELEASE][1]] for name, row in medians.items()),
    )


def change_of_k(browser: Browser) -> None:
    """From letting go of the k slider to the whole new run on screen, against computing that run in this process."""
    rows = []
    with tempfile.TemporaryDirectory() as folder, released_source() as released:
        for name, root in ((RELEASE, released), ("today", ROOT)):
            with serve(Path(folder) / "app.log", root=root) as server:
                page = visitor(browser)
                page.goto(server.url + PAUSED_RUN)
                page.wait_for_selector(".hha[data-complete=true]")
                _compute_alone(30)
                changes = []
                for _ in range(K_CHANGES):
                    wait_until_idle(server, quiet_seconds=0.5 if changes else 6)
                    changes.append(_time_change(page))
                rows.append([name, *_medians(changes)])
                page.context.close()
    parts = ["slider's delay, s", "server and transport, s", "drawing, s", "in all, s", "the run alone, s"]
    table(["Changing k", *parts, "in all against alone", "the map against alone"], rows)


def _time_change(page: Page) -> list[float]:
    slider = page.get_by_test_id("stSidebar").get_by_test_id("stSlider").first.get_by_role("slider")
    slider.focus()
    page.evaluate(TIME_CHANGE)
    page.keyboard.press("ArrowRight")
    times = page.evaluate("window.changeShown")
    alone = _compute_alone(int(slider.get_attribute("aria-valuetext") or ""))
    changed, sent, arrived, shown = (times[name] / 1000 for name in ("changed", "sent", "arrived", "shown"))
    on_map = times["map"] / 1000 - changed
    server, whole = arrived - sent, shown - changed
    return [sent - changed, server, shown - arrived, whole, alone, whole / alone, on_map / alone]


def _compute_alone(k: int) -> float:
    start = time.perf_counter()
    seahha.minimize(seahha.get_problem("himmelblau"), k=k, **SETTINGS)
    return time.perf_counter() - start


def visitor(browser: Browser) -> Page:
    return browser.new_context(viewport={"width": 1366, "height": 768}).new_page()


def _medians(rows: list) -> list[float]:
    return [statistics.median(column) for column in zip(*rows, strict=True)]


SECTIONS = {"start": first_picture, "change": change_of_k}
