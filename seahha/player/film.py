"""A film: a board of HTML, and the figures and texts that fill it at each cursor."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from seahha.figures.contours import Contours
from seahha.figures.plotly_parts import Figure, Track, track
from seahha.search.run import Run
from seahha.study.trial import problem_key

DIGITS = 12  # enough for the closest zoom


@dataclass
class Film:
    """The player fills each `data-figure`, `data-text` and `data-style` element of the board from the entry so named.

    A new board rebuilds every figure, so whatever varies from run to run belongs in a text.
    Besides what `plotly_parts.moving` lists, a figure may have:
      curtain   Plotly draws it whole, and what lies right of the cursor is veiled; only thinly, with `ghost`;
      tags      a track of [text, height] pairs, written on the curtain's edge;
      glides    its axes and traces ease into those of whichever figure takes its place;
      like      the name of a figure that supplies whatever this one lacks.
    An entry named `name:view` or `name:unit` stands in for `name` while that view or unit is chosen, and one
    named `name@position` while a lesson's control stands there.
    """

    board: str
    length: int
    scene: str = ""  # zoom is kept from film to film while this stays the same
    subject: dict[str, str] = field(
        default_factory=dict
    )  # an overlay applies to a film that agrees with all of its own
    complete: bool = True
    views: tuple[str, ...] = ()  # those on offer; the first stands in for any other
    stops: dict[str, Any] = field(default_factory=dict)  # lists of cursors, for each unit and each kind of jump
    pace: dict[str, float] = field(default_factory=dict)  # stops a second, for each unit
    figures: dict[str, Figure] = field(default_factory=dict)
    texts: dict[str, Track] = field(default_factory=dict)

    def add_text(self, name: str, entries: Iterable[tuple[Any, str]]) -> None:
        """Each entry is a cursor and the HTML to show from then on."""
        self.texts[name] = track(entries)

    def to_json(self) -> str:
        """Strict JSON: NaN and infinity become null, which stays undrawn. Contours become places in one list."""
        places: dict[Contours, int] = {}

        def plain(value: Any) -> Any:
            return places.setdefault(value, len(places)) if isinstance(value, Contours) else _plain(value)

        dumps = partial(json.dumps, default=plain, allow_nan=False, separators=(",", ":"), ensure_ascii=False)
        film = dumps(vars(self))
        return f'{film[:-1]},"contours":{dumps([contours.encoded() for contours in places])}}}'


def subject_of(**runs: Run | None) -> dict[str, str]:
    def name(run: Run) -> str:
        return repr((problem_key(run.problem), run.settings, run.forks, run.steps[0].x))

    return {role: name(run) for role, run in runs.items() if run and run.steps}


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
