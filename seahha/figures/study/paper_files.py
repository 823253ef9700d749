"""A comparison's figures and tables for a paper, and a LaTeX report of them. The figures are the page's own charts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from seahha.figures.plotly_parts import Figure
from seahha.figures.study.critical_difference import critical_difference, rows_needed
from seahha.figures.study.median_convergence import MOST_BANDS, median_convergence
from seahha.figures.study.parts import Colours, colours_for
from seahha.figures.study.targets_reached import targets, targets_meaning
from seahha.figures.study.vector_files import WIDTH, vector_files
from seahha.figures.text import plural
from seahha.study.comparison import Comparison
from seahha.study.latex import latex_text
from seahha.study.statistics import ALPHA
from seahha.study.table_text import as_latex_floats
from seahha.study.tables import case_name, ranking_table, results_table

FOLDER = "figures"
REPORT = "report.tex"
_HEIGHT = 2.4  # inches
_ROW_HEIGHT = 0.21
_RANKS_WIDTH = 2.6  # which leaves room in a column for the names on both sides
_PREAMBLE = r"""% Compile with: pdflatex report.tex
\documentclass{article}
\usepackage[a4paper,margin=2cm]{geometry}
\usepackage{booktabs,graphicx}
\begin{document}
"""


class PaperFigure(NamedTuple):
    name: str
    drawn: Figure
    caption: str
    title: str = ""
    has_legend: bool = True
    size: tuple[float, float] = (WIDTH, _HEIGHT)


def figure_files(comparison: Comparison) -> dict[str, bytes]:
    """By path within the study's folder."""
    labels = comparison.results.labels
    files, floats = {}, []
    for table in (ranking_table(comparison), results_table(comparison)):
        files[f"{FOLDER}/{table.name}.tex"] = as_latex_floats(table).encode("ascii")
        floats.append(f"\\input{{{FOLDER}/{table.name}}}\n")
    floats.append("\\clearpage\n")
    for one in paper_figures(comparison, colours_for(labels)):
        legend = {label: label for label in labels if one.has_legend}
        for kind, data in vector_files(one.drawn, one.title, legend, one.size).items():
            files[f"{FOLDER}/{one.name}.{kind}"] = data
        picture, caption = rf"\includegraphics{{{FOLDER}/{one.name}.pdf}}", latex_text(one.caption)
        floats.append(f"\\begin{{figure}}[!htbp]\n\\centering\n{picture}\n\\caption{{{caption}}}\n\\end{{figure}}\n")
        floats += ["\\clearpage\n"] * (len(floats) % 13 == 12)  # LaTeX holds only so many floats at once
    return files | {REPORT: "".join([_PREAMBLE, *floats, "\\end{document}\n"]).encode("ascii")}


def paper_figures(comparison: Comparison, colours: Colours) -> Iterator[PaperFigure]:
    results = comparison.results
    if len(comparison.rank_table) > 1 and comparison.others:
        caption = (
            f"Mean rank by median result over {len(comparison.rank_table)} problems (1 is best). A bar joins methods "
            f"that are not shown to differ: Friedman's test (p = {comparison.friedman:.2g}), then the critical "
            f"difference (CD) of {comparison.rank_test_name}, at {ALPHA}."
        )
        size = (_RANKS_WIDTH, _ROW_HEIGHT * rows_needed(comparison) / 0.77)  # the axes take that share of a page
        yield PaperFigure("critical-difference", critical_difference(comparison, colours), caption, "", False, size)
    caption = f"Runtime distribution, averaged over runs and problems. The targets are {targets_meaning(results)}."
    yield PaperFigure("runtime-distribution", targets(results, colours, results.evaluations), caption)
    names: set[str] = set()
    for problem, samples in results.runs.items():
        stem = re.sub(r"[^a-z0-9]+", "-", case_name(problem).lower().replace("-d)", "d")).strip("-")[:60] or "problem"
        names.add(stem := f"{stem}-{len(names) + 1}" if stem in names else stem)
        fewest, most = (pick(map(len, samples.values())) for pick in (min, max))
        runs = f"{fewest} to " * (fewest < most) + plural(most, "run")
        band = " Each band holds the middle half of the runs." * (len(samples) <= MOST_BANDS)
        title = f"{problem.name}, {problem.dim}-D"
        drawn = median_convergence(problem, samples, colours, results.evaluations)
        yield PaperFigure(f"convergence-{stem}", drawn, f"{title}: the median best so far of {runs}.{band}", title)
