"""One surrogate step with its models rebuilt from the record, or the step that another data rule would have made."""

from dataclasses import dataclass, replace

import numpy as np

from seahha.common import Array
from seahha.search.context import Context
from seahha.search.history import History
from seahha.search.record import Proposal, Step, SurrogateStep
from seahha.search.run import Run
from seahha.search.settings import settings_after
from seahha.search.surrogate_step import estimate, rebuild_models
from seahha.search.threads import one_blas_thread
from seahha.surrogates.contest import PAPER_MODELS
from seahha.surrogates.model import Model

RULES_WITH_K = ("recent", "neighbor")


@dataclass(frozen=True)
class Inspection:
    run: Run
    step: Step  # what really happened
    proposal: Proposal  # the step itself, or the what-if
    contest: SurrogateStep
    models: dict[str, Model]
    targets: Array  # for contest.rows, with the user's sign

    @property
    def is_what_if(self) -> bool:
        return self.proposal is not self.step

    @property
    def sign(self) -> float:
        return self.run.problem.sign if self.contest.target == "objective" else 1.0

    def predict(self, name: str, points: Array) -> Array:
        return self.sign * self.models[name].predict(points)

    def held_back(self, name: str) -> Array:
        """A model's predictions for the validation rows."""
        sketch = next(fit.sketch for fit in self.contest.fits if fit.model == name)
        if sketch:
            return self.sign * np.array(sketch.held_back)
        return self.predict(name, self.run.points[list(self.contest.validation)])


def inspect(run: Run, index: int, rule: str = "", k: int | None = None) -> Inspection:
    """With a `rule` or `k` other than the step's own, a what-if: nothing is evaluated, and the run is untouched.

    A user's model whose code is not at hand takes no part in a what-if.
    """
    step = run.steps[index]
    assert step.surrogate is not None
    history = History(run.problem)
    for earlier in run.steps[:index]:
        history.add(earlier)

    proposal: Proposal = step
    rule, settings = rule or step.surrogate.rule, settings_after(run.settings, run.forks, index)
    with one_blas_thread():
        if rule != step.surrogate.rule or (rule in RULES_WITH_K and k not in (None, settings.k)):
            at_hand = tuple(name for name in settings.models if settings.code.get(name, name) is not None)
            settings = replace(settings, k=k or settings.k, models=at_hand or PAPER_MODELS)
            selections = (earlier.population for earlier in reversed(history.steps) if earlier.population)
            population = next(selections, (int(run.best_so_far[index - 1]),))
            rng = np.random.default_rng([settings.seed, 1 + index])
            proposal = estimate(Context(history, settings, population, population[0], rng), step.heuristic, rule=rule)
        contest = proposal.surrogate
        assert contest is not None
        models, targets = rebuild_models(history, contest)
    sign = run.problem.sign if contest.target == "objective" else 1.0
    return Inspection(run, step, proposal, contest, models, sign * targets)
