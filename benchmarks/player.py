"""What a visitor waits for: the first picture, a step, and the inside of a surrogate step.

python -m benchmarks.player
"""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

import seahha
from tests.serving import launch_chromium, serve

PAPER_RUN = "/?problem=cec2013-f11&dim=10&budget=1000&population=100&k=100&radius=2"
FIRST_PICTURE = "[data-figure=map] .point"
REPEATS = 5

# Times a key press to the end of the frame that shows it: a message posted in a frame arrives after its paint.
TIME_STEPS = """async ([count, plain]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const painted = () => new Promise((done) => {
    const channel = new MessageChannel();
    channel.port1.onmessage = done;
    channel.port2.postMessage(0);
  });
  const graphs = [...document.querySelectorAll(".hha-plot")].filter((e) => e.offsetWidth).map((e) => e.firstChild);
  const times = [];
  for (let step = 0; step < count; step++) {
    await frame();
    await painted();
    const key = step % 2 ? "ArrowRight" : "ArrowLeft";
    const start = performance.now();
    if (plain) for (const g of graphs) Plotly.react(g, structuredClone(g.data), { ...g.layout, datarevision: step });
    else document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    await frame();
    await painted();
    times.push(performance.now() - start);
  }
  return times;
}"""


def visitor(browser: Browser) -> Page:
    return browser.new_context(viewport={"width": 1366, "height": 768}).new_page()


def report(what: str, values: list[float], unit: str) -> None:
    print(f"{what}: median {statistics.median(values):.3g} {unit}, worst {max(values):.3g} {unit}")


def first_picture(page: Page, url: str) -> float:
    """The time at which it appears."""
    page.goto(url)
    page.wait_for_selector(FIRST_PICTURE)
    shown = time.perf_counter()
    page.context.close()
    return shown


def cold_start(page: Page, log: Path) -> float:
    start = time.perf_counter()
    with serve(log) as server:
        return first_picture(page, server.url) - start


def first_visit(page: Page, url: str) -> float:
    start = time.perf_counter()
    return first_picture(page, url) - start


def time_steps(page: Page, url: str, unit: str) -> None:
    sent: list[object] = []
    page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    page.goto(f"{url}{PAPER_RUN}&at=1000&by={unit}")
    page.wait_for_selector('.hha[data-complete=true][data-cursor="1000"]')
    page.wait_for_timeout(1500)
    sent.clear()
    ours = page.evaluate(TIME_STEPS, [60, False])
    report(f"A step by {unit} at 1,000 points, with {len(sent)} messages to the server", ours, "ms")
    plain = page.evaluate(TIME_STEPS, [20, True])
    print(f"  {statistics.median(ours) / statistics.median(plain):.2f} of the time to redraw the six charts plainly")


def time_inside(page: Page, url: str) -> None:
    run = seahha.minimize(seahha.get_problem("cec2013-f11", 10), seed=0)
    waits = []
    for step in [step for step in run.steps if step.heuristic == "surrogate-all"][-REPEATS:]:
        page.goto(f"{url}{PAPER_RUN}&at={step.index + 1}&by=evaluation")
        page.wait_for_selector(".hha[data-complete=true]")
        page.wait_for_timeout(1500)
        start = time.perf_counter()
        page.get_by_text("Inside a surrogate step").dispatch_event("click")
        page.wait_for_function("document.querySelector('[data-figure=uncertainty] .hha-crowd')")
        waits.append(time.perf_counter() - start)
    report("Opening a late All Data step", waits, "s")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        log, browser = Path(folder) / "app.log", launch_chromium(playwright)
        report("Cold start to first picture", [cold_start(visitor(browser), log) for _ in range(REPEATS)], "s")
        with serve(log) as server:
            time.sleep(15)  # let the server finish warming up
            visits = [first_visit(visitor(browser), server.url) for _ in range(REPEATS)]
            report("First picture from a running app, with an empty browser cache", visits, "s")
            for unit in ("evaluation", "generation"):
                page = visitor(browser)
                time_steps(page, server.url, unit)
                page.context.close()
            time_inside(visitor(browser), server.url)


if __name__ == "__main__":
    main()
