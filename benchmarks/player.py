"""What a visitor waits for: a step, the inside of a surrogate step, the first picture and a new run.

python -m benchmarks.player [step] [inside] [start] [change]
"""

import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

import seahha
from benchmarks import waits
from benchmarks.report import chosen_sections, table
from benchmarks.waits import visitor
from tests.serving import launch_chromium, serve, wait_until_idle

PAPER_RUN = "/?problem=cec2013-f11&dim=10&budget=1000&population=100&k=100&radius=2"
AT_REST = ".hha[data-complete=true][data-moving=false]:not(:has(.loading)) [data-figure=errors][data-drawn]"
REPEATS = 5

# Times an action to the end of the frame that shows it: a message posted in a frame arrives after its paint.
TIMER = """
  const frame = () => new Promise(requestAnimationFrame);
  const painted = () => new Promise((done) => {
    const channel = new MessageChannel();
    channel.port1.onmessage = done;
    channel.port2.postMessage(0);
  });
  const timed = async (count, act) => {
    const times = [];
    for (let step = 0; step < count; step++) {
      await frame();
      await painted();
      const start = performance.now();
      act(step);
      await frame();
      await painted();
      times.push(performance.now() - start);
    }
    return times;
  };
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
"""
# Back and forth over a surrogate step, so that every step repaints the belief too.
TIME_STEPS = f"async () => {{ {TIMER} return timed(40, (step) => press(step % 2 ? 'ArrowRight' : 'ArrowLeft')); }}"
TIME_MOTION = f"""async () => {{ {TIMER}
  const times = [];
  for (let step = 0; step < 5; step++) {{
    await timed(3, (part) => part || press("ArrowLeft"));
    press("ArrowRight");
    for (let last = await frame(); document.querySelector(".hha").dataset.moving === "true"; ) {{
      const now = await frame();
      times.push(now - last);
      last = now;
    }}
  }}
  return times;
}}"""
TIME_PLAIN_CHARTS = f"""async () => {{ {TIMER}
  const sheet = document.body.appendChild(document.createElement("div"));
  sheet.style.cssText = "position:fixed;inset:0;z-index:9999999;display:flex;flex-wrap:wrap;background:#fff";
  const graphs = Array.from({{ length: 6 }}, () => sheet.appendChild(document.createElement("div")));
  const values = (step, turn) => Array.from({{ length: 1000 }}, (_, point) => Math.sin(turn * (point + step)));
  const size = {{ width: 440, height: 360 }};
  const redraw = (step) => graphs.forEach((graph) =>
    Plotly.react(graph, [{{ x: values(step, 1), y: values(step, 1.7), mode: "markers" }}], {{ ...size }}));
  redraw(-1);
  const times = await timed(10, redraw);
  sheet.remove();
  return times;
}}"""


def late_all_data_steps() -> list[int]:
    run = seahha.minimize(seahha.get_problem("cec2013-f11", 10), seed=0)
    return [step.index + 1 for step in run.steps if step.heuristic == "surrogate-all"][-REPEATS:]


def time_steps(browser: Browser) -> None:
    """With reduced motion a step's first frame is its last, so that is the whole step. Motion is timed by the frame."""
    rows, cursors = [], {"evaluation": late_all_data_steps()[-1], "generation": 1000}
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder) / "app.log") as server:
        for view in ("belief", "map"):
            for unit, cursor in cursors.items():
                page = visitor(browser)
                page.emulate_media(reduced_motion="reduce")
                page.goto(f"{server.url}{PAPER_RUN}&at={cursor}&by={unit}&view={view}")
                page.wait_for_selector(AT_REST, timeout=120_000)
                wait_until_idle(server)
                step = statistics.median(page.evaluate(TIME_STEPS))
                page.emulate_media(reduced_motion="no-preference")
                moving, plain = (statistics.median(page.evaluate(one)) for one in (TIME_MOTION, TIME_PLAIN_CHARTS))
                rows.append([f"{view}, by {unit}", step, moving, plain, step / plain])
                page.context.close()
    table(
        ["At 1,000 points", "a step, ms", "a frame in motion, ms", "six plain charts, ms", "step against plain"], rows
    )


def time_inside(browser: Browser) -> None:
    seconds, page = [], visitor(browser)
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder) / "app.log") as server:
        for cursor in late_all_data_steps():
            page.goto(f"{server.url}{PAPER_RUN}&at={cursor}&by=evaluation")
            page.wait_for_selector(AT_REST, timeout=120_000)
            wait_until_idle(server)
            start = time.perf_counter()
            page.get_by_text("Inside a surrogate step").dispatch_event("click")
            page.wait_for_function("() => document.querySelector('[data-figure=uncertainty][data-drawn]')")
            seconds.append(time.perf_counter() - start)
    page.context.close()
    print(f"Opening a late All Data step: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")


SECTIONS = {"step": time_steps, "inside": time_inside, **waits.SECTIONS}


def main() -> None:
    chosen = chosen_sections(__doc__, SECTIONS)
    with sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        for name in chosen:
            SECTIONS[name](browser)


if __name__ == "__main__":
    main()
