"""What a chart of many runs measures them by, and how it says so."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from seahha.common import Array
from seahha.figures.plotly_parts import axis
from seahha.figures.text import number, plotly_text, power_of_ten
from seahha.problems import Problem
from seahha.study.results import SOLVED, Sample, final_losses, has_gap, quantiles, solved_at

_LONGEST_NAME = 24


@dataclass(frozen=True)
class ScoreScale:
    """Scores are minimised. They are gaps to the optimum, or values, or in a race the evaluations it took."""

    problem: Problem
    race: bool = False

    @classmethod
    def telling_apart(cls, problem: Problem, samples: Mapping[str, Sample]) -> "ScoreScale":
        """Where most runs reach the optimum, or all those of two labels, final values would look the same."""
        solved = [[math.isfinite(solved_at(problem, run)) for run in sample.values()] for sample in samples.values()]
        return cls(problem, race=2 * sum(map(sum, solved)) > sum(map(len, solved)) or sum(map(all, solved)) > 1)

    @property
    def is_gap(self) -> bool:
        return has_gap(self.problem) and not self.race

    @property
    def title(self) -> str:
        if has_gap(self.problem):
            return "Evaluations to reach the optimum" if self.race else "Gap to optimum"
        unit = self.problem.unit
        return plotly_text(shortened(self.problem.measure + (f" ({unit})" if unit else "")))

    @property
    def miss(self) -> str:
        """What an infinite score means."""
        return "not reached" if self.race else "infeasible"

    def scores(self, sample: Sample) -> Array:
        if self.race:
            return np.array([solved_at(self.problem, outcome) for outcome in sample.values()])
        return final_losses(self.problem, sample)

    def median(self, sample: Sample) -> float:
        return float(quantiles(self.scores(sample), [0.5])[0])

    def shown(self, scores: Any) -> Array:
        """Values get the user's sign back, and misses become NaN."""
        values = np.where(np.isfinite(scores), scores, np.nan)
        return values if has_gap(self.problem) else self.problem.sign * values

    def reading(self, score: float) -> str:
        if math.isinf(score):
            return self.miss
        if self.is_gap:
            return f"≤ {number(SOLVED)}" if score <= SOLVED else number(score, 2)
        return number(float(self.shown(score)), 6)

    def axis(self, values: Array) -> dict[str, Any]:
        if self.is_gap:
            floor = f" (floor {number(SOLVED)})" if (values <= SOLVED).any() else ""
            return axis(
                self.title + floor, automargin=True, exponentformat="power", **_gap_scale(values[np.isfinite(values)])
            )
        direction = "" if self.race else f", {'higher' if self.problem.maximize else 'lower'} is better"
        return axis(self.title + direction, nticks=6, automargin=True, exponentformat="power")


class RankScale(ScoreScale):
    """Ranks over a suite, whatever its problems measure."""

    is_gap = False
    title = "Mean rank"

    def shown(self, scores: Any) -> Array:
        return np.asarray(scores, dtype=float)

    def reading(self, score: float) -> str:
        return f"{score:.1f}"

    def axis(self, values: Array) -> dict[str, Any]:
        return axis("Rank on each problem (1 is best)", nticks=8, automargin=True)


def _gap_scale(gaps: Array) -> dict[str, Any]:
    """A few round ticks, where Plotly's own would label every digit of a short logarithmic axis."""
    if not gaps.size or gaps.max() < 8 * gaps.min():
        return {"type": "linear", "nticks": 5, "rangemode": "nonnegative"}
    low, high = math.floor(math.log10(gaps.min())), math.ceil(math.log10(gaps.max()))
    digits = (1, 2, 5) if gaps.max() < 50 * gaps.min() else (1, 3) if gaps.max() < 500 * gaps.min() else (1,)
    powers = range(low, high + 1, math.ceil((high - low) / 6))
    ticks = [digit * 10.0**power for power in powers for digit in digits]
    texts = [number(tick) if 1e-3 <= tick < 1e5 else power_of_ten(tick, 1) for tick in ticks]
    return {"type": "log", "tickvals": ticks, "ticktext": texts}


def shortened(text: str) -> str:
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
