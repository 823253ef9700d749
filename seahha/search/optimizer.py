"""Ask for a point, tell its result: the core that writes the record."""

import secrets
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from seahha.common import Array, SeahhaError, quoted
from seahha.problems.problem import Problem
from seahha.search.adaptive.loop import AdaptiveSearch
from seahha.search.history import History
from seahha.search.inputs import checked_constraints, checked_point, checked_value
from seahha.search.paper import PaperSearch
from seahha.search.record import GIVEN, Point, Proposal, Step, amended, as_point
from seahha.search.run import Run
from seahha.search.settings import Fork, Settings, settings_after
from seahha.search.threads import one_blas_thread

SAME_POINT = 1e-6  # of each range: a told point this near a pending one is that point, rounded on its travels


class Search(Protocol):
    """All of a search's state must follow from the steps that it observed: that is how runs fork and resume."""

    def propose(self, settings: Settings, rng: np.random.Generator) -> Proposal:
        """The next point. Changes nothing."""

    def observe(self, step: Step, settings: Settings) -> tuple[int, tuple[int, ...] | None]:
        """Learn from a step just added to the history. Returns its generation and, after selection, the population."""


SEARCHES: dict[str, Callable[[History, Settings], Search]] = {
    "sea-hha": PaperSearch,
    "adaptive": AdaptiveSearch,
}


class Optimizer:
    """`x = ask()`, evaluate it however you like, `tell(x, f, g)`. Several points may be pending at once.

    `bounds` is a list of (min, max) pairs or a Problem. Further options are the fields of `Settings`.
    """

    def __init__(self, bounds: Any, *, budget: int = 1000, seed: int | None = None, **options: Any) -> None:
        problem = bounds if isinstance(bounds, Problem) else Problem.from_bounds(bounds)
        seed = secrets.randbits(31) if seed is None else seed
        settings = Settings.from_options(budget=budget, seed=seed, **options)
        if settings.method not in SEARCHES:
            raise SeahhaError(f"Ask and tell works with {' and '.join(SEARCHES)}, not {quoted(settings.method)}.")
        self._first_settings = self._settings = settings
        self._forks: tuple[Fork, ...] = ()
        self._history = History(problem)
        self._search = SEARCHES[settings.method](self._history, settings)
        self._spent = 0

    @classmethod
    def resume(cls, run: Run) -> "Optimizer":
        """Go on from where a run stands, forks included, without evaluating anything again."""
        optimizer = cls(run.problem, **vars(run.settings))
        optimizer._forks = run.forks
        optimizer._settings = settings_after(run.settings, run.forks, 0)
        with one_blas_thread():
            for step in run.steps:
                optimizer._record(step)
        return optimizer

    @property
    def run(self) -> Run:
        history = self._history
        every_point_tried = not history.pending and len(history.taken) >= history.space.size
        stopped = "Every possible point has been evaluated." if every_point_tried else ""
        return Run(history.problem, self._first_settings, tuple(history.steps), self._forks, stopped)

    @property
    def remaining(self) -> int:
        """How many more points may be asked for."""
        history = self._history
        asked = self._spent + sum(point.heuristic != GIVEN for point in history.pending)
        return int(max(0, min(self._settings.budget - asked, history.space.size - len(history.taken))))

    def ask(self) -> Array:
        """A point that has been neither evaluated nor asked for."""
        history = self._history
        if len(history.taken) >= history.space.size:
            raise SeahhaError(f"All {history.space.size:,} possible points have been tried or asked for.")
        if not self.remaining:
            raise SeahhaError(f"The budget of {self._settings.budget:,} evaluations is used up.")
        # A generator for each step, so that no random state needs saving.
        rng = np.random.default_rng([self._settings.seed, 1 + len(history) + len(history.pending)])
        with one_blas_thread():
            proposal = self._search.propose(self._settings, rng)
        x = history.space.snap(np.array(proposal.x))
        if not history.is_new(x):
            x = history.nearest_new(x, rng)
            proposal = amended(proposal, note="That point was already evaluated, so one a small step away was tried.")
        self._hold(amended(proposal, x=as_point(x)))
        return x

    def reserve(self, x: ArrayLike) -> None:
        """Mark a point of your own as under way, so that `ask` does not offer it."""
        self._hold(Proposal(x=checked_point(self._history.problem, x), heuristic=GIVEN))

    def tell(self, x: ArrayLike, f: float | None, g: ArrayLike | None = None, *, error: str = "") -> Step:
        """Record a result, in any order. A point that was never asked for is an earlier result, and is free.

        NaN, infinity or None marks a failed evaluation, and `error` says why. Without g, a Problem's own constraint
        formulas are used.
        """
        history, problem = self._history, self._history.problem
        point, value = checked_point(problem, x), checked_value(f)
        if g is None and problem.constraints is not None:
            g = problem.constraints(np.array(point))
        constraints = checked_constraints(g)
        proposal = self._take_pending(point) or Proposal(x=point, heuristic=GIVEN)
        decisions: dict[str, Any] = {**vars(proposal), "x": point}
        with one_blas_thread():
            return self._record(Step(**decisions, index=len(history), f=value, g=constraints, error=error))

    def _hold(self, proposal: Proposal) -> None:
        self._history.pending.append(proposal)
        self._history.taken.add(proposal.x)

    def _take_pending(self, point: Point) -> Proposal | None:
        pending, space = self._history.pending, self._history.space
        if not pending:
            return None
        if pending[0].x == point:
            return pending.pop(0)
        gaps = np.abs(np.array([proposal.x for proposal in pending]) - point)
        nearest = int(gaps.sum(axis=1).argmin())
        return pending.pop(nearest) if np.all(gaps[nearest] <= SAME_POINT * space.width) else None

    def _record(self, step: Step) -> Step:
        history = self._history
        history.add(step)
        generation, population = self._search.observe(step, self._settings)
        history.steps[-1] = step = amended(step, generation=generation, population=population)
        self._spent += step.heuristic != GIVEN
        if any(fork.at == len(history) for fork in self._forks):
            self._settings = settings_after(self._first_settings, self._forks, len(history))
        return step
