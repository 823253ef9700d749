"""Reads figures as the player does."""

import base64
from bisect import bisect_right

import numpy as np


def entry_at(track, cursor):
    return track["values"][max(0, bisect_right(track["at"], cursor) - 1)]


def shown(figure, name, cursor, unit="evaluation"):
    """The (x, y) of the traces of this name that are on screen at a cursor."""
    points = []
    for trace in (trace for panel in figure.get("panels", [figure]) for trace in panel["data"]):
        if trace.get("name") == name:
            for part in _parts(trace, cursor, unit):
                points += zip(trace["x"][part], trace["y"][part], strict=True)
    return [point for point in points if point[0] == point[0]]  # NaN only parts shapes


def _parts(trace, cursor, unit):
    window = trace.get("meta", {"from": [0]})
    if "picks" in window:
        runs = entry_at(window["picks"], cursor)
        yield from map(slice, runs[::2], runs[1::2])
        return
    stride = len(trace["x"]) // len(window["from"])
    for item, start in enumerate(window["from"]):
        ended = "until" in window and window["until"][item] <= cursor
        if start <= cursor and not ended and window.get("only", "") in ("", unit):
            yield slice(item * stride, (item + 1) * stride)


def ground(figure, cursor):
    """The Contours that fill the picture at a cursor."""
    return entry_at(figure["ground"], cursor)[0]


def sent(contours, name):
    """One of the grids that the browser gets, from 0 to 1, with its first row at the bottom."""
    grid = contours.encoded()[name]
    data = base64.b64decode(grid["codes"])
    size = len(data) // grid["cells"] ** 2
    return np.interp(np.frombuffer(data, f"<u{size}").reshape(grid["cells"], -1), [0, 256**size - 1], grid["span"])


def as_plotly(figure):
    """Each panel's traces and layout, without what only the player reads."""
    return [(panel["data"], panel["layout"]) for panel in figure.get("panels", [figure]) if "data" in panel]
