"""What one visitor has chosen. It lives in their session, and follows them from page to page."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from seahha.player.viewpoint import Viewpoint
from seahha.problems import Problem
from seahha.search.run import Run
from seahha.search.settings import Settings
from seahha.ui.navigation import page_path
from seahha.ui.recipe import Recipe, check_limits


@dataclass
class Visit:
    recipe: Recipe = field(default_factory=Recipe.home)
    viewpoint: Viewpoint = field(default_factory=Viewpoint)
    own_problem: Problem | None = None
    seeks: int = 0  # counts the times that Python, not the player, moved the viewpoint
    autoplay: bool = True
    notices: tuple[str, ...] = ()
    dialog: str = ""
    film: str = ""  # what Explore's player was last sent, and what it was made from
    subject: object = None
    start: dict[str, Any] = field(default_factory=dict)

    def show(self, recipe: Recipe, viewpoint: Viewpoint | None = None, *, play: bool = False) -> None:
        """Change the run. The player stays where it is, unless it is given a viewpoint or the problem changes."""
        if viewpoint is None and recipe.problem is not self.recipe.problem:
            viewpoint = Viewpoint(unit=self.viewpoint.unit)
        if viewpoint is not None:
            self.viewpoint, self.autoplay = viewpoint, play or viewpoint.cursor is None
            self.seeks += 1
        if not recipe.problem.id and recipe.problem.objective is not None:
            self.own_problem = recipe.problem
        self.recipe, self.notices = recipe, ()

    def choose_problem(self, problem: Problem) -> None:
        settings = Recipe.home().settings if self.recipe.opened else self.recipe.settings
        self.show(Recipe(problem, settings))

    def open_run(self, run: Run) -> None:
        self.show(Recipe.of_file(run), Viewpoint(cursor=len(run.steps)))

    def look(self, **changes: Any) -> None:
        self.viewpoint = replace(self.viewpoint, **changes)


def visit() -> Visit:
    if "visit" not in st.session_state:
        st.session_state["visit"] = Visit()
    return st.session_state["visit"]


def open_in_explore(problem: Problem, settings: Settings | None = None, viewpoint: Viewpoint | None = None) -> None:
    """Leave this page for Explore. Call it in the script's body, not in a callback."""
    recipe = Recipe(problem, settings or Recipe.home().settings)
    check_limits(recipe.settings)
    visit().show(recipe, viewpoint or Viewpoint())
    st.switch_page(page_path("explore"))
