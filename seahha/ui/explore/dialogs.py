"""What the player's buttons open: inside a surrogate step, fork, and share."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.surrogate.rebuilt_step import inspect
from seahha.figures.text import markdown_text
from seahha.files.evaluations import evaluations_csv
from seahha.files.run_file import run_to_bytes
from seahha.methods import METHODS
from seahha.player.board import Board
from seahha.player.export import run_page
from seahha.player.step_film import step_film
from seahha.search.run import Run
from seahha.search.settings import RULES, Fork, settings_after
from seahha.search.surrogate_step import RULE_LABELS
from seahha.ui.components.player import show_player
from seahha.ui.components.probabilities import probability_control
from seahha.ui.explore.sidebar import k_slider, radius_input
from seahha.ui.explore.snippet import python_snippet
from seahha.ui.links import fits_in_link, query_string
from seahha.ui.recipe import MAX_BUDGET, check_limits
from seahha.ui.runs import computation
from seahha.ui.state import Visit

DRAFT = "fork_draft"
FIRST_PHASE = {"serial": 0, "cursor": 1, "unit": "phase", "autoplay": True}


def show_dialog(state: Visit) -> None:
    if state.dialog in ("fork", "share"):
        run = computation(state.recipe).look()[0]
        title, body = ("Fork this run", _fork) if state.dialog == "fork" else ("Share this run", _share)
        st.dialog(title, width="medium" if body is _share else "small", on_dismiss=lambda: _close(state))(body)(
            state, run
        )
    elif state.dialog == "inside":
        run = computation(state.recipe).look()[0]
        show_inside(run, state.viewpoint.cursor or 1, state.viewpoint.axes, lambda: _close(state))


def show_inside(run: Run, cursor: int, axes: tuple[int, ...], close: Callable[[], None]) -> None:
    """The latest surrogate step on screen, or else the first to come."""
    indices = [step.index for step in run.steps if step.surrogate]
    if not indices:
        close()
        st.toast("This run has no surrogate step. Give the surrogate archive some probability, or more budget.")
        return
    index = max((index for index in indices if index < cursor), default=indices[0])
    title = f"Inside surrogate step #{index + 1}"
    st.dialog(title, width="large", on_dismiss=close)(_inside)(run, index, axes)


def _close(state: Visit) -> None:
    state.dialog = ""
    st.session_state.pop(DRAFT, None)


def _inside(run: Run, index: int, axes: tuple[int, ...]) -> None:
    contest = run.steps[index].surrogate
    assert contest is not None
    rule = st.segmented_control(
        "Data rule",
        list(dict.fromkeys([contest.rule, *RULES])),
        default=contest.rule,
        required=True,
        format_func=lambda name: (
            f"What happened: {RULE_LABELS[name]}" if name == contest.rule else f"What if: {RULE_LABELS[name]}"
        ),
        label_visibility="collapsed",
        key=f"rule{index}",
    )
    show_player("inside", step_film(inspect(run, index, rule or ""), axes).to_json(), FIRST_PHASE)


def _fork(state: Visit, run: Run) -> None:
    at = min(state.viewpoint.cursor or 0, len(run.steps))
    now = settings_after(run.settings, run.forks, at)
    at_end = at == len(run.steps) and run.nfev >= run.budget
    budget = min(MAX_BUDGET, run.budget + run.settings.budget // 2 if at_end else run.budget)
    draft: dict[str, Any] = st.session_state.setdefault(
        DRAFT, {"probabilities": now.probabilities, "k": now.k, "radius": now.radius, "budget": budget}
    )
    heeded = METHODS[now.method].options
    st.write(f"The first **{at:,}** evaluations stay as they are. The original stays on the chart for comparison.")
    if "probabilities" in heeded:
        probability_control("fork_shares", draft["probabilities"], lambda shares: draft.update(probabilities=shares))
    if "k" in heeded:
        k_slider("fork_k", draft["k"], lambda k: draft.update(k=k))
    if "radius" in heeded:
        radius_input("fork_radius", draft["radius"], lambda radius: draft.update(radius=radius))
    least = min(at, MAX_BUDGET)
    budget = st.number_input("Budget", least, MAX_BUDGET, max(least, draft["budget"]), 50, help="Counting those spent.")

    with st.container(horizontal=True):
        go_on = st.button("Go on from here", type="primary")
        original = state.recipe.original
        if original and st.button("Back to the original"):
            state.show(original)
            _close(state)
            st.rerun()
    if go_on:
        try:
            wanted = replace(Fork(at=at, **draft), budget=budget).changes
            fork = Fork(at=at, **{name: value for name, value in wanted.items() if value != getattr(now, name)})
            check_limits(settings_after(now, [fork]))
            state.show(state.recipe.forked(run, fork), replace(state.viewpoint, cursor=at), play=True)
        except SeahhaError as error:
            st.error(markdown_text(str(error)))
        else:
            _close(state)
            st.rerun()


def _share(state: Visit, run: Run) -> None:
    recipe, viewpoint = state.recipe, state.viewpoint
    if fits_in_link(recipe):
        address = (st.context.url or "").rstrip("/") + "/"
        st.code(address + query_string(recipe, viewpoint), None, wrap_lines=True)
        st.caption("The link computes this run again. Another machine may round differently; a run file is exact.")
    else:
        st.caption("This run came from a file, or its problem is too long for a link. Share a file instead.")

    def whole() -> Run:
        return computation(recipe).whole()

    def offline_page() -> str:
        original = computation(recipe.original).whole() if recipe.original else None
        return run_page(whole(), Board(axes=viewpoint.axes, through=viewpoint.through), original)

    name = f"{recipe.problem.id or 'problem'}-seed{recipe.settings.seed}"
    downloads: list[tuple[str, Callable[[], str | bytes], str, str, str]] = [
        ("Offline page", offline_page, "html", "text/html", "Plays in any browser, with no server."),
        (
            "Run file",
            lambda: run_to_bytes(whole()),
            "seahha",
            "application/octet-stream",
            "Open it again to replay or fork.",
        ),
        ("Table", lambda: evaluations_csv(whole()), "csv", "text/csv", "Every evaluation, as CSV."),
    ]
    for column, (label, make, suffix, mime, purpose) in zip(st.columns(3), downloads, strict=True):
        column.download_button(label, make, f"{name}.{suffix}", mime, on_click="ignore", width="stretch")
        column.caption(purpose)
    if recipe.problem.objective is not None:
        snippet = python_snippet(run)
        with st.expander("The same run in Python"):
            st.code(snippet, "python")
            st.download_button("Download script", snippet, "repeat_run.py", "text/x-python", on_click="ignore")
