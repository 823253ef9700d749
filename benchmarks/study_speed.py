"""Two workers against one, and the wait for the triangle's first picture. It needs an otherwise idle machine.

python -m benchmarks.study_speed
"""

import statistics
import sys
import time

from seahha.figures.study.probability_triangle import triangle
from seahha.figures.study.scores import Scores
from seahha.problems import builtin_problem
from seahha.study.engine import run_trials
from seahha.study.job import Job
from seahha.study.plan import Study, named_entrants, named_problems
from seahha.study.results import Results
from seahha.study.scheduler import Scheduler
from seahha.study.trial import Trial, load_models, run_trial
from seahha.study.tuning import COARSE, coarse_first, lattice, triangle_study
from seahha.study.workers import LocalWorkers
from seahha.ui.recipe import CLASSROOM, HOME_PROBLEM

REPEATS = 5
SPEED_UP_TARGET = 1.7
PICTURE_TARGET = 10  # classroom runs


def throughput(count: int) -> tuple[float, float]:
    """Runs a second, and the share of their time that workers spend in runs. Starting the workers is not timed."""
    study = Study(named_problems(["cec2013"], [10]), named_entrants(["sea-hha"], 500), [0])
    with LocalWorkers(count) as workers:
        list(workers.map(time.sleep, [0.5] * count))
        started = time.perf_counter()
        outcomes = [outcome for _, outcome in run_trials(study.trials, workers) if not isinstance(outcome, str)]
        taken = time.perf_counter() - started
    return len(outcomes) / taken, sum(outcome.cpu_seconds for outcome in outcomes) / (count * taken)


def first_picture() -> tuple[float, float]:
    """Seconds until the coarse triangle is ready to draw, and the seconds that one classroom run takes."""

    problem = builtin_problem(HOME_PROBLEM)
    run_trial(Trial(problem, CLASSROOM))
    started = time.perf_counter()
    for trial in Study((problem,), {"": CLASSROOM}, range(10)).trials:
        run_trial(trial)
    one_run = (time.perf_counter() - started) / 10

    scheduler = Scheduler(2, lambda visitor: True)
    scheduler.warm_up(2, load_models)  # as the app does when it starts
    try:
        started = time.perf_counter()
        study = triangle_study([problem], CLASSROOM, 2 * COARSE)
        job = Job("visitor", coarse_first(study))
        scheduler.start(job)
        coarse = list(job.trials)[: len(lattice(COARSE, CLASSROOM.probabilities[3]))]
        while any(key in job.missing for key in coarse):
            time.sleep(0.01)
        mixes = {label: settings.probabilities for label, settings in study.entrants.items()}
        triangle(Scores.of(Results.of(study, job.outcomes.copy()), [problem]), mixes, None)
        return time.perf_counter() - started, one_run
    finally:
        scheduler.close()


def main() -> int:
    pairs = [(throughput(1), throughput(2)) for _ in range(REPEATS)]
    rates = [(one[0], two[0]) for one, two in pairs]
    speed_up = statistics.median(two / one for one, two in rates)
    print("Runs a second with one worker and with two:", ", ".join(f"{one:.2f} and {two:.2f}" for one, two in rates))
    print(f"Two workers give {speed_up:.2f} times the throughput of one (target: {SPEED_UP_TARGET} or more)")
    print(f"They spend {statistics.median(two[1] for _, two in pairs):.0%} of their time in runs")

    wait, one_run = sorted((first_picture() for _ in range(REPEATS)), key=lambda pair: pair[0] / pair[1])[REPEATS // 2]
    print(
        f"The coarse triangle is ready in {wait:.2f} s, the time of {wait / one_run:.1f} classroom runs "
        f"(target: {PICTURE_TARGET} or fewer)"
    )
    return 0 if speed_up >= SPEED_UP_TARGET and wait / one_run <= PICTURE_TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
