"""The paper's three models on the same points, judged on those held out. The slider chooses the shape."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from seahha.common import Array, SeahhaError
from seahha.figures.palette import ACCENT, GREY, INK, MODEL_LOOKS, MUTED
from seahha.figures.plotly_parts import Figure, axis, bars, figure, moving, named_rows, strokes
from seahha.figures.text import number, plotly_text
from seahha.figures.visible_plane import padded
from seahha.lessons.fields import Table, check_names, get, get_number
from seahha.lessons.pictures.parts import (
    BAD,
    LETTER_PIXELS,
    curve_figure,
    dots,
    evidence,
    labels,
    line,
    only_when,
    side_by_side,
    slider,
    titled,
)
from seahha.lessons.pictures.picture import (
    CURVE_SPAN,
    Drawing,
    Picture,
    by_typicality,
    curve_problem,
    read_choices,
    read_formula,
)
from seahha.player.film import Film
from seahha.player.markup import key, swatch
from seahha.problems.problem import Problem
from seahha.search.settings import whole_number
from seahha.search.surrogate_step import VALIDATION_SHARE
from seahha.surrogates.contest import PAPER_MODELS, Contest, hold_contest
from seahha.surrogates.training import Training

_WHOLE = np.linspace(*CURVE_SPAN, 161)
_KINDS = {"pr": "polynomial", "svr": "support vector", "gpr": "Gaussian process"}


@dataclass(frozen=True)
class Shape:
    label: str
    problem: Problem
    noise: float  # the standard deviation of every reading
    outliers: int  # readings that are too high by the curve's whole height


@dataclass(frozen=True)
class Sample:
    x: Array
    y: Array
    cut: int  # the rows before it train, and the rest are held out
    contest: Contest


@dataclass(frozen=True)
class ModelContest(Picture):
    shapes: dict[str, Shape]
    points: int
    seeds: range

    @classmethod
    def read(cls, table: Table, seeds: range) -> Self:
        check_names("A key of the picture", table, ("kind", "points", "choices"))
        points, shapes = whole_number("points", table.get("points", 25), 8, 100), {}
        for name, choice in read_choices(table).items():
            check_names("A key of a choice", choice, ("label", "formula", "noise", "outliers"))
            shapes[name] = Shape(
                get(choice, "label", str),
                curve_problem(read_formula(choice)),
                get_number(choice, "noise", 0, 1e12, 0),
                whole_number("outliers", choice.get("outliers", 0), 0, points // 2),
            )
        if len({shape.label for shape in shapes.values()}) < len(shapes):
            raise SeahhaError("Every choice needs a label of its own.")
        return cls(shapes, points, seeds)

    @property
    def positions(self) -> int:
        return len(self.shapes)

    @property
    def facts(self) -> tuple[str, ...]:
        wins = (f"{name}_{model}_wins" for name in self.shapes for model in PAPER_MODELS)
        return ("seeds", "points", "held_out", *wins)

    def sample(self, shape: Shape, seed: int) -> Sample:
        rng, count = np.random.default_rng(seed), self.points
        x = np.interp(rng.permutation(count) + rng.random(count), (0, count), CURVE_SPAN)  # a Latin hypercube
        y = shape.problem(x[:, None]) + shape.noise * rng.normal(size=count)
        y[rng.choice(count, shape.outliers, replace=False)] += np.ptp(shape.problem(_WHOLE[:, None]))
        cut = count - round(VALIDATION_SHARE * count)
        return Sample(x, y, cut, hold_contest(PAPER_MODELS, Training(x[:cut, None], y[:cut]), x[cut:, None], y[cut:]))

    def draw(self) -> Drawing:
        names = [shape.label for shape in self.shapes.values()]
        pictures = side_by_side("curves", *(titled(model, f"The fit of {_KINDS[model]}") for model in PAPER_MODELS))
        legend = key(swatch("dot") + "Learnt from", swatch("guess") + "Held out", "MSE: the mean of the squared misses")
        caption = f"<b>Wins in {len(self.seeds)} fresh samples of each shape.</b> Above is a typical win of the leader."
        board = slider("Shape", names) + pictures + legend + evidence(caption, "Each model's wins", len(names))
        film, wins = Film(board, 1), []
        for position, shape in enumerate(self.shapes.values()):
            samples = [self.sample(shape, seed) for seed in self.seeds]
            wins.append([sum(one.contest.winner == model for one in samples) for model in PAPER_MODELS])
            leader = PAPER_MODELS[int(np.argmax(wins[-1]))]
            won = [one for one in samples if one.contest.winner == leader]
            shown = won[by_typicality(np.array([list(one.contest.mse.values()) for one in won]).T)[0]]
            for model in PAPER_MODELS:
                title = f"<b>{MODEL_LOOKS[model].label}</b><span>{_KINDS[model]}</span>"
                film.add_text(f"title-{model}", [(0, title)])
                film.figures[f"{model}@{position}"] = _fit(shape, shown, model)
        film.figures["evidence"] = _wins(names, np.array(wins))
        values = [len(self.seeds), self.points, self.points - shown.cut, *np.ravel(wins)]
        return Drawing(film, dict(zip(self.facts, values, strict=True)), {"kind": "slider", "moves": len(names) - 1})


def _fit(shape: Shape, sample: Sample, model: str) -> Figure:
    x, y, cut, contest = sample.x, sample.y, sample.cut, sample.contest
    truth, look, predict = shape.problem(_WHOLE[:, None]), MODEL_LOOKS[model], contest.models[model].predict
    low, high = padded(min(truth.min(), y.min()), max(truth.max(), y.max()), 0.14)
    high += 0.1 * (high - low)  # room for the score
    guesses = predict(x[cut:, None])
    misses = strokes([[(at, true), (at, guess)] for at, true, guess in zip(x[cut:], y[cut:], guesses, strict=True)])
    worst = int(np.abs(guesses - y[cut:]).argmax())
    score = f"MSE {number(contest.mse[model], 2)}" + " · wins" * (contest.winner == model)
    scored = labels("Score", [sum(CURVE_SPAN) / 2, high - 0.05 * (high - low)], [score], "middle center", MUTED)
    if contest.winner == model:
        scored["textfont"] |= {"color": INK, "size": 16, "weight": 700}
    named = model == PAPER_MODELS[0]
    side = "top center" if y[cut + worst] > guesses[worst] else "bottom center"
    traces = [
        line("Truth", _WHOLE, truth, ACCENT, 1, "dot"),
        *only_when(
            "answered",
            line("Model", _WHOLE, np.clip(predict(_WHOLE[:, None]), *padded(low, high, 1)), look.colour, 3),
            line("Misses", misses[..., 0].ravel(), misses[..., 1].ravel(), BAD, 2.5),
        ),
        dots("Learnt from", x[:cut], y[:cut], GREY, 7),
        dots("Held out", x[cut:], y[cut:], INK, 9, hollow=True),
        *[labels("Test", [x[cut + worst], y[cut + worst]], ["Held out"], side, clear=10)] * named,
        *only_when("answered", scored),
    ]
    return curve_figure(traces, padded(*CURVE_SPAN, 0.02), (low, high))


def _wins(names: list[str], wins: Array) -> Figure:
    total, traces = int(wins[0].sum()), []
    for model, counts, starts in zip(PAPER_MODELS, wins.T, (wins.cumsum(axis=1) - wins).T, strict=True):
        look = MODEL_LOOKS[model]
        words = [f"{look.label} {count}" if count >= 0.12 * total else str(count) for count in counts]
        traces.append(bars(look.label, counts, np.arange(len(names)), look.colour, base=starts, text=words, width=0.8))
    margin = (int(10 + LETTER_PIXELS * max(map(len, names))), 2, 2, 2)
    rows = named_rows([plotly_text(name) for name in names])
    return moving(figure(traces, margin, xaxis=axis(range=[0, total], visible=False), yaxis=rows))
