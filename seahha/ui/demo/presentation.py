"""The presentation view: a headline, a picture and the transport, in large type."""

from collections.abc import Callable
from pathlib import Path

import streamlit as st

from seahha.figures.run.camera import whole_shot
from seahha.figures.run.design_drawings import DRAWINGS, drawing
from seahha.figures.run.map import run_map
from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import amount, markdown_text
from seahha.lessons.facts import fill
from seahha.lessons.lesson import Lesson
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.markup import plot
from seahha.search.run import Run
from seahha.ui.components.player import film_of, show_player
from seahha.ui.learn.results import Results, results
from seahha.ui.state.widgets import button


def present_story(name: str, story: Lesson, leave: Callable[[], object]) -> None:
    result = results(story)
    headline, detail = (fill(text, result.facts, story.problem) for text in (story.intro, story.explanation))
    _present(name, headline, detail, film_of(result.main, result.board, result.other), leave)


def present_run(run: Run, leave: Callable[[], object]) -> None:
    problem = run.problem
    if run.success:
        first = next(step for step in run.steps if step.feasible)
        headline = f"{problem.name}: {problem.measure} {amount(problem, run.fun)} after {run.nfev:,} evaluations"
        detail = f"The first workable design gave {amount(problem, first.f)}. This is one run."
    else:
        headline, detail = f"{problem.name}: no workable design in {run.nfev:,} evaluations", run.message
    board = Board(views=("design" if problem.id in DRAWINGS else "map",), charts=("value",), style="present")
    _present("own", markdown_text(headline), markdown_text(detail), film_of(run, board), leave)


def thumbnail(name: str, result: Results) -> None:
    """The story's last frame."""
    run = result.main
    film = Film("", len(run.steps))
    if run.problem.id in DRAWINGS:
        picture = drawing(run.problem.id, run.x.tolist(), run.problem.optimum_at[0])
    else:
        film.figures["map"] = run_map(Timeline(run), MapBackground(run), whole_shot(MapBackground(run)))
        picture = plot("map", "The finished run")
    film.board = f'<div class="hha-board thumbnail">{picture}</div>'
    show_player(f"thumbnail-{name}", film.to_json(), {"serial": 0, "cursor": film.length})


def _present(name: str, headline: str, detail: str, film: str, leave: Callable[[], object]) -> None:
    st.html(Path(__file__).with_suffix(".css"))
    with st.container(key="headline"):
        button("← All stories", "all-stories", leave, type="tertiary")
        st.title(headline, anchor=False)
        st.markdown(detail)
    show_player("story", film, {"serial": name, "autoplay": True})
