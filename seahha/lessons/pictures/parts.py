"""The pieces that lessons' pictures share: labels, curves, controls and the strip of every seed."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array
from seahha.figures.palette import ACCENT, INK, PAPER
from seahha.figures.plotly_parts import Figure, Trace, axis, figure, moving, named_rows, scatter, strokes
from seahha.figures.text import html_text, number, plotly_text
from seahha.player.markup import pane, plot, text

BAD = "#E0344B"
LETTER_PIXELS = 5.6  # of a row's name, on average
_NO_MARK = {"size": 1, "color": "rgba(0,0,0,0)"}


def labels(
    name: str, places: ArrayLike, words: Sequence[str], side: str = "top center", colour: str = INK, clear: float = 1
) -> Trace:
    """Words inside the picture, `clear` of a mark of that size."""
    font = {"color": colour, "size": 13, "weight": 600}
    style = {"textposition": side, "textfont": font, "marker": _NO_MARK | {"size": clear}}
    return scatter(name, places, "markers+text", text=list(words), **style)


def line(name: str, x: ArrayLike, y: ArrayLike, colour: str, width: float = 2.5, dash: str | None = None) -> Trace:
    places = np.column_stack([_short(x), _short(y)])
    return scatter(name, places, "lines", line={"color": colour, "width": width, "dash": dash})


def dots(name: str, x: ArrayLike, y: ArrayLike, colour: str, size: float, *, hollow: bool = False) -> Trace:
    fill, rim = (PAPER, {"color": colour, "width": 2}) if hollow else (colour, {"color": PAPER, "width": 0.8})
    return scatter(name, np.column_stack([x, y]), marker={"size": size, "color": fill, "line": rim})


def blank(trace: Trace) -> Trace:
    """One that the lesson's script fills in, by its name. Its one place is undrawn, and keeps it in the figure."""
    return trace | {"x": [None], "y": [None]}


def only_when(scene: str, *traces: Trace) -> list[Trace]:
    """Traces that wait until the student has `answered`, or the truth is `revealed`."""
    return [trace | {"when": scene} for trace in traces]


def curve_figure(traces: list[Trace], across: Sequence[float], up: Sequence[float], **extras: Any) -> Figure:
    """With no numbers on its axes: the labels inside say all that matters."""
    bare: dict[str, Any] = {"showline": True, "showticklabels": False}
    axes = {"xaxis": axis(range=list(across), **bare), "yaxis": axis(range=list(up), **bare)}
    return moving(figure(traces, (1, 1, 1, 1), **axes), glides=True, **extras)


def seed_strip(
    rows: Mapping[str, Array], title: str, shown: Mapping[str, int], never: float | None = None, *, paired: bool = False
) -> Figure:
    """A dot for each seed and a bar at each row's median. The `shown` are ringed, and infinity is drawn at `never`.

    If `paired`, a line joins each seed's dots.
    """
    traces, places = [], []
    finite = np.concatenate([values[np.isfinite(values)] for values in rows.values()])
    low, high = finite.min(initial=0), never or finite.max(initial=0)
    high += high == low
    counts_arrivals = bool(never) and len(finite) < sum(map(len, rows.values()))
    column = high + 0.24 * (high - low)
    for row, (name, scores) in enumerate(rows.items()):
        if not len(scores):
            continue
        values, median = np.minimum(scores, high), float(np.median(scores))
        heights = row + np.linspace(-0.27, 0.27, len(values))  # so that equal results do not hide each other
        places.append(np.column_stack([values, heights]))
        middle = min(median, high)
        result = f"{np.isfinite(scores).sum()} of {len(scores)}" if counts_arrivals else in_words(median)
        traces += [
            dots(name, values, heights, ACCENT, 7),
            line("Median", [middle, middle], [row - 0.42, row + 0.42], INK, 2),
            labels("Result", [column, row], [result], "middle center"),
        ]
        if name in shown:
            ring = {"symbol": "circle-open", "size": 14, "color": INK, "line": {"width": 1.5}}
            traces.append(scatter("Shown", [values[shown[name]], heights[shown[name]]], marker=ring))
    if paired:
        joins = strokes(np.stack(places, axis=1))
        traces.insert(0, scatter("Same seed", joins, "lines", line={"color": ACCENT, "width": 1}, opacity=0.35))
    step = next(size for size in np.outer(10.0 ** np.arange(-9, 14), (1, 2, 5)).flat if 5 * size >= high - low)
    ticks = np.arange(np.ceil(low / step), (0.87 if never else 1) * high / step + 1e-9) * step
    named = {float(tick): number(tick) for tick in ticks} | ({never: "never"} if never else {})
    named[column] = "arrived" if counts_arrivals else "median"
    span = [low - 0.03 * (high - low), high + 0.38 * (high - low)]
    xaxis = axis(plotly_text(title), range=span, tickvals=list(named), ticktext=list(named.values()), showgrid=False)
    margin = (int(10 + LETTER_PIXELS * max(map(len, rows))), 2, 2, 34)
    return moving(figure(traces, margin, xaxis=xaxis, yaxis=named_rows([plotly_text(name) for name in rows])))


def in_words(value: float) -> str:
    if value == np.inf:
        return "never"
    return f"{value:,.1f}".removesuffix(".0") if value % 0.5 == 0 else number(value, 2)


def packed(values: Array) -> dict[str, Any]:
    """Two bytes a number, between the least and the greatest."""
    low, high = float(values.min()), float(values.max())
    codes = np.rint((values - low) / (high - low or 1) * 65535).astype("<u2")
    return {"span": [low, high], "codes": base64.b64encode(codes.tobytes()).decode("ascii")}


def slider(label: str, stops: Sequence[str]) -> str:
    words = "".join(f"<span>{html_text(stop)}</span>" for stop in stops)
    return (
        f'<label class="hha-control"><b>{html_text(label)}</b><span class="hha-slider" style="--stops:{len(stops)}">'
        f'<input type="range" data-position min="0" max="{len(stops) - 1}" aria-label="{html_text(label)}">'
        f'<span class="hha-stops" aria-hidden="true">{words}</span></span></label>'
    )


def status(*buttons: str) -> str:
    """What the student's clicks have come to."""
    return f'<div class="hha-control"><span data-status role="status"></span>{"".join(buttons)}</div>'


def titled(name: str, description: str, *more: str) -> str:
    """A plot beneath the text `title-NAME`."""
    title = text(f"title-{name}", "hha-picture-title")
    return f'<div class="hha-pane">{title}{plot(name, description)}{"".join(more)}</div>'


def clickable(name: str, description: str) -> str:
    keys = "Click to measure, or aim with the arrow keys and press Enter."
    return (
        f'<div class="hha-plot" data-figure="{name}" data-aim role="application" tabindex="0" '
        f'aria-label="{description} {keys}"></div>'
    )


def side_by_side(style: str, *pictures: str) -> str:
    return f'<div class="hha-row {style}">{"".join(pictures)}</div>'


def evidence(caption: str, description: str, rows: int) -> str:
    """It would give the answer away, so it comes with the verdict."""
    chart = f'<div class="hha-pane" style="flex:none;height:{40 + 21 * rows}px">{plot("evidence", description)}</div>'
    return pane("stage", "verdict", f"<p>{caption}</p>{chart}", "hha-evidence")


def _short(values: ArrayLike) -> Array:
    """Six digits of the spread are finer than any pixel, and halve a film's size."""
    numbers = np.asarray(values, dtype=float)
    finite = numbers[np.isfinite(numbers)]
    spread = np.ptp(finite) if finite.size else 0
    return np.round(numbers, 5 - int(np.floor(np.log10(spread)))) if spread else numbers
