"""What a table says of each method on one problem: its mean, as a gap where the optimum is known."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from seahha.problems import Problem
from seahha.study.results import SOLVED, TIE_DIGITS, Sample, final_losses, has_gap

GAP_DIGITS = 3
VALUE_DIGITS = 4


@dataclass(frozen=True)
class Mean:
    """Of the feasible runs; NaN if there are none."""

    value: float
    std: float
    digits: int  # enough to tell it from the best mean
    is_best: bool


def means(problem: Problem, samples: Mapping[str, Sample]) -> dict[str, Mean]:
    """The best is sought among the methods that were feasible most often, as the others' means flatter them."""
    centres, spreads, shares = {}, {}, {}
    for label, sample in samples.items():
        losses = final_losses(problem, sample)
        kept = losses[np.isfinite(losses)]
        if has_gap(problem):
            kept = np.where(kept <= SOLVED, 0.0, kept)
        with np.errstate(over="ignore", invalid="ignore"):
            centres[label] = float(kept.mean()) if kept.size else math.nan
            spreads[label] = float(kept.std(ddof=1)) if kept.size > 1 else math.nan
        shares[label] = kept.size / losses.size
    eligible = [label for label, share in shares.items() if 0 < share == max(shares.values())]
    best = min((centres[label] for label in eligible), default=math.nan)
    digits = _digits_apart(best, centres.values(), GAP_DIGITS if has_gap(problem) else VALUE_DIGITS)
    sign = 1.0 if has_gap(problem) else problem.sign
    return {
        label: Mean(sign * centre + 0.0, spreads[label], digits, label in eligible and _alike(centre, best, digits))
        for label, centre in centres.items()
    }


def quantity(problems: Collection[Problem]) -> str:
    """What those means are of."""
    known = [has_gap(problem) for problem in problems]
    if any(known) and not all(known):
        return "final gap to the optimum (for your own problems, final value)"
    return "final gap to the optimum" if any(known) else "final value"


def _alike(first: float, second: float, digits: int) -> bool:
    return f"{first:.{digits}g}" == f"{second:.{digits}g}"


def _digits_apart(best: float, values: Collection[float], least: int) -> int:
    others = [value for value in values if not _alike(value, best, TIE_DIGITS)]
    enough = (digits for digits in range(least, TIE_DIGITS) if not any(_alike(one, best, digits) for one in others))
    return next(enough, TIE_DIGITS)
