"""Draws a chart's own description with Matplotlib, as PDF and SVG for print. No browser is needed."""

import html
import io
import threading
import warnings
from collections.abc import Mapping
from importlib.util import find_spec
from typing import Any

import numpy as np

from seahha.figures.palette import GRID, INK, MUTED, PAPER
from seahha.figures.plotly_parts import Figure, Trace
from seahha.figures.text import number

FORMATS = ("pdf", "svg")
NEEDS_MATPLOTLIB = "Figures need the matplotlib package. Install it with: pip install matplotlib"
WIDTH = 3.5  # inches: one column of a two-column page

_POINTS_A_PIXEL = 0.55
_ON_PAPER = {INK: "#111111", MUTED: "#444444", GRID: "#E2E2E2", PAPER: "#FFFFFF"}
# So that lines differ in grey as well.
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (2.2, 2.2), (8, 1.5), (3, 1, 1, 1, 1, 1))
_STYLE: Any = {
    "font.size": 7.5,
    "axes.linewidth": 0.6,
    "axes.titlesize": 8,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.fonttype": "none",
    "svg.hashsalt": "seahha",
    "text.parse_math": False,
}
_UNDATED: Any = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_STYLE_LOCK = threading.Lock()  # Matplotlib's style is the whole process's


def can_draw() -> bool:
    return find_spec("matplotlib") is not None


def vector_files(drawn: Figure, title: str, legend: Mapping[str, str], size: tuple[float, float]) -> dict[str, bytes]:
    """By format. `legend` holds the words for each named line, and `size` is in inches."""
    import matplotlib.style

    files = {}
    with _STYLE_LOCK, matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        page = printed(drawn, title, legend, size)
        for kind in FORMATS:
            page.savefig(
                file := io.BytesIO(), format=kind, bbox_inches="tight", pad_inches=0.03, metadata=_UNDATED[kind]
            )
            files[kind] = file.getvalue()
    return files


def printed(drawn: Figure, title: str, legend: Mapping[str, str], size: tuple[float, float]) -> Any:
    """The Matplotlib figure. It knows lines, filled outlines and text."""
    from matplotlib.figure import Figure as Page

    page = Page(figsize=size)
    axes, layout = page.add_subplot(), drawn["layout"]
    axes.set_title(title)
    axes.set_xscale("log" if layout["xaxis"].get("type") == "log" else "linear")
    axes.set_yscale("log" if layout["yaxis"].get("type") == "log" else "linear")
    dashes = {name: _DASHES[place % len(_DASHES)] for place, name in enumerate(legend)}
    lines = {trace["name"]: line for trace in drawn["data"] if (line := _draw(axes, trace, dashes))}
    for name in "xy":
        _dress(axes, name, layout[f"{name}axis"])
    for note in layout.get("annotations", ()):
        axes.text(note["x"], note["y"], _plain(note["text"]), transform=axes.transAxes, ha="center")
    if named := [name for name in legend if name in lines]:
        columns = max(1, min(3, 60 // (7 + max(len(legend[name]) for name in named))))
        below: Any = {"loc": "upper center", "bbox_to_anchor": (0.47, -0.21), "borderaxespad": 0, "columnspacing": 1.2}
        key = axes.legend([lines[name] for name in named], ["."] * len(named), ncols=columns, frameon=False, **below)
        for text, name in zip(key.get_texts(), named, strict=True):
            text.set_text(legend[name])  # afterwards, as a label that starts with _ would be dropped
    return page


def _draw(axes: Any, trace: Trace, dashes: Mapping[str, tuple[float, ...]]) -> Any:
    """Returns the line, if it is one."""
    x, y = np.asarray(trace["x"], dtype=float), np.asarray(trace["y"], dtype=float)
    if trace["mode"] == "text":
        up, across = trace["textposition"].split()
        anchors = {
            "ha": {"left": "right", "right": "left"}.get(across, across),
            "va": "bottom" if up == "top" else "center",
        }
        axes.text(x[0], y[0], _plain(trace["text"][0]), color=_colour(trace["textfont"]["color"]), **anchors)
    elif trace.get("fill"):
        axes.fill(x, y, color=_colour(trace["fillcolor"]), linewidth=0)
    else:
        dash, style = dashes.get(trace["name"]), trace["line"]
        looks = {"color": _colour(style["color"]), "linewidth": _POINTS_A_PIXEL * style["width"]}
        return axes.plot(x, y, linestyle=(0, dash) if dash else "-", **looks)[0]
    return None


def _dress(axes: Any, name: str, described: Mapping[str, Any]) -> None:
    from matplotlib import ticker

    axis, is_log = getattr(axes, f"{name}axis"), described.get("type") == "log"
    low, high = getattr(axes, f"get_{name}lim")()
    if "range" in described:
        low, high = 10.0 ** np.array(described["range"]) if is_log else described["range"]
    elif described.get("rangemode"):
        low = 0 if described["rangemode"] == "tozero" else max(0, low)
    axis.set_minor_locator(ticker.NullLocator())
    if "tickvals" in described:
        axis.set_ticks(described["tickvals"], [_plain(text) for text in described["ticktext"]])
    elif described.get("tickformat", "").endswith("%"):
        axis.set_major_formatter(ticker.PercentFormatter(1))
    else:
        axis.set_major_locator(ticker.MaxNLocator(described.get("nticks", 6), steps=[1, 2, 5, 10]))
        axis.set_major_formatter(lambda value, _: number(value, 10))
    getattr(axes, f"set_{name}lim")(low, high)
    axis.set_label_text(_plain(described["title"]["text"]))
    axis.set_tick_params(width=0.6, length=2.5)
    if not described.get("visible", True):
        axes.set_axis_off()
    elif described.get("showgrid", True):
        axis.grid(color=_ON_PAPER[GRID], linewidth=0.5)
        axes.set_axisbelow(True)


def _colour(colour: str) -> Any:
    if not colour.startswith("rgba("):
        return _ON_PAPER.get(colour, colour)
    *channels, opacity = map(float, colour[5:-1].split(","))
    return (*(channel / 255 for channel in channels), opacity)


def _plain(text: str) -> str:
    """Undoes `plotly_text`."""
    return html.unescape(text).replace("\u200b", "")
