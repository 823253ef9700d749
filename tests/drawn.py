"""Reads figures as the player does."""

import base64
import io

import numpy as np
from PIL import Image


def shown(figure, name, cursor, unit="evaluation"):
    """The (x, y) of the traces of this name that are on screen at a cursor."""
    points = []
    for trace in figure["data"]:
        if trace.get("name") != name:
            continue
        window = trace.get("meta", {"from": [0]})
        stride = len(trace["x"]) // len(window["from"])
        for item, start in enumerate(window["from"]):
            ended = "until" in window and window["until"][item] <= cursor
            if start <= cursor and not ended and window.get("only", "") in ("", unit):
                part = slice(item * stride, (item + 1) * stride)
                points += zip(trace["x"][part], trace["y"][part], strict=True)
    return [point for point in points if point[0] == point[0]]  # NaN only parts shapes


def pixels(image):
    """A layout image as RGBA rows, top first."""
    data = base64.b64decode(image["source"].partition(",")[2])
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGBA"))
