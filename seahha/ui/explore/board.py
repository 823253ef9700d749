"""What Explore's film shows. The server asks too, to make the home page's film ahead of the first visitor."""

from seahha.player.board import Board
from seahha.player.viewpoint import Viewpoint
from seahha.search.optimizer import SEARCHES
from seahha.ui.recipe import Recipe

CHEAP_VIEWS = ("map", "design")


def explore_board(recipe: Recipe, viewpoint: Viewpoint, ghost: str = "") -> Board:
    can_fork = recipe.problem.objective is not None and recipe.settings.method in SEARCHES
    cheap = (*CHEAP_VIEWS, *["belief"] * (recipe.problem.dim <= 2))  # a slice's belief samples the truth many times
    return Board(
        ready=tuple(dict.fromkeys((*cheap, viewpoint.view))),
        details_follow=True,
        requests=("inside", "share", "lesson", "pin", "unpin", "drop", *["fork"] * can_fork),
        axes=viewpoint.axes,
        through=viewpoint.through,
        ghost=ghost,
    )
