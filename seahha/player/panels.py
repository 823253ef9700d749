"""The panels that a run's board can hold. Each adds its figures and texts to the film and returns its HTML."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from seahha.figures.palette import ARCHIVE_LOOKS, MODEL_LOOKS
from seahha.figures.run.best_design import design_sheet, summary
from seahha.figures.run.best_so_far import FLOOR, convergence, gaps
from seahha.figures.run.captions import generation_caption, glyph, step_caption
from seahha.figures.run.heuristic_usage import archive_shares, heuristic_earnings
from seahha.figures.run.hidden_map import guesses_trace
from seahha.figures.run.map import following, landscape
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.parallel_coordinates import parallel_coordinates
from seahha.figures.run.surface_3d import surface
from seahha.figures.run.timeline import Timeline
from seahha.figures.study.final_gaps import seed_spread
from seahha.figures.surrogate.data_subsets import by_model, by_rule, data_subsets
from seahha.figures.surrogate.model_errors import model_errors, model_wins, models_used
from seahha.figures.text import html_text, number
from seahha.methods import METHODS
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.markup import card, key, pane, plot, swatch, tabs, text, title
from seahha.player.viewpoint import VIEWS
from seahha.search.run import Run
from seahha.search.settings import settings_after


@dataclass(frozen=True)
class Shoot:
    film: Film
    board: Board
    timeline: Timeline
    background: MapBackground
    other: Run | None  # a run to compare with


def stage(shoot: Shoot, views: tuple[str, ...], ready: tuple[str, ...]) -> str:
    """The large picture, with a tab for each of `views`. Those not `ready` are asked for when their tab is chosen."""
    film, timeline, background = shoot.film, shoot.timeline, shoot.background
    run = timeline.run
    makers = {
        "map": lambda: landscape(timeline, background),
        "follow": lambda: following(timeline, background),
        "surface": lambda: surface(timeline, background),
        "parallel": lambda: parallel_coordinates(timeline),
    }
    wanted = {*ready, *(["map"] if "follow" in ready else [])}
    film.figures |= {view: make() for view, make in makers.items() if view in wanted}
    if shoot.board.other_on_map and shoot.other and "map" in film.figures:
        film.figures["map"]["data"].append(guesses_trace(shoot.board.other_name, shoot.other, labelled=False))
    bests = [run.steps[row] for row in timeline.best.rows]
    film.add_text("summary", ((step.index + 1, summary(run.problem, step)) for step in bests))
    if "design" in ready:
        film.add_text("design", ((step.index + 1, design_sheet(run.problem, step)) for step in bests))

    for view in views:
        film.add_text(f"key-{view}", [(0, _stage_key(shoot, view))])
        if view in ("map", "follow") and any(step.reach for step in run.steps):
            moves = (swatch("box") + "Could land here", swatch("dotted") + "Difference", swatch("slash") + "Dropped")
            film.add_text(f"key-{view}:evaluation", [(0, _stage_key(shoot, view, moves))])
    panes = [
        pane(
            "view",
            view,
            text("design", "hha-design")
            if view == "design"
            else plot(view, f"{VIEWS[view]} of the run") + text(f"key-{view}", "hha-stage-key"),
        )
        for view in views
    ]
    choice = tabs("view", {view: VIEWS[view] for view in views})
    return card("hha-stage", choice if len(views) > 1 else "", "".join(panes))


def _stage_key(shoot: Shoot, view: str, extra: tuple[str, ...] = ()) -> str:
    timeline, background = shoot.timeline, shoot.background
    run, sampled = timeline.run, background.sampled
    entries = [glyph(look) + look.label for name, look in ARCHIVE_LOOKS.items() if name in timeline.archives]
    has_population, has_optimum = bool(timeline.selections), bool(run.problem.optimum_at)
    if view == "parallel":
        entries += [swatch("thin") + "Population" if has_population else "", swatch("bold") + "Best"]
        return key(*entries, swatch("dotted") + "Known optimum" if has_optimum else "")

    entries += [swatch("dot") + "Earlier", *extra]
    if view == "surface":
        entries += [
            swatch("ball") + "Best",
            "Grey ground is infeasible" if sampled.blocked.any() else "",
            "Drag to turn",
        ]
    else:
        entries += [
            swatch("ring") + "Population" if has_population else "",
            "★ Best",
            swatch("guess") + html_text(shoot.board.other_name.capitalize()) if shoot.board.other_on_map else "",
            swatch("crosshair") + "Known optimum" if has_optimum else "",
            '<i class="hha-glyph failed">×</i>Failed' if not np.isfinite(run.values).all() else "",
        ]
        if sampled.blocked.any():
            entries.append(swatch("dotted" if sampled.plane.is_curve else "hatch") + "Infeasible")
        if not sampled.plane.is_curve and not extra:
            ends = [number(run.problem.sign * level, 3) for level in sampled.levels[[0, -1]]]
            best, worst = ends if view == "map" else ("Better", "worse")
            scale = f'<span title="Bands follow the ranks of the values">{best}{swatch("scale")}{worst}</span>'
            entries.append(scale)
    label = background.label
    if view == "follow" and background.plane.is_slice:
        label = (
            label.partition("Slice")[0] + "Slice through the best point when the view last moved; points are projected."
        )
    return key(*entries) + (f'<p class="hha-label">{html_text(label)}</p>' if label else "")


def caption(shoot: Shoot, actions: str) -> str:
    film, timeline = shoot.film, shoot.timeline
    axes = shoot.background.plane.axes
    film.add_text("caption", ((step.index + 1, step_caption(timeline, step, axes)) for step in timeline.run.steps))
    spans = zip(timeline.generation_starts, timeline.generation_ends, strict=True)
    film.add_text("caption:generation", ((first + 1, generation_caption(timeline, first, end)) for first, end in spans))
    return f'<section class="hha-caption">{text("caption", "hha-words")}<footer>{actions}</footer></section>'


def progress(shoot: Shoot, *, as_gap: bool = True) -> str:
    shoot.film.figures["progress"] = convergence(shoot.timeline, shoot.other, as_gap=as_gap)
    run = shoot.timeline.run
    floor = f"floor {number(FLOOR)}" if as_gap and run.problem.optimum is not None and gaps(run)[-1] == FLOOR else ""
    others = []
    if shoot.other:
        names = {"line": shoot.board.name, "dotted": shoot.board.other_name}
        others = [swatch(style) + html_text(name) for style, name in names.items() if name]
    heading = title("Best so far", "Each marker is a new best, shaped by the archive that found it.")
    shoot.film.add_text("key-progress", [(0, key(*others, floor))])
    return card("", heading + text("key-progress", "hha-legend"), plot("progress", "Best value against evaluations"))


def models(shoot: Shoot) -> str:
    shoot.film.figures |= {"errors": model_errors(shoot.timeline), "wins": model_wins(shoot.timeline)}
    used = {name: MODEL_LOOKS[name] for name in models_used(shoot.timeline)}
    names = [glyph(look) + look.label for look in used.values()]
    shoot.film.add_text("key-models", [(0, key(*names))])
    panes = pane("models", "errors", plot("errors", "Each model's validation error at each surrogate step"))
    panes += pane("models", "wins", plot("wins", "Wins by model and data rule"))
    return card("", tabs("models", {"errors": "Model error", "wins": "Wins"}) + text("key-models", "hha-legend"), panes)


def subsets(shoot: Shoot) -> str:
    run = shoot.timeline.run
    if "k" in METHODS[run.settings.method].options:
        panels = by_rule(shoot.timeline)
        changes = [0, *(fork.at for fork in run.forks)]
        legends = {at: f"selected, k = {settings_after(run.settings, run.forks, at).k}" for at in changes}
        heading = title("Data a surrogate would learn from", "A surrogate step draws one of these rules at random.")
    else:
        panels, legends = by_model(shoot.timeline), {0: "selected"}
        heading = title("Data each model last learnt from", "Each step fits a model to the points near its base.")
    if not panels:
        return ""
    shoot.film.figures["subsets"] = data_subsets(shoot.timeline, shoot.background, panels)
    shoot.film.add_text("key-subsets", ((at, key(swatch("chosen") + words, "★ best")) for at, words in legends.items()))
    return card("wide", heading + text("key-subsets", "hha-legend"), plot("subsets", "The points selected for fitting"))


def shares(shoot: Shoot) -> str:
    shoot.film.figures["shares"] = archive_shares(shoot.timeline)
    heading = title("Heuristic usage", "Each bar is a generation. Lines are the archive probabilities, stacked.")
    return card("", heading + key(swatch("line") + "probabilities"), plot("shares", "Each archive's share"))


def earnings(shoot: Shoot) -> str:
    shoot.film.figures["earnings"] = heuristic_earnings(shoot.timeline)
    heading = title("Pay-off", "How often each heuristic was tried, survived selection and found a new best.")
    legend = key(swatch("pale") + "tried", swatch("solid") + "survived", "★ new bests")
    return card("", heading + legend, plot("earnings", "What each heuristic earned"))


def seeds(shoot: Shoot) -> str:
    shoot.film.figures["seeds"] = seed_spread(shoot.board.spread)
    return card("", title("Every seed") + key("left is better"), plot("seeds", "Each seed's final gap"))


CHARTS: dict[str, Callable[[Shoot], str]] = {
    "progress": progress,
    "value": lambda shoot: progress(shoot, as_gap=False),
    "models": models,
    "subsets": subsets,
    "shares": shares,
    "earnings": earnings,
    "seeds": seeds,
}
