"""One model fitted to what each of the three data rules selects, as the slider changes k."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from seahha.common import Array, Rows, SeahhaError
from seahha.figures.palette import ACCENT, ARCHIVE_LOOKS, GREY, INK, MUTED, SERIES, translucent
from seahha.figures.plotly_parts import Figure, axis, figure, moving, scatter, star
from seahha.figures.text import number
from seahha.figures.visible_plane import padded
from seahha.lessons.fields import Table, check_names, get, get_list, read_side
from seahha.lessons.pictures.parts import (
    BAD,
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
    check_cost,
    curve_problem,
    read_formula,
)
from seahha.methods import finish
from seahha.player.film import Film
from seahha.player.markup import key, plot, swatch
from seahha.problems.problem import Problem
from seahha.search.run import Run
from seahha.search.settings import MIN_K, RULES, Settings, whole_number
from seahha.search.surrogate_step import RULE_LABELS, select_rows
from seahha.surrogates.contest import MODELS, PAPER_MODELS
from seahha.surrogates.training import Training

NEAR = 0.5  # on each side of the best point: a tenth of the range in all
MAX_BUDGET = 200
MAX_STOPS = 20
_WHOLE = np.linspace(*CURVE_SPAN, 161)
_COLOUR = ARCHIVE_LOOKS["surrogate"].colour
_MEANINGS = {"all": "every point", "recent": "the last {k}", "neighbor": "{k} nearest the best"}


@dataclass(frozen=True)
class Fit:
    rows: Rows
    whole: Array  # predictions over the whole range
    near: Array  # and near the best point
    errors: tuple[float, float]  # mean misses: near, whole


@dataclass(frozen=True)
class DataRules(Picture):
    problem: Problem
    settings: Settings
    model: str
    ks: tuple[int, ...]
    seeds: range

    @classmethod
    def read(cls, table: Table, seeds: range) -> Self:
        check_names("A key of the picture", table, ("kind", "formula", "model", "k", "settings"))
        model, settings = get(table, "model", str, "pr"), read_side(get(table, "settings", dict)).settings
        check_names("model", [model], PAPER_MODELS)
        check_cost(len(seeds) * whole_number("budget", settings.budget, 2 * MIN_K, MAX_BUDGET))
        ks = sorted({whole_number("Each k", k, MIN_K, settings.budget) for k in get_list(table, "k", int)})
        if not 2 <= len(ks) <= MAX_STOPS:
            raise SeahhaError(f"k must list 2 to {MAX_STOPS} different numbers for the slider, not {len(ks)}.")
        return cls(curve_problem(read_formula(table)), settings, model, tuple(ks), seeds)

    @property
    def positions(self) -> int:
        return len(self.ks)

    @property
    def opening(self) -> int:
        """The largest k, where the rules differ least."""
        return len(self.ks) - 1

    @property
    def facts(self) -> tuple[str, ...]:
        errors = (f"{rule}_{where}_{k}" for k in self.ks for rule in RULES for where in ("near", "whole"))
        return ("seeds", "budget", *errors)

    def draw(self) -> Drawing:
        runs = [finish(Run(self.problem, replace(self.settings, seed=seed))) for seed in self.seeds]
        fits = [[[self._fit(run, rule, k) for rule in RULES] for k in self.ks] for run in runs]
        errors = np.array([[[fit.errors for fit in row] for row in own] for own in fits])  # seed, k, rule, where
        medians = np.median(errors, axis=0)
        facts = dict(zip(self.facts, [len(runs), self.settings.budget, *medians.flat], strict=True))
        typical = by_typicality(errors.reshape(len(runs), -1).T)[0]

        pictures = [titled(rule, f"The fit to {RULE_LABELS[rule]}", plot(f"near-{rule}", "Close-up")) for rule in RULES]
        caption = f"<b>Miss near the best point</b>, as the median of {len(runs)} searches. Above is the most typical."
        legend = key(swatch("selected") + "Selected", swatch("dot") + "Left out", "★ Best")
        board = slider("k", [str(k) for k in self.ks]) + side_by_side("curves", *pictures) + legend
        film = Film(board + evidence(caption, "Each rule's miss against k", 5), 1)
        for position, k in enumerate(self.ks):
            film.figures[f"evidence@{position}"] = self._misses(medians[..., 0], position)
            for rule, fit in zip(RULES, fits[typical][position], strict=True):
                title = f"<b>{RULE_LABELS[rule]}</b><span>{_MEANINGS[rule].format(k=k)}</span>"
                film.add_text(f"title-{rule}@{position}", [(0, title)])
                whole, near = _figures(runs[typical], fit, named=rule == RULES[0])
                film.figures |= {f"{rule}@{position}": whole, f"near-{rule}@{position}": near}
        return Drawing(film, facts, {"kind": "slider"})

    def _fit(self, run: Run, rule: str, k: int) -> Fit:
        rows = select_rows(rule, run.points, int(run.values.argmin()), k)
        model = MODELS[self.model](Training(run.points[rows], run.values[rows]))
        near, whole = (model.predict(x[:, None]) for x in (_near(run), _WHOLE))
        truths = (self.problem(x[:, None]) for x in (_near(run), _WHOLE))
        first, second = (float(np.abs(a - b).mean()) for a, b in zip((near, whole), truths, strict=True))
        return Fit(rows, whole, near, (first, second))

    def _misses(self, medians: Array, position: int) -> Figure:
        places, top = np.arange(len(self.ks)), 1.3 * medians.max() or 1.0
        traces = [line("Now", [position] * 2, [0, top], MUTED, 1, "dot")]
        for order, (rule, misses, colour) in enumerate(zip(RULES, medians.T, (GREY, SERIES[6], ACCENT), strict=True)):
            at = order * len(places) // 8
            traces += [
                line(rule, places, misses, colour),
                dots(f"{rule} now", [position], [misses[position]], colour, 9),
                labels(f"{rule}'s name", [at, misses[at]], [RULE_LABELS[rule]], colour=colour, clear=3),
            ]
        xaxis = axis("k", range=[-0.3, len(places) - 0.5], tickvals=places, ticktext=[str(k) for k in self.ks])
        ticks = [0, float(f"{medians.max():.1g}")]
        yaxis = axis(range=[-0.05 * top, top], tickvals=ticks, ticktext=[number(tick) for tick in ticks])
        return moving(figure(traces, (36, 2, 2, 20), xaxis=xaxis | {"showgrid": False}, yaxis=yaxis))


def _near(run: Run) -> Array:
    return np.linspace(max(run.x[0] - NEAR, CURVE_SPAN[0]), min(run.x[0] + NEAR, CURVE_SPAN[1]), 41)


def _figures(run: Run, fit: Fit, *, named: bool) -> tuple[Figure, Figure]:
    """The whole range with a box round the best point, and that box close up."""
    x, y, near = run.points[:, 0], run.values, _near(run)
    truth, near_truth = run.problem(_WHOLE[:, None]), run.problem(near[:, None])
    up = padded(truth.min(), truth.max(), 0.2)
    low, high = near_truth.min() - 0.06 * np.ptp(truth), near_truth.max() + 0.22 * np.ptp(truth)
    points = [dots("Left out", x, y, GREY, 5), dots("Selected", x[fit.rows], y[fit.rows], _COLOUR, 8)]
    points.append(scatter("Best", [run.x[0], run.fun], marker=star(15)))

    box = line("Close-up", near[[0, -1, -1, 0, 0]], [low, low, high, high, low], MUTED, 1)
    peak = len(_WHOLE) // 8 + int(truth[len(_WHOLE) // 8 : -len(_WHOLE) // 8].argmax())
    overall = [f"Miss overall: {number(fit.errors[1], 2)}"]
    whole = [
        box | {"fillcolor": translucent(GREY, 0.12)},
        line("Truth", _WHOLE, truth, ACCENT, 1.5),
        *only_when("answered", line("Model", _WHOLE, np.clip(fit.whole, *padded(*up, 2)), _COLOUR)),
        *points,
        *[labels("Truth's name", [_WHOLE[peak], truth[peak]], ["True curve"], colour=ACCENT, clear=8)] * named,
        *only_when("answered", labels("Error", [CURVE_SPAN[1], up[1] - 0.06 * np.ptp(up)], overall, "middle right")),
    ]
    model = np.clip(fit.near, *padded(low, high, 2))
    gap = line("Miss", [*near, *near[::-1]], [*near_truth, *model[::-1]], BAD, 0)
    corner = [near[-1], high - 0.08 * (high - low)]
    close = [
        *only_when("answered", gap | {"fillcolor": translucent(BAD, 0.14)}),
        line("Truth", near, near_truth, ACCENT, 1.5),
        *only_when("answered", line("Model", near, model, _COLOUR)),
        *points,
        labels("Name", [near[0], corner[1]], ["Close-up"], "middle right", MUTED),
        *only_when(
            "answered",
            *[labels("Model's name", [near[20], model[20]], ["Model"], "bottom center", _COLOUR, 3)] * named,
            labels("Error", corner, [f"Miss here: {number(fit.errors[0], 2)}"], "middle right", INK),
        ),
    ]
    return curve_figure(whole, CURVE_SPAN, up), curve_figure(close, (near[0], near[-1]), (low, high))
