"""From a folder to tables and figures."""

import io
import json
import math
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import seahha
from seahha.cli import main
from seahha.figures.study.critical_difference import critical_difference
from seahha.figures.study.paper_files import figure_files, paper_figures
from seahha.figures.study.parts import colours_for
from seahha.figures.study.result_tables import our_table, published_table
from seahha.figures.study.vector_files import printed
from seahha.study import statistics
from seahha.study.comparison import Comparison
from seahha.study.folder import StudyFolder
from seahha.study.means import means
from seahha.study.tables import table_files
from seahha.study.verdict import verdict
from seahha.ui.study_parts import replayable
from tests.study.helpers import HIGH, LOW, results, sample

SAMPLES = Path(__file__).parents[1] / "samples"
SPHERE = seahha.get_problem("cec2013-f1", 2)
FIVE = np.arange(5.0)


def ranked(*rows):
    """A problem for each row, which holds the results of A, B, C and so on."""
    return results(
        *((replace(LOW), {label: [value] for label, value in zip("ABCD", row, strict=False)}) for row in rows)
    )


def table(comparison, name):
    return pd.read_csv(io.BytesIO(table_files(comparison)[f"{name}.csv"]))


def test_holm_against_a_control_corrects_over_its_pairs_only():
    # A clean sweep of five against five has p = 2/252. Holm multiplies it by 10 over all pairs, and by 4 for a control.
    found = results((LOW, {label: FIVE + 10 * place for place, label in enumerate("ABCDE")}))
    everyone, controlled = Comparison(found), Comparison(found, control="C")
    assert everyone.duel(LOW, "C").p == pytest.approx(stats.mannwhitneyu(FIVE, FIVE + 20).pvalue) == 2 / 252
    assert everyone.duel(LOW, "C").corrected == pytest.approx(20 / 252) and "too few seeds" in everyone.caution
    assert [controlled.duel(LOW, label).corrected for label in "ABDE"] == pytest.approx([8 / 252] * 4)
    assert [controlled.duel(LOW, label).mark for label in "ABDE"] == list("--++") and not controlled.caution
    assert verdict(controlled).sentence == "C beats D and E; loses to A and B."
    assert table(controlled, "pairs")["first"].tolist() == ["C"] * 4
    assert b"Holm's correction against C as the control" in table_files(controlled)["tables.tex"]


@pytest.mark.parametrize(
    ("methods", "has_control", "quantile"), [(2, False, 1.960), (4, False, 2.569), (10, False, 3.164), (4, True, 2.394)]
)
def test_the_critical_difference_is_demsars(methods, has_control, quantile):
    """His table 5, and his example of 14 data sets."""
    expected = quantile * math.sqrt(methods * (methods + 1) / (6 * 14))
    assert statistics.critical_difference(methods, 14, has_control) == pytest.approx(expected, abs=2e-3)


def test_bars_join_the_methods_that_are_within_the_critical_difference():
    found = ranked(*[(1, 2, 3, 4)] * 8)  # the difference is 1.66, so only neighbours are alike
    assert Comparison(found).friedman == pytest.approx(stats.friedmanchisquare(*[[rank] * 8 for rank in range(4)])[1])
    assert Comparison(found).alike_groups == [["A", "B"], ["B", "C"], ["C", "D"]]
    assert Comparison(found, control="B").alike_groups == [["A", "B", "C"]]
    assert Comparison(ranked((1, 2, 3), (1, 2, 3))).alike_groups == [["A", "B", "C"]]  # Friedman's p is 0.14
    drawn = critical_difference(Comparison(found), colours_for("ABCD"))["data"]
    assert [trace["x"].mean() for trace in drawn if trace["name"] == "Alike"] == pytest.approx([1.5, 2.5, 3.5])


def test_van_elterens_test():
    first, second = [1, 2, 2, 5, 7], [2, 6, 8, 8]
    scipys = stats.mannwhitneyu(first, second, method="asymptotic", use_continuity=False).pvalue
    assert statistics.van_elteren([[first, second]]) == pytest.approx(scipys)
    # Nine wins of one run against one are a sign test, with z = 3. Opposite results cancel.
    assert statistics.van_elteren([[[n], [n + 1]] for n in range(9)]) == pytest.approx(2 * stats.norm.sf(3))
    assert statistics.van_elteren([[first, second], [second, first]]) == pytest.approx(1)
    assert statistics.van_elteren([[[0, 0], [0, 0]]]) == 1


def test_each_row_of_the_ranks_speaks_of_its_own_method():
    ranks = table(Comparison(results((LOW, {"A": FIVE, "B": FIVE + 10}))), "ranks").set_index("Method")
    assert ranks.loc["B"].tolist() == [2, 0, 0, 1, 0, "A"]


def test_tables_show_the_gap_with_the_best_in_bold():
    comparison = Comparison(results((SPHERE, {"A": -1400 + 1e-6 * (FIVE + 1), "B": -1400 + 1e-4 * (FIVE + 1)})))
    assert r"\textbf{\boldmath $3{\times}10^{-6}$" in (latex := table_files(comparison)["tables.tex"].decode())
    assert "$0.0003$ ($0.00016$) $+$" in latex and "Mann-Whitney" in latex
    assert "<strong>3×10⁻⁶</strong>" in (page := our_table(comparison, spread=False)) and ">3×10⁻⁴<b>+" in page
    assert "&lt;50" in published_table([seahha.get_problem("cec2013-f1", 5)], spread=False)


def test_the_best_mean_heeds_the_goal_ties_and_feasibility():
    def best(problem, **table):
        found = means(problem, {label: sample(values) for label, values in table.items()})
        return "".join(label for label, mean in found.items() if mean.is_best)

    assert best(HIGH, A=[1000.001], B=[1000.002]) == "B" and best(LOW, A=[1000.001], B=[1000.002]) == "A"
    assert best(SPHERE, A=[-1400 + 1e-9], B=[-1400.0]) == "AB"
    assert best(LOW, A=[0.0, (0.0, 1.0)], B=[5.0, 5.0]) == "B" and best(LOW, A=[math.nan]) == ""


def test_a_printed_figure_holds_the_charts_own_numbers():
    pytest.importorskip("matplotlib")
    comparison = Comparison(results((SPHERE, {"A": FIVE - 1399, "_B": 100 * FIVE - 1300})))
    *_, convergence = paper_figures(comparison, colours_for(["A", "_B"]))
    [axes] = printed(convergence.drawn, "", {"A": "A", "_B": "_B"}, (3, 2)).axes
    assert [line.get_ydata()[-1] for line in axes.lines] == [3, 300] and axes.get_yscale() == "log"
    assert [set(band.get_xy()[:, 1]) for band in axes.patches] == [{2, 4}, {200, 400}]
    assert [text.get_text() for text in axes.get_legend().get_texts()] == ["A", "_B"]


def test_odd_labels_stay_text_and_the_report_compiles(tmp_path):
    pytest.importorskip("matplotlib")
    labels = [r"$\x{_&%#", "[σ≤1] Žák", "最適化", "<b>", "*" + " [k=10]" * 9]
    values = [FIVE, FIVE * 1e-9, [*FIVE, (0.0, 1.0)], [math.nan], FIVE * 1e30]
    comparison = Comparison(results(*((problem, dict(zip(labels, values, strict=True))) for problem in (HIGH, SPHERE))))
    files = table_files(comparison) | figure_files(comparison)
    words = " ".join(ElementTree.fromstring(files["figures/critical-difference.svg"]).itertext())
    assert all(label[:20] in words for label in labels) and files["tables.tex"].isascii()
    assert not any(b"/Type3" in data or b"<image" in data for data in files.values())
    if shutil.which("pdflatex"):
        (tmp_path / "figures").mkdir()
        for name, data in files.items():
            (tmp_path / name).write_bytes(data)
        head = r"\documentclass{article}\usepackage{booktabs,longtable}"
        (tmp_path / "long.tex").write_text(head + r"\begin{document}\input{tables}\end{document}", encoding="utf-8")
        assert subprocess.run(["pdflatex", "-interaction=nonstopmode", "long"], cwd=tmp_path).returncode == 0
        log = subprocess.run(["pdflatex", "-interaction=nonstopmode", "report"], cwd=tmp_path, capture_output=True)
        assert log.returncode == 0 and b"Overfull" not in log.stdout, log.stdout.decode(errors="replace")


def test_a_released_folder_opens_with_its_labels_and_gives_figures(tmp_path):
    pytest.importorskip("matplotlib")
    folder = shutil.copytree(SAMPLES / "released_0.1/study", tmp_path / "study", copy_function=shutil.copyfile)
    study = StudyFolder(folder).read()
    assert study.results.labels == ("SEA-HHA", "SEA-HHA k=10 population=8") and study.count == 4
    assert replayable(seahha.get_problem("branin"), "", study.settings["SEA-HHA k=10 population=8"]).k == 10
    assert main(["study", "--figures", "--out", str(folder)]) == 0
    assert pd.read_csv(folder / "runs.csv").equals(pd.read_csv(SAMPLES / "released_0.1/study/runs.csv"))
    assert (folder / "figures/convergence-branin.pdf").read_bytes().startswith(b"%PDF")


def test_a_version_1_plan_opens():
    study = StudyFolder(SAMPLES / "study_with_plan_v1").read()
    [hill] = study.results.runs
    assert (study.results.labels, study.count, study.planned) == (("Tuned", "mine"), 2, 2) and hill([1.0]) == 10


def test_a_folder_is_followed_as_it_grows_and_says_why_a_run_cannot_be_watched(tmp_path):
    def run(methods):
        with ThreadPoolExecutor(1) as pool:
            problems = ["peaks", (lambda x: x[0], [(0, 1)])]
            seahha.compare(problems, methods, seeds=2, budget=10, out=tmp_path, executor=pool)

    run({"Old": "poa"})
    run({"Random": "random", "Mine": lambda fun, bounds, *_: fun(bounds[:, 0])})
    folder = StudyFolder(tmp_path)
    study = folder.read()
    assert (study.count, study.planned, study.others) == (8, 8, 4) and folder.read() is study
    assert folder.read(everything=True).results.labels == ("Random", "Mine", "POA")
    peaks, own = study.results.runs
    for problem, label, cause in [(peaks, "Mine", "never runs code"), (own, "Random", "does not hold the formula")]:
        with pytest.raises(seahha.SeahhaError, match=cause):
            replayable(problem, label, study.settings[label])

    first, second = tmp_path.glob("outcomes/peaks-2d/random*")
    first.unlink()
    second.write_text(json.dumps(json.loads(second.read_text(encoding="utf-8")) | {"dim": "two"}), encoding="utf-8")
    assert folder.read().count == 6 and "dim must be" in folder.read().notes[0]
    (tmp_path / "plan.jsonl").write_text("{", encoding="utf-8")
    assert folder.read().count == 10 and "damaged" in folder.read().notes[1]


@pytest.mark.parametrize("command", [["app", "--study"], ["study", "--figures", "--out"]])
def test_a_folder_with_no_study_is_refused(command, tmp_path, capsys):
    assert main([*command, str(tmp_path)]) == 2 and "holds no study" in capsys.readouterr().err
