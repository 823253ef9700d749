"""The high-level component that learns: each heuristic's chance follows what it has lately earned."""

from collections.abc import Mapping, Sequence

from seahha.search.adaptive.names import CLOUD, FEW_VARIABLES, LOCAL, NUDGE, QUADRATIC, REDRAW
from seahha.search.adaptive.population import Outcome
from seahha.search.adaptive.region import Region
from seahha.search.adaptive.table import ADAPTIVE_HEURISTICS
from seahha.search.record import Point, Step
from seahha.search.settings import ARCHIVES, PAPER_PROBABILITIES

# The cloud's work pays late, so it keeps a large weight whatever it has earned.
FLOORS = {CLOUD: 0.25, NUDGE: 0.02, FEW_VARIABLES: 0.02, QUADRATIC: 0.02, REDRAW: 0.02}
FIRST_CREDIT = {CLOUD: 0.1, NUDGE: 0.1, FEW_VARIABLES: 0.1, QUADRATIC: 0.2, REDRAW: 0.03}
LEARNING_RATE = 0.1
ENTRY_REWARD = 0.3
FORESIGHT_REWARD = 0.7
POLISH_FROM = 0.85  # of the budget
POLISH_BONUS = 0.5
ASLEEP = 0.001

_PLACES = {name: ARCHIVES.index(entry.archive) for name, entry in ADAPTIVE_HEURISTICS.items()}


class Selector:
    def __init__(self) -> None:
        self.credit = dict(FIRST_CREDIT)

    def weights(self, probabilities: Sequence[float], region: Region, progress: float) -> dict[str, float]:
        """The user's probabilities scale what was learnt, by their ratio to the paper's."""
        weights = {name: credit + FLOORS[name] for name, credit in self.credit.items()}
        polishing = progress > POLISH_FROM
        for name in LOCAL:
            asleep = region.exhausted or (region.resting and not polishing)
            weights[name] = ASLEEP if asleep else weights[name] + POLISH_BONUS * polishing
        return {name: weights[name] * probabilities[at] / PAPER_PROBABILITIES[at] for name, at in _PLACES.items()}

    def learn(self, step: Step, outcome: Outcome, region: Region, progress: float) -> None:
        reward = ENTRY_REWARD * outcome.entry
        if outcome.is_best:
            # Early on, a new best earns by how much it matters. By the end, any will do.
            reward = min(1.0, 3 * outcome.share) ** (0.5 * max(0.0, 1 - (progress / POLISH_FROM) ** 4))
            if step.heuristic == QUADRATIC and region.foresaw(step, outcome):
                reward = max(reward, FORESIGHT_REWARD)
        self.credit[step.heuristic] += LEARNING_RATE * (reward - self.credit[step.heuristic])


def archive_chances(weights: Mapping[str, float]) -> Point:
    totals = [0.0] * len(ARCHIVES)
    for name, weight in weights.items():
        totals[_PLACES[name]] += weight
    whole = sum(totals) or 1.0
    return tuple(total / whole for total in totals)


def first_chances(probabilities: Sequence[float]) -> Point:
    """Each archive's chance at the first draw, before anything is learnt."""
    weights = {name: FIRST_CREDIT[name] + FLOORS[name] for name in _PLACES}
    return archive_chances(
        {name: weights[name] * probabilities[at] / PAPER_PROBABILITIES[at] for name, at in _PLACES.items()}
    )


def probabilities_for(chances: Sequence[float]) -> Point:
    """The setting whose `first_chances` are these, to seven decimals."""
    unit = first_chances([1.0] * len(ARCHIVES))
    weights = [chance / each for chance, each in zip(chances, unit, strict=True)]
    return tuple(round(weight / sum(weights), 7) for weight in weights)
