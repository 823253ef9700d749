"""How well each setting did: its runs on one problem, or its ranks over several."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from seahha.common import Array
from seahha.figures.study.score_scale import RankScale, ScoreScale
from seahha.figures.text import plural
from seahha.problems import Problem
from seahha.study.results import Results, Sample, quantiles
from seahha.study.tuning import suite_ranks


@dataclass(frozen=True)
class Scores:
    """Smaller is better."""

    scale: ScoreScale
    each: dict[str, Array]  # by label: a score for each seed, or for each problem

    @classmethod
    def of_runs(cls, problem: Problem, samples: Mapping[str, Sample]) -> "Scores":
        scale = ScoreScale.telling_apart(problem, samples)
        return cls(scale, {label: scale.scores(sample) for label, sample in samples.items()})

    @classmethod
    def of(cls, results: Results, problems: Sequence[Problem]) -> "Scores":
        if len(problems) == 1:
            return cls.of_runs(problems[0], results.runs.get(problems[0], {}))
        return cls(RankScale(problems[0]), suite_ranks(results, problems))

    @property
    def are_ranks(self) -> bool:
        return isinstance(self.scale, RankScale)

    def centre(self, label: str) -> float:
        return float(np.mean(self.each[label]) if self.are_ranks else quantiles(self.each[label], [0.5])[0])

    def basis(self, label: str) -> str:
        count = len(self.each[label])
        return f"over {plural(count, 'problem')}" if self.are_ranks else f"median of {plural(count, 'seed')}"
