"""The film of a run."""

from seahha.figures.run.map_background import MapBackground
from seahha.figures.run.timeline import Timeline
from seahha.figures.text import html_text, number
from seahha.methods import METHODS
from seahha.player.board import Board
from seahha.player.film import Film
from seahha.player.markup import text, transport
from seahha.player.panels import CHARTS, Shoot, caption, stage
from seahha.player.viewpoint import views_for
from seahha.search.optimizer import SEARCHES
from seahha.search.run import Run
from seahha.search.settings import Fork

PLAY_SECONDS = 14  # the longest that a run takes to play by generation at normal speed

_REQUESTS = {
    "inside": ("Inside a surrogate step", "See the nearest surrogate step in slow motion"),
    "fork": ("Fork here", "Change the settings from this point on, or add budget"),
    "share": ("Share", "Link, run file, table, Python or an offline page"),
}


def run_film(run: Run, board: Board, other: Run | None = None, *, complete: bool = True) -> Film:
    timeline, background = Timeline(run), MapBackground(run, board.axes, board.through)
    ends = timeline.generation_ends
    film = Film(
        board="",
        length=len(run.steps),
        scene=f"{run.problem.id} {run.problem.bounds.tolist()} {background.plane.axes}",
        complete=complete,
        stops={"generation": ends, "improvement": timeline.best.start, "surrogate": timeline.surrogate_rows + 1},
        pace={"generation": max(1.25, len(ends) * timeline.span / len(run.steps) / PLAY_SECONDS), "evaluation": 0.8},
    )
    film.add_text("readout", ((step.index + 1, _readout(timeline, step.index)) for step in run.steps))
    shoot = Shoot(film, board, timeline, background, other if other and other.steps else None)

    has_heuristics = run.settings.method in SEARCHES
    views = board.views or tuple(views_for(run.problem))
    left = stage(shoot, views, tuple(view for view in views if view in (board.ready or views)))
    if board.style != "present":
        actions = '<button data-jump="improvement">Next improvement</button>'
        if has_heuristics:
            actions += '<button data-jump="surrogate">Next surrogate step</button>' + _buttons(board, "inside")
        left += caption(shoot, actions)
    charts = [CHARTS[name](shoot) for name in board.charts if has_heuristics or name in ("progress", "value", "seeds")]
    best = text("summary", "hha-summary") if board.style != "present" else ""
    heading = _heading(film, run, board) if board.style == "explore" else ""
    film.board = (
        f'<div class="hha-board {board.style}">{heading}{transport(units=board.style != "present")}'
        f'<div class="hha-columns"><div class="hha-left">{left}</div><div class="hha-right">{best}'
        f'<div class="hha-charts{" few" if len(charts) < 3 else ""}">{"".join(charts)}</div></div></div></div>'
    )
    return film


def describe_fork(fork: Fork) -> str:
    def show(value: object) -> str:
        if isinstance(value, tuple):
            return "/".join(f"{100 * share:.3g}" for share in value) + "%"
        return number(value) if isinstance(value, float) else str(value)

    changes = ", ".join(f"{name} → {show(value)}" for name, value in fork.changes.items())
    return (
        f"after {fork.at:,} evaluations ({changes})" if changes else f"after {fork.at:,} evaluations (nothing changed)"
    )


def _heading(film: Film, run: Run, board: Board) -> str:
    problem = run.problem
    goal = "highest" if problem.maximize else "lowest"
    method = METHODS[run.settings.method].label.replace("Adaptive", "Adaptive SEA-HHA")
    task = f"{method} looks for the {goal} point in {run.budget:,} evaluations."
    detail = f"Forked {'; then '.join(map(describe_fork, run.forks))}." if run.forks else problem.description
    status = "" if film.complete else f'<span class="hha-status">Computing: {len(run.steps):,} done</span>'
    words = f"<p><b>{html_text(problem.name)}</b> {html_text(task)}{status}</p>"
    words += f'<p title="{html_text(detail)}">{html_text(detail)}</p>'
    film.add_text("heading", [(0, words)])
    return f'<div class="hha-heading">{text("heading", "hha-titles")}{_buttons(board, "fork", "share")}</div>'


def _buttons(board: Board, *names: str) -> str:
    return "".join(
        f'<button data-request="{name}" title="{_REQUESTS[name][1]}">{_REQUESTS[name][0]}</button>'
        for name in names
        if name in board.requests
    )


def _readout(timeline: Timeline, index: int) -> str:
    generation = timeline.run.steps[index].generation
    return f"Generation <b>{generation}</b> · <b>{index + 1:,}</b> of {timeline.span:,} evaluations"
