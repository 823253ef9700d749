"""Running any method by name: the table of methods, `minimize`, `fork` and `finish`."""

from seahha.methods.front import finish, fork, minimize
from seahha.methods.table import METHODS, Method

__all__ = ["METHODS", "Method", "finish", "fork", "minimize"]
