"""What a visitor does with a page and its player."""

from playwright.sync_api import expect

MAP = "[data-figure=map] .js-plotly-plot"


def settle(page):
    expect(page.locator("[data-test-script-state=notRunning]")).to_be_attached()


def player(page):
    return page.locator(".hha").first


def wait_for_run(page, length):
    expect(player(page)).to_have_attribute("data-length", str(length))
    expect(player(page)).to_have_attribute("data-complete", "true")


def expect_cursor(page, cursor):
    expect(player(page)).to_have_attribute("data-cursor", str(cursor))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def drawn(page, name="Earlier points"):
    script = "(graph, name) => graph.data.filter((t) => t.name === name).flatMap((t) => t.x.map((x, i) => [x, t.y[i]]))"
    return page.locator(MAP).evaluate(script, name)


def x_range(page):
    return page.locator(MAP).evaluate("(graph) => graph.layout.xaxis.range")


def on_screen(page, point):
    box = page.locator(f"{MAP} .nsewdrag").bounding_box()
    (left, right), (bottom, top) = x_range(page), page.locator(MAP).evaluate("(graph) => graph.layout.yaxis.range")
    across, down = (point[0] - left) / (right - left), (top - point[1]) / (top - bottom)
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def has_dot_at(page, across, down):
    script = "(path, at) => path.isPointInStroke(new DOMPoint(...at).matrixTransform(path.getScreenCTM().inverse()))"
    return page.locator(f"{MAP} [data-name='Earlier points']").evaluate(script, [across, down])


def zoom_in(page):
    box = page.locator(MAP).bounding_box()
    page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.3 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"], steps=4)
    page.mouse.up()


def download(page, label, folder):
    with page.expect_download() as started:
        press(page, label)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def open_run_file(page, path):
    page.get_by_text("Open a run file").click()
    page.locator("input[type=file]").set_input_files(path)
