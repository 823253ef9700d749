"""Watch, tune and use SEA-HHA, a surrogate-assisted optimiser for costly functions."""

from seahha.common import SeahhaError
from seahha.files.run_file import load, save
from seahha.methods import fork, minimize
from seahha.methods.scipy_adapter import scipy_method
from seahha.problems import Problem, get_problem
from seahha.search.heuristic_names import heuristic
from seahha.search.optimizer import Optimizer
from seahha.search.run import Run
from seahha.study.front import compare


def _show(run: Run) -> object:
    from seahha.player.notebook import show

    return show(run)


Run._viewer = _show

__all__ = [
    "Optimizer",
    "Problem",
    "Run",
    "SeahhaError",
    "compare",
    "fork",
    "get_problem",
    "heuristic",
    "load",
    "minimize",
    "save",
    "scipy_method",
]
