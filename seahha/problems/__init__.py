"""Problems: the built-in catalogue, and users' own from TOML."""

from seahha.problems.builtin import Entry, builtin_problem, catalogue, get_problem
from seahha.problems.problem import Problem, Variable
from seahha.problems.toml_file import parse_problem

__all__ = ["Entry", "Problem", "Variable", "builtin_problem", "catalogue", "get_problem", "parse_problem"]
