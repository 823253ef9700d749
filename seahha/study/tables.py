"""A comparison as tables."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from seahha.problems import Problem
from seahha.study.comparison import MARKS, Comparison, Description
from seahha.study.published import REFERENCE, published, verdicts
from seahha.study.table_text import Table, as_csv, as_latex, as_markdown, as_plain_text

FEW_PROBLEMS = 5  # worth listing one by one
_WORDS = dict(zip(MARKS, ("better", "level", "worse"), strict=True))  # a spreadsheet takes a lone = for a formula


def table_files(comparison: Comparison) -> dict[str, bytes]:
    """By file name: tables of numbers as CSV, and tables to read as Markdown and LaTeX."""
    ranking, against_paper = ranking_table(comparison), published_table(comparison)
    to_read = [table for table in (ranking, results_table(comparison), against_paper) if table.rows]
    to_analyse = [table for table in (ranking, *_data_tables(comparison), against_paper) if table.rows]
    files = {f"{table.name}.csv": as_csv(table) for table in to_analyse}
    files["tables.md"] = "\n".join(map(as_markdown, to_read)).encode("utf-8")
    files["tables.tex"] = "\n".join(map(as_latex, to_read)).encode("utf-8")
    return files


def summary_text(comparison: Comparison) -> str:
    """For a terminal."""
    tables = [results_table(comparison)] * (0 < len(comparison.contests) <= FEW_PROBLEMS)
    tables += [ranking_table(comparison)] * bool(comparison.others and comparison.contests)
    return "\n\n".join(map(as_plain_text, tables))


def case_name(problem: Problem) -> str:
    return f"{problem.id} ({problem.dim}-D)" if problem.id.startswith(("cec", "bbob")) else problem.id or problem.name


def ranking_table(comparison: Comparison) -> Table:
    reference, mean_ranks = comparison.reference, comparison.mean_ranks
    rows: list[list[Any]] = []
    for label in sorted(comparison.results.labels, key=lambda label: mean_ranks.get(label, 0)):
        against = [*comparison.totals(label), round(comparison.win_chance(reference, label), 2)]
        rows.append([label, round(mean_ranks.get(label, math.nan), 2), *(against if label != reference else [""] * 4)])
    caption = f"Mean rank by median result (1 is best), and on how many problems {reference} is better, level or worse."
    if len(comparison.rank_table) > 1 and comparison.others:
        caption += f" Friedman's test across the problems: p = {comparison.friedman:.2g}."
    head = ["Method", "Mean rank", "Better", "Level", "Worse", "Effect size"]
    return Table("ranks", f"{caption} {comparison.caution}".strip(), head, rows)


def results_table(comparison: Comparison) -> Table:
    labels = comparison.results.labels

    def cell(problem: Problem, label: str) -> str:
        description, duel = comparison.contests[problem].descriptions.get(label), comparison.duel(problem, label)
        return f"{_mean_text(description)} {duel.mark if duel else ''}".strip() if description else "not run"

    rows = [[case_name(problem), *(cell(problem, label) for label in labels)] for problem in comparison.contests]
    if rows and comparison.others:
        rows.append(["Total +/=/-", "", *("/".join(map(str, comparison.totals(label))) for label in labels[1:])])
    caption = (
        f"Mean (standard deviation) of the final values. The mark says whether {comparison.reference} is better (+), "
        "not shown to differ (=) or worse (-): Friedman, then Mann-Whitney with Holm's correction, at 0.05."
    )
    return Table("results", caption, ["Problem", *labels], rows)


def published_table(comparison: Comparison) -> Table:
    rows: list[list[Any]] = []
    for problem, verdict in verdicts(comparison.results).items():
        ours, theirs = comparison.contests[problem].descriptions[REFERENCE], published(problem)[REFERENCE]
        rows.append([case_name(problem), theirs.mean, theirs.std, ours.mean, ours.std, ours.runs, verdict])
    head = ["Problem", "Published mean", "Published SD", "Our mean", "Our SD", "Our runs", "Ours is"]
    caption = "SEA-HHA against its published means. Level means within rounding plus two standard errors."
    return Table("published", caption, head, rows)


def _mean_text(description: Description) -> str:
    if not description.feasible:
        return "none feasible"
    text = f"{description.mean:.6g}" + (f" ({description.std:.2g})" if description.feasible > 1 else "")
    is_whole = description.feasible == description.runs
    return text if is_whole else f"{text} [{description.feasible} of {description.runs} feasible]"


def _data_tables(comparison: Comparison) -> Iterator[Table]:
    runs: list[list[Any]] = []
    statistics: list[list[Any]] = []
    pairs: list[list[Any]] = []
    for problem, contest in comparison.contests.items():
        case = [problem.id or problem.name, problem.dim]
        for label, sample in comparison.results.runs[problem].items():
            runs += [[*case, label, seed, run.value, run.violation, run.cpu_seconds] for seed, run in sample.items()]
            verdict = _WORDS[duel.mark] if (duel := comparison.duel(problem, label)) else ""
            statistics.append([*case, label, *vars(contest.descriptions[label]).values(), verdict])
        for pair in combinations(contest.descriptions, 2):
            duel = contest.duels[pair]
            pairs.append([*case, *pair, contest.friedman, duel.p, duel.corrected, duel.wins, _WORDS[duel.mark]])
    for name, columns, rows in (
        ("runs", "method seed value violation cpu_seconds", runs),
        ("results", "method runs feasible median mean std best worst first_is", statistics),
        ("pairs", "first second friedman_p p holm_p effect_size first_is", pairs),
    ):
        yield Table(name, "", ["problem", "dim", *columns.split()], rows)
