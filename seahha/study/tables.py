"""A comparison as tables."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Any

from seahha.problems import Problem
from seahha.study.comparison import MARKS, Comparison, Description
from seahha.study.latex import latex_number, plain_number
from seahha.study.means import Mean, means, quantity
from seahha.study.published import REFERENCE, published, verdicts
from seahha.study.table_text import BEST_IN_BOLD, Cell, Table, Typeset, as_csv, as_latex, as_markdown, as_plain_text

FEW_PROBLEMS = 5  # worth listing one by one
_WORDS = dict(zip(MARKS, ("better", "level", "worse"), strict=True))  # a spreadsheet takes a lone = for a formula


def table_files(comparison: Comparison) -> dict[str, bytes]:
    """By file name: tables of numbers as CSV, and tables to read as Markdown and LaTeX."""
    ranking, against_paper = ranking_table(comparison, has_caption=False), published_table(comparison)
    to_read = [table for table in (ranking_table(comparison), results_table(comparison), against_paper) if table.rows]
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


def ranking_table(comparison: Comparison, has_caption: bool = True) -> Table:
    """Each row speaks of its own method. Where no caption says against which other, a last column does."""
    reference, mean_ranks = comparison.reference, comparison.mean_ranks
    rows: list[list[Any]] = []
    for label in sorted(comparison.results.labels, key=lambda label: mean_ranks.get(label, 0)):
        rank = mean_ranks.get(label, math.nan)
        shown = Typeset(f"{rank:.2f}", f"{rank:.2f}", rank == min(mean_ranks.values())) if mean_ranks else rank
        against = [*comparison.totals(label)[::-1], round(comparison.win_chance(label, reference), 2), reference]
        rows.append([label, shown, *(against if label != reference else [""] * 5)])
    caption = f"Mean rank by median result (1 is best).{BEST_IN_BOLD}"
    if len(comparison.rank_table) > 1 and comparison.others:
        caption += f" Friedman's test across the problems: p = {comparison.friedman:.2g}."
    if comparison.others:
        caption += (
            f" Then, on how many problems each method is better than {reference}, level or worse, by "
            f"{comparison.test_name}. The effect size is how often one of its runs beats one of {reference}'s."
        )
    head = ["Method", "Mean rank", "Better", "Level", "Worse", "Effect size", "Against"]
    columns = slice(-1 if has_caption else None)
    return Table("ranks", f"{caption} {comparison.caution}".strip(), head[columns], [row[columns] for row in rows])


def results_table(comparison: Comparison) -> Table:
    labels, reference = comparison.results.labels, comparison.reference
    rows: list[list[Cell]] = []
    for problem, samples in comparison.results.runs.items():
        cells = {
            label: _mean_cell(mean, comparison.contests[problem].descriptions[label], duel.mark if duel else "")
            for label, mean in means(problem, samples).items()
            for duel in [comparison.duel(problem, label)]
        }
        rows.append([case_name(problem), *(cells.get(label, "not run") for label in labels)])
    counts = comparison.results.seed_counts() or [0]
    runs = f"{counts[0]} to " * (len(counts) > 1) + f"{counts[-1]} run{'s' * (counts[-1] != 1)}"
    caption = (
        f"Mean (standard deviation) of the {quantity(comparison.contests)}, over {runs} of "
        f"{comparison.results.budget:,} evaluations.{BEST_IN_BOLD}"
    )
    if rows and comparison.others:
        rows.append([f"{reference} +/=/-", "", *("/".join(map(str, comparison.totals(one))) for one in labels[1:])])
        caption += (
            f" The mark says whether {reference} is better (+), not shown to differ (=) or worse (-), by "
            f"{comparison.test_name}."
        )
    if any(0 < one.feasible < one.runs for row in comparison.contests.values() for one in row.descriptions.values()):
        caption += " In brackets: how many runs were feasible; the mean is of those."
    return Table("results", caption, ["Problem", *labels], rows, is_wide=True)


def published_table(comparison: Comparison) -> Table:
    rows: list[list[Any]] = []
    for problem, verdict in verdicts(comparison.results).items():
        ours, theirs = comparison.contests[problem].descriptions[REFERENCE], published(problem)[REFERENCE]
        rows.append([case_name(problem), theirs.mean, theirs.std, ours.mean, ours.std, ours.runs, verdict])
    head = ["Problem", "Published mean", "Published SD", "Our mean", "Our SD", "Our runs", "Ours is"]
    caption = "SEA-HHA against its published means. Level means within rounding plus two standard errors."
    return Table("published", caption, head, rows)


def _mean_cell(mean: Mean, description: Description, mark: str) -> Typeset:
    text = latex = "none feasible"
    if description.feasible:
        text, latex = plain_number(mean.value, mean.digits), f"${latex_number(mean.value, mean.digits)}$"
    if description.feasible > 1:
        text, latex = f"{text} ({plain_number(mean.std, 2)})", f"{latex} (${latex_number(mean.std, 2)}$)"
    share = f" [{description.feasible}/{description.runs}]" * (0 < description.feasible < description.runs)
    return Typeset(f"{text}{share} {mark}".strip(), latex + share + f" ${mark}$" * bool(mark), mean.is_best)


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
            if not math.isnan((duel := contest.duels[pair]).corrected):
                pairs.append([*case, *pair, contest.friedman, duel.p, duel.corrected, duel.wins, _WORDS[duel.mark]])
    for name, columns, rows in (
        ("runs", "method seed value violation cpu_seconds", runs),
        ("results", "method runs feasible median mean std best worst first_is", statistics),
        ("pairs", "first second friedman_p p holm_p effect_size first_is", pairs),
    ):
        yield Table(name, "", ["problem", "dim", *columns.split()], rows)
