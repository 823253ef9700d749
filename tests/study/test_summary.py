import gzip
import math
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from seahha.common import SeahhaError
from seahha.study.plan import PAPER_DIMS, PAPER_METHODS, PAPER_PROBLEMS, Study, named_entrants, named_problems
from seahha.study.published import verdicts
from seahha.study.results import Results, loss_curves
from seahha.study.summary import read_summary, shipped_results, summary_bytes
from seahha.study.trial import run_trial

SAMPLE = Path(__file__).parent.parent / "samples" / "summary_v1.jsonl.gz"


def test_a_summary_keeps_final_values_exactly_and_curves_to_three_digits(tmp_path):
    study = Study(named_problems(["spring", "cec2013-f1"]), named_entrants(["random"], 50), range(4))
    results = Results.of(study, {trial.key: run_trial(trial) for trial in study.trials})
    (tmp_path / "summary").write_bytes(summary_bytes(results, []))
    again = read_summary(tmp_path / "summary")
    for problem in study.problems:
        before, after = (one.runs[problem]["Random search"] for one in (results, again))
        assert [(run.value, run.violation) for run in after.values()] == [
            (run.value, run.violation) for run in before.values()
        ]
        curves = [loss_curves(problem, sample, [2, 20, 50]) for sample in (before, after)]
        np.testing.assert_allclose(*curves, rtol=5e-3)


def test_version_1_opens_and_a_newer_one_is_refused(tmp_path):
    [samples] = read_summary(SAMPLE).runs.values()
    assert all(math.isfinite(run.value) for run in samples["Random search"].values())
    newer = gzip.decompress(SAMPLE.read_bytes()).replace(b'"version":1', b'"version":2')
    (tmp_path / "newer").write_bytes(gzip.compress(newer))
    with pytest.raises(SeahhaError, match="Upgrade"):
        read_summary(tmp_path / "newer")


def test_the_shipped_summary_covers_the_papers_cases_and_meets_its_means():
    shipped = shipped_results()
    assert set(shipped.runs) == set(named_problems(PAPER_PROBLEMS, PAPER_DIMS)) and len(shipped.runs) == 87
    assert min(len(samples["SEA-HHA"]) for samples in shipped.runs.values()) >= 5
    for problem in named_problems(PAPER_PROBLEMS, [10]):
        assert set(named_entrants(PAPER_METHODS, 1000)) <= set(shipped.runs[problem])
    assert Counter(verdicts(shipped).values())["worse"] <= 5
