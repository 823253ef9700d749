"""A film: a board of HTML, and the figures and texts that fill it at each cursor."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from seahha.figures.plotly_parts import Figure

DIGITS = 9  # enough for the Follow view at its closest


@dataclass
class Film:
    """The player fills each `data-figure` and `data-text` element of the board from the entry of that name.

    A new board rebuilds every figure and loses the zoom, so whatever varies from run to run belongs in a text.
    Besides Plotly's data and layout, a figure may have:
      curtain   it is drawn whole, and what lies right of the cursor is veiled;
      still     it takes no pointer, so its markers are drawn once and merely hidden;
      like      the name of the figure whose traces it shares;
      layouts   changes to the layout, each from a cursor on.
    A text named `name:unit` is used in place of `name` when stepping by that unit.
    """

    board: str
    length: int
    scene: str = ""  # zoom is kept from film to film while this stays the same
    complete: bool = True
    stops: dict[str, Any] = field(default_factory=dict)  # lists of cursors, for each unit and each kind of jump
    pace: dict[str, float] = field(default_factory=dict)  # stops a second, for each unit
    figures: dict[str, Figure] = field(default_factory=dict)
    texts: dict[str, dict[str, list[Any]]] = field(default_factory=dict)

    def add_text(self, name: str, entries: Iterable[tuple[Any, str]]) -> None:
        """Each entry is a cursor and the HTML to show from then on."""
        pairs = list(entries)
        self.texts[name] = {"at": [int(cursor) for cursor, _ in pairs], "values": [text for _, text in pairs]}

    def to_json(self) -> str:
        """Strict JSON: NaN and infinity become null, which Plotly leaves undrawn."""
        return json.dumps(vars(self), default=_plain, allow_nan=False, separators=(",", ":"), ensure_ascii=False)


def _plain(value: Any) -> Any:
    if not isinstance(value, np.ndarray) or value.dtype.kind != "f":
        return value.tolist()
    finite = np.isfinite(value)
    with np.errstate(all="ignore"):
        scale = 10.0 ** (DIGITS - 1 - np.floor(np.log10(np.abs(value))))
        rounded = np.rint(value * scale) / scale
    cells = np.where(np.isfinite(rounded), rounded, value).astype(object)
    cells[~finite] = None
    return cells.tolist()
