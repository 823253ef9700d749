"""What Explore's film shows. The server asks too, to make the home page's film ahead of the first visitor."""

from seahha.player.board import Board
from seahha.player.viewpoint import Viewpoint
from seahha.search.optimizer import SEARCHES
from seahha.ui.recipe import Recipe

CHEAP_VIEWS = ("map", "design")


def explore_board(recipe: Recipe, viewpoint: Viewpoint) -> Board:
    can_fork = recipe.problem.objective is not None and recipe.settings.method in SEARCHES
    return Board(
        ready=tuple(dict.fromkeys((*CHEAP_VIEWS, viewpoint.view))),
        requests=("inside", "share", *["fork"] * can_fork),
        axes=viewpoint.axes,
        through=viewpoint.through,
    )
