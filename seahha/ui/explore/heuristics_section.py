"""The sidebar's section for choosing heuristics and writing one."""

from dataclasses import replace
from functools import partial

import streamlit as st

from seahha.common import SeahhaError
from seahha.figures.palette import ARCHIVE_LOOKS
from seahha.figures.run.formula_preview import DRAWS, formula_preview
from seahha.figures.text import markdown_text
from seahha.methods import finish
from seahha.player.film import Film
from seahha.player.markup import plot
from seahha.search.heuristic_names import (
    ARCHIVES,
    CLASSIC,
    MAX_FORMULA,
    archive_of,
    built_in_heuristics,
    default_heuristics,
    formula_name,
    is_function,
    is_own,
)
from seahha.search.heuristics import heuristic_named
from seahha.search.run import Run
from seahha.search.settings import Settings
from seahha.ui.components.player import show_player
from seahha.ui.explore.state import ExploreState
from seahha.ui.runs import computation
from seahha.ui.state.link import digest
from seahha.ui.state.widgets import button, choice, choices, entry

EXAMPLE = "X + 0.7*(X_best - X) + 0.02*N*W"
_PAUSE = "500ms"  # of typing, before the picture follows
_NAMES = (
    "The next point, worked out for each variable.  \n"
    "`X`: the member whose turn it is  \n`X_best`, `X_mean`: the best member, and the members' mean  \n"
    "`X_r1`, `X_r2`, `X_r3`: three random members  \n`U`: uniform from −1 to 1; `N`: normal  \n"
    "`W`: the width of the range  \n`t`: the share of the budget spent"
)


def heuristics_section(state: ExploreState) -> None:
    settings, chosen = state.recipe.settings, _chosen(state)
    usual = {*default_heuristics(settings.method), *CLASSIC, *chosen}
    offered = [name for name in built_in_heuristics(settings.method) if name in usual]
    offered += dict.fromkeys([*state.formulas, *filter(is_own, chosen)])
    for archive, share in zip(ARCHIVES, settings.probabilities, strict=True):
        look = ARCHIVE_LOOKS[archive]
        entries = {name: heuristic_named(name) for name in offered if archive_of(name) == archive}
        choices(
            f"{look.glyph} {look.label}",
            f"heuristics-{archive}-{digest(str(list(entries)))}",
            {name: markdown_text(one.label) for name, one in entries.items()},
            chosen,
            partial(_switch, state, set(entries)),
            help="  \n".join(f"**{one.label}:** `{one.equation}`" for name, one in entries.items() if not is_own(name)),
        )
        if share and not entries.keys() & chosen:
            st.caption("None is on, so the other archives share its turns.")
    _write_one(state)


def _chosen(state: ExploreState) -> list[str]:
    settings = state.recipe.settings
    return [name for name in settings.heuristics or default_heuristics(settings.method) if not is_function(name)]


def _switch(state: ExploreState, offered: set[str], lit: list[str]) -> None:
    """A formula that is switched off stays on offer."""
    before = _chosen(state)
    state.formulas = tuple(dict.fromkeys([*state.formulas, *filter(is_own, before)]))
    kept = [name for name in before if name not in offered or name in lit]
    state.change(heuristics=[*kept, *(name for name in lit if name not in kept)])


def _write_one(state: ExploreState) -> None:
    def add() -> None:
        if state.formula.strip():
            state.change(heuristics=[*_chosen(state), formula_name(state.formula_archive, state.formula)])
            state.formula = ""

    write = partial(setattr, state, "formula")
    field = {"placeholder": "a formula for the next point", "max_chars": MAX_FORMULA, "autocomplete": "off"}
    entry(st.text_input, "Write one", "formula", state.formula, write, live=_PAUSE, help=_NAMES, **field)
    if not state.formula.strip():
        button("Start from an example", "example-formula", partial(write, EXAMPLE), type="tertiary")
        return
    try:
        _preview(state, formula_name(state.formula_archive, state.formula))
        is_usable = True
    except SeahhaError as error:
        st.warning(markdown_text(getattr(error, "reason", str(error))))
        is_usable = False
    names = {archive: ARCHIVE_LOOKS[archive].label for archive in ARCHIVES}
    place = partial(setattr, state, "formula_archive")
    choice(st.selectbox, "Its archive", "formula-archive", names, state.formula_archive, place)
    button("Add it to the run", "add-formula", add, type="primary", disabled=not is_usable, width="stretch")


def _preview(state: ExploreState, heuristic: str) -> None:
    run = _run_so_far(state)
    figure = formula_preview(run, heuristic, state.viewpoint.axes)
    picture = plot("formula", "Where the formula would send a point")
    film = Film(f'<div class="hha-board" style="height:180px">{picture}</div>', 1, figures={"formula": figure})
    show_player("formula-preview", film.to_json(), {"serial": 0})
    st.caption(f"Where it would send X in {DRAWS} draws, after evaluation {len(run.steps):,}.")


def _run_so_far(state: ExploreState) -> Run:
    """Up to the last selection before the cursor. Until there is one, a first design stands in."""
    run = computation(state.recipe).look()[0]
    selections = [step.index + 1 for step in run.steps if len(step.population or ()) >= 3 and step.generation > 0]
    selections[:0] = [sum(step.generation == 0 for step in run.steps)] if selections else []
    if not selections:
        size = min(run.settings.population_size, 100)
        first = finish(Run(run.problem, Settings(budget=size, population=size, seed=run.settings.seed)))
        return replace(first, settings=run.settings)
    end = max([selections[0], *(at for at in selections if at <= (state.viewpoint.cursor or 0))])
    return replace(run, steps=run.steps[:end])
