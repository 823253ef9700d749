"""The student, an optimiser and a blind grid, each with the same looks at landscapes that none of them can see."""

import math
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from seahha.common import Array, SeahhaError
from seahha.figures.contours import survey
from seahha.figures.palette import ARCHIVE_LOOKS, GREY, INK, translucent
from seahha.figures.plotly_parts import Figure, Trace, on_plane, scatter, star, timed, track
from seahha.figures.text import number
from seahha.figures.visible_plane import Plane
from seahha.lessons.fields import Table, check_names, get, read_side
from seahha.lessons.pictures.parts import (
    blank,
    clickable,
    dots,
    evidence,
    labels,
    packed,
    seed_strip,
    side_by_side,
    status,
    titled,
)
from seahha.lessons.pictures.picture import Drawing, Picture, by_typicality, check_drawable, read_formula
from seahha.methods import finish
from seahha.player.film import Film
from seahha.player.markup import key, pane, swatch
from seahha.problems.formula import Formula
from seahha.problems.problem import Problem, Variable
from seahha.search.record import INITIAL
from seahha.search.run import Run
from seahha.search.settings import Settings

SPAN = (-3.0, 3.0)
RANDOM_NUMBERS = ("r1", "r2", "r3", "r4", "r5", "r6", "r7", "r8")
LATTICE = 121  # places a side at which a click can land, about four pixels apart
CELLS = 100
ROUNDS = 5  # landscapes that the student can play
MAX_LOOKS = 49
PACE = 6  # looks a second, as they are replayed
YOU, OPTIMISER, GRID, START = "You", "Optimiser", "Blind grid", "Random start"
_CHOSEN = ARCHIVE_LOOKS["surrogate"].colour


@dataclass(frozen=True)
class HiddenLandscapes(Picture):
    formula: Formula
    settings: Settings
    seeds: range

    facts = (
        *("seeds", "budget", "optimiser_gap", "optimiser_first_gap", "optimiser_wins"),
        *("grid_gap", "grid_wins", "grid_side"),
    )

    @classmethod
    def read(cls, table: Table, seeds: range) -> Self:
        check_names("A key of the picture", table, ("kind", "formula", "settings"))
        settings = read_side(get(table, "settings", dict)).settings
        if not 4 <= settings.budget <= MAX_LOOKS or math.isqrt(settings.budget) ** 2 != settings.budget:
            raise SeahhaError(f"budget must be a square from 4 to {MAX_LOOKS}, to fill a grid, not {settings.budget}.")
        picture = cls(read_formula(table, ("x", "y", *RANDOM_NUMBERS)), settings, seeds)
        check_drawable(picture.landscape(seeds[0])(lattice(picture.landscape(seeds[0]), 13)), "x and y from −3 to 3")
        return picture

    @property
    def positions(self) -> int:
        return ROUNDS

    @property
    def click_bounds(self) -> tuple[tuple[float, float], ...]:
        return SPAN, SPAN

    @property
    def max_clicks(self) -> int:
        return ROUNDS * self.settings.budget

    def landscape(self, seed: int) -> Problem:
        drawn = np.random.default_rng([seed, 1]).random(len(RANDOM_NUMBERS))  # apart from the optimiser's own stream

        def height(points: Array) -> Array:
            return self.formula(
                np.concatenate([points, np.broadcast_to(drawn, (*points.shape[:-1], len(drawn)))], axis=-1)
            )

        return Problem("A hidden landscape", (Variable("x", *SPAN), Variable("y", *SPAN)), objective=height)

    def draw(self) -> Drawing:
        budget = self.settings.budget
        problems = [self.landscape(seed) for seed in self.seeds]
        runs = [finish(Run(p, replace(self.settings, seed=s))) for p, s in zip(problems, self.seeds, strict=True)]
        plane, places = Plane.whole(problems[0], (0, 1), (0, 0)), lattice(problems[0], LATTICE)
        grid = plane.grid(math.isqrt(budget))
        heights = np.array([problem(places) for problem in problems])
        check_drawable(heights, "x and y from −3 to 3")
        found = np.array([[run.fun for run in runs], [problem(grid).min() for problem in problems]])
        lowest = np.minimum(heights.min(axis=1), found.min(axis=0))
        gaps = found - lowest
        first = [min(step.f for step in run.steps if step.heuristic == INITIAL or not step.index) for run in runs]
        facts = {
            "seeds": len(runs),
            "budget": budget,
            "optimiser_gap": np.median(gaps[0]),
            "optimiser_first_gap": np.median(first - lowest),
            "optimiser_wins": (gaps[0] < gaps[1]).sum(),
            "grid_gap": np.median(gaps[1]),
            "grid_wins": (gaps[1] < gaps[0]).sum(),
            "grid_side": math.isqrt(budget),
        }

        film = Film(_board(len(runs)), budget, pace={"generation": PACE}, figures={"hidden": hidden_square(plane)})
        played = by_typicality(gaps)[:ROUNDS]
        for position, seed in enumerate(played):
            problem, run = problems[seed], runs[seed]
            ground = track([(0, [survey(replace(plane, problem=problem), problem, CELLS).contours])])
            pit = places[heights[seed].argmin()]
            goal = [
                scatter(
                    "Lowest", pit, marker={"symbol": "cross-thin", "size": 17, "line": {"color": INK, "width": 1.2}}
                ),
                labels("Goal", pit, [f"Lowest: {number(lowest[seed], 3)}"], "bottom center", clear=16),
            ]
            looks = {
                "you": student_traces(numbered=False),
                "optimiser": _looks(
                    run.points, run.values, _CHOSEN, sum(step.heuristic == INITIAL for step in run.steps)
                ),
                "grid": _looks(grid, problem(grid), ARCHIVE_LOOKS["exploration"].colour, 0),
            }
            for name, traces in looks.items():
                film.figures[f"{name}@{position}"] = on_plane(plane, [*goal, *traces], labelled=False, ground=ground)
            for name, label, gap in zip(("optimiser", "grid"), (OPTIMISER, GRID), gaps[:, seed], strict=True):
                outcome = f"<b>{label}</b><span>{gap:.2f} too high</span>"
                film.add_text(f"title-{name}@{position}", [(0, f"<b>{label}</b>"), (budget, outcome)])
            rows = {YOU: np.empty(0), OPTIMISER: gaps[0], GRID: gaps[1], START: first - lowest}
            strip = seed_strip(rows, "How far above the lowest point it ended", {OPTIMISER: seed, GRID: seed})
            strip["data"].append(blank(dots("Your gaps", [], [], INK, 10, hollow=True)))
            film.figures[f"evidence@{position}"] = strip
        play = click_table(problems[0], LATTICE, budget, heights[played])
        return Drawing(film, facts, play | {"lowest": lowest[played]})


def lattice(problem: Problem, side: int) -> Array:
    """Row by row from the bottom left, edges included."""
    return np.stack(np.meshgrid(*(np.linspace(low, high, side) for low, high in problem.bounds)), axis=-1).reshape(
        -1, 2
    )


def click_table(problem: Problem, side: int, budget: int, heights: Array) -> dict[str, Any]:
    """What scripts/hidden_landscape.js looks up. `heights` has a row for each landscape."""
    tables = [packed(row) for row in heights]
    return {"kind": "hidden", "bounds": problem.bounds, "side": side, "budget": budget, "heights": tables}


def hidden_square(plane: Plane) -> Figure:
    middle = [np.mean(plane.across), np.mean(plane.up)]
    aim = scatter("Aim", [], marker={"symbol": "cross-thin", "size": 26, "line": {"color": INK, "width": 1.5}})
    traces = [labels("Hint", middle, [""], "middle center"), *student_traces(numbered=True), blank(aim)]
    drawn = on_plane(plane, traces, labelled=False, clickable=True)
    drawn["layout"]["plot_bgcolor"] = translucent(GREY, 0.16)
    return drawn


def student_traces(*, numbered: bool) -> list[Trace]:
    marks = [dots("Your clicks", [], [], INK, 9, hollow=True), scatter("Your best", [], marker=star(18))]
    return [*map(blank, [*marks, labels("Your values" if numbered else "Your best value", [], [], clear=12)])]


def _looks(points: Array, values: Array, colour: str, random: int) -> list[Trace]:
    """The first `random` of them are grey."""
    best, last, cursors = values.argmin(), [len(values)], np.arange(len(values)) + 1
    return [
        timed(dots("Random looks", points[:random, 0], points[:random, 1], GREY, 10), cursors[:random], late=True),
        timed(dots("Looks", points[random:, 0], points[random:, 1], colour, 10), cursors[random:], late=True),
        timed(scatter("Best", points[best], marker=star(18)), last, late=True),
        timed(labels("Best value", points[best], [f"Best: {number(values[best], 3)}"], clear=12), last, late=True),
    ]


def _board(seeds: int) -> str:
    maps = side_by_side(
        "maps three",
        titled("you", "Your looks on the landscape"),
        titled("optimiser", "The optimiser's looks"),
        titled("grid", "The grid's looks"),
    )
    legend = key(swatch("dot") + "The optimiser's random start", swatch("selected") + "Its choices", "Bluer is lower")
    caption = f"<b>All {seeds} landscapes</b>, a dot for each. You play the most typical; this one is ringed."
    return (
        status('<button data-lesson="another">Try another landscape</button>')
        + pane("scene", "hidden", clickable("hidden", "A hidden landscape."), "hha-square")
        + pane("scene", "revealed", maps + legend, "hha-revealed")
        + evidence(caption, "How far above the lowest point each search ended", 4)
    )
