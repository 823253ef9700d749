"""Telling the user, while there is budget left, that the function seems to be at fault."""

import logging
import math
from collections.abc import Sequence

from seahha.common import warn
from seahha.files.checkpoint import Checkpoint
from seahha.files.step_json import Result

FIRST_ERRORS = 3
FIRST_NANS = 5  # NaN on part of the box is ordinary, so it takes more of them
LATER_ERRORS = 10  # in a row, from a function that had worked
RESULTS_TO_JUDGE_CONSTRAINTS = 12


class FailureWatch:
    """Sees each result of one call, and gives each of its warnings once."""

    def __init__(self) -> None:
        self.has_worked = False
        self._in_a_row = 0
        self._warned_of_failures = self._warned_of_booleans = False
        self._judged = 0
        self._levels: dict[int, set[float]] = {}  # of each constraint: 0, 1, and 2 for any other value

    def see(self, result: Result) -> None:
        if math.isfinite(result.f):
            self.has_worked, self._in_a_row = True, 0
            self._check_constraints(result.g)
            return
        self._in_a_row += bool(result.error) or not self.has_worked
        enough = LATER_ERRORS if self.has_worked else FIRST_ERRORS if result.error else FIRST_NANS
        if self._in_a_row >= enough and not self._warned_of_failures:
            self._warned_of_failures = True
            which = "last" if self.has_worked else "first"
            warn(f"The {which} {self._in_a_row} evaluations all failed, and each costs budget. {_cause(result)}")

    def _check_constraints(self, g: Sequence[float]) -> None:
        """np.array([x >= 0.5, y - 1]) has turned its booleans into numbers before seahha sees them."""
        if self._warned_of_booleans:
            return
        self._judged += 1
        for place, value in enumerate(g):
            levels = self._levels.setdefault(place, set())
            levels.add(value if value in (0, 1) else 2)
            if self._judged >= RESULTS_TO_JUDGE_CONSTRAINTS and levels == {0, 1}:
                self._warned_of_booleans = True
                warn(
                    f"Constraint {place + 1} has only been 0 or 1, and 0 counts as met. If it is a comparison such as "
                    "x[0] >= 0.5, that is the wrong way round: return 0.5 - x[0], which is <= 0 where feasible."
                )


def announce_resume(checkpoint: Checkpoint) -> None:
    reused, name = checkpoint.reused, checkpoint.name
    failures = [result for result in reused if not math.isfinite(result.f)]
    if dropped := checkpoint.dropped:
        warn(f"All {len(dropped):,} evaluations in {name} had failed, so the run starts over. {_cause(dropped[-1])}")
    elif failures:
        warn(
            f"Reusing {len(reused):,} evaluations from {name}. Of these, {len(failures):,} had failed and are not "
            f"tried again. {_cause(failures[-1])}"
        )
    elif reused:  # nothing is amiss, so this must not raise where warnings are errors
        logging.getLogger("seahha").warning("Reusing %s evaluations from %s.", f"{len(reused):,}", name)


def _cause(result: Result) -> str:
    hint = " Does the function lack a return?" * result.error.endswith("returned None.")
    return f"The latest cause: {result.error or f'the value was {result.f}.'}{hint}"
