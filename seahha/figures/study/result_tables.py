"""Published results and ours as HTML tables of one shape, so that they can stand side by side."""

import math
from collections.abc import Iterable, Iterator, Sequence

from seahha.figures.study.score_scale import shortened
from seahha.figures.text import html_text, number, power_of_ten
from seahha.problems import Problem
from seahha.study import published as paper
from seahha.study.comparison import BETTER, SAME, WORSE, Comparison, Description
from seahha.study.means import GAP_DIGITS, means
from seahha.study.results import has_gap
from seahha.study.tables import FEW_PROBLEMS
from seahha.study.verdict import p_text

_CLASSES = {BETTER: "better", SAME: "same", WORSE: "worse"}
_SIGNS = {BETTER: "+", SAME: "=", WORSE: "−"}


def published_table(problems: Sequence[Problem], *, spread: bool) -> str:
    """A mean that the paper rounded to the optimum says only that the gap is under some size."""
    roomy = len(problems) <= FEW_PROBLEMS

    def cell(problem: Problem, entry: paper.Published) -> str:
        if math.isnan(entry.mean):
            hint = "Some runs found nothing feasible, so the paper gives no mean."
            return _cell("none", "", hint, *["–"] * (spread + roomy))
        gap, mean, std = entry.mean - (problem.optimum or 0.0), number(entry.mean, 6), number(entry.std, 2)
        text = f"&lt;{_mean(gap + entry.rounding, 2)}" if abs(gap) < entry.rounding else _mean(gap, GAP_DIGITS)
        hint = f"Printed as {mean}, so within {number(entry.rounding)} of that. Standard deviation {std}."
        is_best = entry.mean == min(one.mean for one in paper.published(problem).values() if not math.isnan(one.mean))
        return _cell(text, entry.mark, hint, *[f"± {_mean(entry.std, 2)}"] * spread, *[mean] * roomy, is_best=is_best)

    rows = [
        (_name(one, problems), [cell(one, paper.published(one)[label]) for label in paper.LABELS]) for one in problems
    ]
    totals = [_tally(paper.published_totals(list(problems), label)) for label in paper.LABELS[1:]]
    return _table(paper.LABELS, [_totals_row(paper.REFERENCE, totals), *rows])


def our_table(comparison: Comparison, *, spread: bool) -> str:
    labels, runs = comparison.results.labels, comparison.results.runs
    roomy = len(runs) <= FEW_PROBLEMS

    def cells(problem: Problem) -> Iterator[str]:
        found = means(problem, runs[problem])
        for label in labels:
            if label not in found:
                yield _cell("", "", "Not run", *["–"] * spread)
                continue
            description, duel = comparison.contests[problem].descriptions[label], comparison.duel(problem, label)
            test = f" {comparison.reference} against it: {p_text(duel.corrected)}." if duel else ""
            mean, feasible = found[label], description.feasible
            text = _mean(mean.value, mean.digits) + "*" * (feasible < description.runs) if feasible else "none"
            below = [f"± {_mean(mean.std, 2)}" if feasible > 1 else "–"] * spread
            below += [number(description.mean, 6) if feasible else "–"] * (roomy and has_gap(problem))
            yield _cell(text, duel.mark if duel else "", _hint(description) + test, *below, is_best=mean.is_best)

    with_dims = len({(one.id, one.dim) for one in runs}) > len({one.id for one in runs})
    rows = [(_name(problem, runs) + f", {problem.dim}-D" * with_dims, list(cells(problem))) for problem in runs]
    totals = [_tally(comparison.totals(label)) for label in comparison.others]
    return _table(labels, [*[_totals_row(comparison.reference, totals)] * bool(totals), *rows])


def effect_table(comparison: Comparison) -> str:
    """How often a run of the row's method beats one of the column's, averaged over the problems."""

    def cell(first: str, second: str) -> str:
        chance = comparison.win_chance(first, second)
        if math.isnan(chance):
            return "<td></td>"
        tint = f"class='{'better' if chance > 0.5 else 'worse'}' style='--tint:{abs(chance - 0.5) * 90:.0f}%'"
        return f"<td {tint}>{chance:.0%}</td>"

    labels = sorted(comparison.results.labels, key=lambda label: comparison.mean_ranks.get(label, 0))
    return _table(labels, [(first, [cell(first, second) for second in labels]) for first in labels], "matrix")


def pairs_table(comparison: Comparison, problem: Problem) -> str:
    """The row's method against the column's on one problem: the mark, and the p-value after Holm's correction."""
    contest = comparison.contests[problem]

    def cell(first: str, second: str) -> str:
        duel = contest.duels.get((first, second))
        if duel is None or math.isnan(duel.corrected):
            return "<td></td>"
        hint = f"Before correction, {p_text(duel.p)}. A run of {first} wins {duel.wins:.0%} of the time."
        return _cell(number(duel.corrected, 2), duel.mark, hint)

    labels = sorted(contest.places, key=contest.places.__getitem__)
    return _table(labels, [(first, [cell(first, second) for second in labels]) for first in labels], "matrix")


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
        f"Mean value {number(description.mean, 8)}, best {number(description.best, 8)}, over "
        f"{counted if description.feasible < description.runs else f'{description.runs} runs'}."
    )


def _mean(value: float, digits: int) -> str:
    """Short, as two tables must fit side by side. Its powers of ten begin where the charts' do."""
    if digits <= GAP_DIGITS and value and math.isfinite(value) and not 1e-3 <= abs(value) < 1e5:
        return power_of_ten(value, 2)
    return number(value, digits)


def _totals_row(reference: str, totals: list[str]) -> tuple[str, list[str]]:
    return "+/=/−", [f"<td class='whose'>for {html_text(shortened(reference))}</td>", *totals]


def _name(problem: Problem, among: Iterable[Problem]) -> str:
    if not problem.id.startswith("cec"):
        return problem.name
    return problem.id.removeprefix("cec2013-") if all(one.id.startswith("cec") for one in among) else problem.id


def _cell(text: str, mark: str, hint: str, *below: str, is_best: bool = False) -> str:
    shown = f"<strong>{text}</strong>" if is_best else text
    contents = f"{shown}<b>{_SIGNS.get(mark, '')}</b>" + "".join(f"<small>{line}</small>" for line in below)
    return f'<td class="{_CLASSES.get(mark, "")}" title="{html_text(hint)}">{contents}</td>'


def _tally(counts: Iterable[int]) -> str:
    parts = list(zip(_CLASSES.values(), counts, strict=True))
    bar = "".join(f"<i class='{name}' style='flex:{count}'></i>" for name, count in parts)
    return f"<td class='tally'>{'/'.join(str(count) for _, count in parts)}<span>{bar}</span></td>"


def _table(head: Sequence[str], rows: Sequence[tuple[str, list[str]]], kind: str = "") -> str:
    columns = "".join(f"<th scope='col'>{html_text(label)}</th>" for label in head)
    body = "".join(f"<tr><th scope='row'>{html_text(name)}</th>{''.join(cells)}</tr>" for name, cells in rows)
    table = f"<table><thead><tr><td></td>{columns}</tr></thead><tbody>{body}</tbody></table>"
    return f"<div class='study-table {kind}' tabindex='0'>{table}</div>"
