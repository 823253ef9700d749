"""A hidden curve, and a real model of it for every set of places that the student can measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb
from typing import Self

import numpy as np

from seahha.common import Array, SeahhaError
from seahha.figures.palette import ACCENT, ARCHIVE_LOOKS, GREY, INK, MUTED, translucent
from seahha.figures.plotly_parts import Figure, mark, scatter
from seahha.figures.visible_plane import padded
from seahha.lessons.fields import Table, check_names, get, get_number
from seahha.lessons.pictures.parts import (
    blank,
    clickable,
    curve_figure,
    dots,
    evidence,
    labels,
    line,
    only_when,
    packed,
    seed_strip,
    status,
)
from seahha.lessons.pictures.picture import CURVE_SPAN, Drawing, Picture, by_typicality, curve_problem, read_formula
from seahha.player.film import Film
from seahha.player.markup import pane
from seahha.problems.problem import Problem
from seahha.search.settings import whole_number
from seahha.surrogates.contest import MODELS, PAPER_MODELS
from seahha.surrogates.gaussian_process import NOISES
from seahha.surrogates.training import Training

GIVEN = 3  # places measured before the student begins, one in each third
BETWEEN = 5  # points of a drawn curve from one place to the next
MAX_FITS = 10_000
GUIDED, BLIND = "By the surrogate", "At random"


@dataclass(frozen=True)
class ClickToFit(Picture):
    problem: Problem
    model: str
    length_scale: float  # of GPR, in units of x; 0 leaves it, and the noise, to the model
    places: int
    clicks: int
    seeds: range

    facts = ("seeds", "places", "clicks", "guided_arrival", "guided_longest", "blind_arrival")

    @classmethod
    def read(cls, table: Table, seeds: range) -> Self:
        check_names("A key of the picture", table, ("kind", "formula", "model", "length_scale", "places", "clicks"))
        model = get(table, "model", str, "gpr")
        check_names("model", [model], PAPER_MODELS)
        length_scale = get_number(table, "length_scale", 0.1, 10) if "length_scale" in table else 0.0
        if length_scale and model != "gpr":
            raise SeahhaError('length_scale belongs to model = "gpr".')
        places = whole_number("places", table.get("places", 17), 7, 30)
        clicks = whole_number("clicks", table.get("clicks", 5), 1, places - GIVEN - 1)
        if (fits := sum(comb(places - GIVEN, count) for count in range(clicks + 1))) > MAX_FITS:
            raise SeahhaError(
                f"{clicks} clicks among {places} places need {fits:,} fits, and at most {MAX_FITS:,} are made ahead. "
                "Lower either."
            )
        return cls(curve_problem(read_formula(table)), model, length_scale, places, clicks, seeds)

    @property
    def click_bounds(self) -> tuple[tuple[float, float], ...]:
        return (CURVE_SPAN,)

    @property
    def max_clicks(self) -> int:
        return self.clicks

    def draw(self) -> Drawing:
        x = np.linspace(*CURVE_SPAN, (self.places - 1) * BETWEEN + 1)
        truth = self.problem(x[:, None])
        lowest = int(truth[::BETWEEN].argmin())

        def fit(measured: Sequence[int]) -> tuple[Array, int]:
            """The model's curve, and the unmeasured place where it is lowest."""
            rows = BETWEEN * np.sort(measured)
            training = Training(x[rows, None], truth[rows])
            exact = {"length_scale": self.length_scale / training.x_scale[0], "noise": NOISES[0]}
            curve = MODELS[self.model](training, exact if self.length_scale else None).predict(x[:, None])
            return curve, int(np.where(np.isin(np.arange(self.places), measured), np.inf, curve[::BETWEEN]).argmin())

        starts, guided, blind = [], [], []
        for seed in self.seeds:
            rng = np.random.default_rng(seed)
            others = np.delete(np.arange(self.places), lowest)  # so that there is something left to find
            starts.append([int(rng.choice(third)) for third in np.array_split(others, GIVEN)])
            measured = list(starts[-1])
            while lowest not in measured:
                measured.append(fit(measured)[1])
            guided.append(len(measured) - GIVEN)
            blind.append(1 + rng.permutation(np.delete(np.arange(self.places), starts[-1])).tolist().index(lowest))
        typical = by_typicality(np.array([guided]))[0]
        given = starts[typical]

        free = [place for place in range(self.places) if place not in given]
        choices = [chosen for count in range(self.clicks + 1) for chosen in combinations(free, count)]
        curves, suggestions = zip(*(fit([*given, *chosen]) for chosen in choices), strict=True)
        up = padded(truth.min(), truth.max(), 0.3)
        play = {
            "kind": "curve",
            "given": given,
            "budget": self.clicks,
            "between": BETWEEN,
            "x": x,
            "values": truth[::BETWEEN],
            "floor": up[0] + 0.04 * (up[1] - up[0]),
            "ceiling": up[1] - 0.06 * (up[1] - up[0]),
            "choices": [sum(1 << place for place in chosen) for chosen in choices],
            "curves": packed(np.clip(curves, *padded(*up, 0.5))),
            "suggestions": suggestions,
            "lowest": lowest,
        }
        rows = {GUIDED: np.array(guided, dtype=float), BLIND: np.array(blind, dtype=float)}
        strip = seed_strip(rows, "Evaluations to reach the lowest place", {GUIDED: typical})
        caption = f"<b>All {len(guided)} starts</b>, a dot for each. Ringed: yours, which is a typical one."
        board = (
            status('<button data-lesson="suggested">Measure at the suggestion</button>')
            + pane("scene", "hidden revealed", clickable("curve", "A model of a hidden curve."), "hha-wide")
            + evidence(caption, "Evaluations needed with the model and without", 2)
        )
        film = Film(board, 1, figures={"curve": _figure(x, truth, up), "evidence": strip})
        facts = {
            "seeds": len(guided),
            "places": self.places,
            "clicks": self.clicks,
            "guided_arrival": np.median(guided),
            "guided_longest": max(guided),
            "blind_arrival": np.median(blind),
        }
        return Drawing(film, facts, play)


def _figure(x: Array, truth: Array, up: tuple[float, float]) -> Figure:
    look, top = ARCHIVE_LOOKS["surrogate"], truth.argmax()
    filled = [
        line("Drop", [], [], look.colour, 1.5, "dot"),
        dots("Places", [], [], GREY, 11, hollow=True),
        dots("Aim", [], [], INK, 17, hollow=True),
        line("Model", [], [], look.colour, 3.5),
        scatter("Suggestion", [], marker=mark(look, 15)),
        dots("Measured", [], [], INK, 12),
        labels("Hint", [], [], "middle center", MUTED),
        labels("Model's name", [], [], colour=look.colour, clear=22),
        labels("Measured name", [], [], "bottom center", clear=14),
        labels("Suggestion's name", [], [], colour=look.colour, clear=16),
    ]
    revealed = only_when(
        "revealed",
        line("Truth", x, truth, ACCENT, 2.5),
        labels("Truth's name", [x[top], truth[top]], ["The true curve"], colour=ACCENT, clear=16),
    )
    drawn = curve_figure([*revealed, *map(blank, filled)], padded(*CURVE_SPAN, 0.035), up, clickable=True)
    drawn["layout"]["plot_bgcolor"] = translucent(GREY, 0.06)
    return drawn
