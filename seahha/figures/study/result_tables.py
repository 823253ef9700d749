"""Published results and ours as HTML tables of one shape, so that they can stand side by side."""

import math
from collections.abc import Iterable, Mapping, Sequence

from seahha.figures.study.score_scale import scientific
from seahha.figures.text import html_text, number
from seahha.problems import Problem
from seahha.study import published as paper
from seahha.study.comparison import BETTER, SAME, WORSE, Comparison, Description
from seahha.study.verdict import p_text

_CLASSES = {BETTER: "better", SAME: "same", WORSE: "worse"}
_SIGNS = {BETTER: "+", SAME: "=", WORSE: "−"}


def published_table(problems: Sequence[Problem], *, spread: bool) -> str:
    def cell(entry: paper.Published) -> str:
        if math.isnan(entry.mean):
            return _cell("none", "", "Some runs found nothing feasible, so the paper gives no mean.", "–" * spread)
        mean, std = _mean(entry.mean), number(entry.std, 2)
        return _cell(mean, entry.mark, f"Standard deviation {std}", f"± {std}" * spread)

    rows = {_name(problem): [cell(paper.published(problem)[label]) for label in paper.LABELS] for problem in problems}
    totals = [_tally(paper.published_totals(list(problems), label)) for label in paper.LABELS[1:]]
    return _table(paper.LABELS, {"+/=/−": ["<td></td>", *totals]} | rows)


def our_table(comparison: Comparison, *, spread: bool) -> str:
    labels = comparison.results.labels

    def cell(problem: Problem, label: str) -> str:
        description, duel = comparison.contests[problem].descriptions.get(label), comparison.duel(problem, label)
        if description is None:
            return _cell("", "", "Not run", "–" * spread)
        hint = _hint(description) + (f" {comparison.reference} against it: {p_text(duel.corrected)}." if duel else "")
        mean = _mean(description.mean) if description.feasible else "none"
        partial = "*" * (0 < description.feasible < description.runs)
        std = f"± {number(description.std, 2)}" if description.feasible > 1 else "–"
        return _cell(mean + partial, duel.mark if duel else "", hint, std * spread)

    rows = {_name(problem): [cell(problem, label) for label in labels] for problem in comparison.contests}
    totals = [_tally(comparison.totals(label)) for label in comparison.others]
    return _table(labels, {"+/=/−": ["<td></td>", *totals]} | rows)


def effect_table(comparison: Comparison) -> str:
    """How often a run of the row's method beats one of the column's, averaged over the problems."""

    def cell(first: str, second: str) -> str:
        chance = comparison.win_chance(first, second)
        if math.isnan(chance):
            return "<td></td>"
        tint = f"class='{'better' if chance > 0.5 else 'worse'}' style='--tint:{abs(chance - 0.5) * 90:.0f}%'"
        return f"<td {tint}>{chance:.0%}</td>"

    labels = sorted(comparison.results.labels, key=lambda label: comparison.mean_ranks.get(label, 0))
    return _table(labels, {first: [cell(first, second) for second in labels] for first in labels}, "matrix")


def pairs_table(comparison: Comparison, problem: Problem) -> str:
    """The row's method against the column's on one problem: the mark, and the p-value after Holm's correction."""
    contest = comparison.contests[problem]

    def cell(first: str, second: str) -> str:
        duel = contest.duels.get((first, second))
        if duel is None:
            return "<td></td>"
        hint = f"Before correction, {p_text(duel.p)}. A run of {first} wins {duel.wins:.0%} of the time."
        return _cell(number(duel.corrected, 2), duel.mark, hint)

    labels = sorted(contest.places, key=contest.places.__getitem__)
    return _table(labels, {first: [cell(first, second) for second in labels] for first in labels}, "matrix")


def mark_key(subject: str) -> str:
    meanings = {BETTER: f"{subject} is better", SAME: "no difference shown", WORSE: f"{subject} is worse"}
    return "".join(
        f"<span><b class='{_CLASSES[mark]}'>{_SIGNS[mark]}</b> {html_text(words)}</span>"
        for mark, words in meanings.items()
    )


def _hint(description: Description) -> str:
    if not description.feasible:
        return f"None of {description.runs} runs found a feasible point."
    counted = f"{description.feasible} feasible runs of {description.runs}"
    return (
        f"Mean {number(description.mean, 8)}, best {number(description.best, 8)}, over "
        f"{counted if description.feasible < description.runs else f'{description.runs} runs'}."
    )


def _mean(value: float) -> str:
    return scientific(value, 2) if 1e5 <= abs(value) < math.inf else number(value)


def _name(problem: Problem) -> str:
    return problem.id.removeprefix("cec2013-") if problem.id.startswith("cec") else problem.name


def _cell(text: str, mark: str, hint: str, below: str = "") -> str:
    contents = f"{text}<b>{_SIGNS.get(mark, '')}</b>" + (f"<small>{below}</small>" if below else "")
    return f'<td class="{_CLASSES.get(mark, "")}" title="{html_text(hint)}">{contents}</td>'


def _tally(counts: Iterable[int]) -> str:
    parts = list(zip(_CLASSES.values(), counts, strict=True))
    bar = "".join(f"<i class='{name}' style='flex:{count}'></i>" for name, count in parts)
    return f"<td class='tally'>{'/'.join(str(count) for _, count in parts)}<span>{bar}</span></td>"


def _table(head: Sequence[str], rows: Mapping[str, list[str]], kind: str = "") -> str:
    columns = "".join(f"<th scope='col'>{html_text(label)}</th>" for label in head)
    body = "".join(f"<tr><th scope='row'>{html_text(name)}</th>{''.join(cells)}</tr>" for name, cells in rows.items())
    table = f"<table><thead><tr><td></td>{columns}</tr></thead><tbody>{body}</tbody></table>"
    return f"<div class='study-table {kind}' tabindex='0'>{table}</div>"
