"""One plain sentence on whether a difference is more than noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from seahha.problems import Problem
from seahha.study.comparison import BETTER, SAME, WORSE, Comparison
from seahha.study.results import solved_at
from seahha.study.statistics import ALPHA


@dataclass(frozen=True)
class Verdict:
    sentence: str
    detail: str = ""
    winner: str = ""  # set only when its lead over some other label is more than noise
    by_speed: bool = False  # it compares two that reach the optimum, so a chart must show how soon


def verdict(comparison: Comparison) -> Verdict:
    """For a finished study."""
    if not comparison.contests:
        return Verdict("No run has finished.")
    if not comparison.others or len(comparison.rank_table) == 0:
        return Verdict("There is nothing to compare this with yet.", "Add a second one to see which is better.")
    return _on_one_problem(comparison) if len(comparison.contests) == 1 else _on_many_problems(comparison)


def _on_many_problems(comparison: Comparison) -> Verdict:
    (leader, best), (second, next_best), *_ = sorted(comparison.mean_ranks.items(), key=lambda item: item[1])
    detail = f"Friedman's test across the {len(comparison.rank_table)} problems gives {p_text(comparison.friedman)}"
    order = f"{leader} ranks first, with a mean rank of {best:.2f}; {second} is next, with {next_best:.2f}."
    if best == next_best:
        order = f"{leader} and {second} share the best mean rank, {best:.2f}."
    if comparison.friedman >= ALPHA:
        return Verdict(order, f"{detail}, so this order could be luck.")
    reservation = ", though not every pair need" * (len(comparison.others) > 1)
    return Verdict(order, f"{detail}, so the methods differ by more than noise{reservation}.", leader)


def _on_one_problem(comparison: Comparison) -> Verdict:
    [(problem, contest)] = comparison.contests.items()
    samples = comparison.results.runs[problem]
    solved = {
        label: sum(solved_at(problem, run) < math.inf for run in sample.values()) / len(sample)
        for label, sample in samples.items()
    }
    if min(solved.values()) == 1 and not comparison.race:
        return Verdict("Every run reached the optimum, so it is a tie.", "A smaller budget would tell them apart.")

    if comparison.control:
        return _against_control(comparison, problem)

    def strength(label: str) -> float:
        return sum(duel.wins for (first, _), duel in contest.duels.items() if first == label)

    leader = max(samples, key=strength)
    duels = {other: contest.duels[leader, other] for other in samples if other != leader}
    beaten = [other for other, duel in duels.items() if duel.mark == BETTER]
    close = [other for other in duels if other not in beaten]
    runner_up = max(beaten or close, key=strength)
    duel = duels[runner_up]
    detail = f"Run against run, {leader} beats {runner_up} in {duel.wins:.0%} of pairings ({p_text(duel.corrected)})."
    fewest = min(solved[leader], solved[runner_up])
    if by_speed := comparison.race and fewest >= 0.5:
        detail = f"Both {'often ' * (fewest < 1)}reach the optimum, so speed decides. {detail}"
    if not any(description.feasible for description in contest.descriptions.values()):
        detail = f"No run found a feasible point, so they are ranked by how near they came. {detail}"
    if not beaten:
        sentence = (
            f"{leader} looks best, but luck could explain it."
            if duel.wins > 0.5
            else f"{leader} and {runner_up} came out level."
        )
        return Verdict(sentence, f"{detail} {comparison.caution}".strip(), by_speed=by_speed)
    rest = f", but cannot be told apart from {listed(close, 'or')}" if close else ""
    whom = listed(beaten) if len(beaten) < 3 else f"{len(beaten)} of the others" if close else "all the others"
    return Verdict(f"{leader} beats {whom} by more than noise{rest}.", detail, leader, by_speed)


def _against_control(comparison: Comparison, problem: Problem) -> Verdict:
    marks = {label: duel.mark for label in comparison.others if (duel := comparison.duel(problem, label))}
    verbs = {BETTER: "beats", WORSE: "loses to", SAME: "cannot be told apart from"}
    clauses = [
        f"{verb} {listed(labels) if len(labels) < 4 else f'{len(labels)} of the others'}"
        for mark, verb in verbs.items()
        if (labels := [label for label in marks if marks[label] == mark])
    ]
    winner = comparison.control if BETTER in marks.values() else ""
    detail = f"By {comparison.test_name}. {comparison.caution}".strip()
    return Verdict(f"{comparison.control} {'; '.join(clauses)}.", detail, winner)


def recommendation(comparison: Comparison, kept: str = "the paper's mix") -> Verdict:
    """For a candidate, then the setting to be `kept` otherwise, both rerun on seeds that had no part in the choice."""
    candidate = comparison.reference
    duel = next((comparison.duel(problem, comparison.others[0]) for problem in comparison.contests), None)
    if duel is None:
        return Verdict("The check could not be finished, so there is nothing to recommend.")
    seeds = comparison.results.seed_counts()[0]
    detail = f"On {seeds} fresh seeds, it beat {kept} in {duel.wins:.0%} of pairings ({p_text(duel.p)})."
    if duel.mark == BETTER:
        return Verdict(f"Use {candidate} on this problem: its lead held up.", detail, candidate)
    outcome = "did worse" if duel.mark == WORSE else "was no better than noise"
    return Verdict(f"Keep {kept}. {candidate} looked best, but {outcome} when checked.", detail)


def p_text(p: float) -> str:
    return ("p < 0.001" if p < 0.001 else f"p = {p:.2g}").replace(" ", "\N{NO-BREAK SPACE}")


def listed(names: Sequence[str], joint: str = "and") -> str:
    return f"{', '.join(names[:-1])} {joint} {names[-1]}" if len(names) > 1 else "".join(names)
