"""What an adaptive heuristic may look at."""

from dataclasses import dataclass

import numpy as np

from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.cloud import Cloud
from seahha.search.adaptive.region import Region


@dataclass(frozen=True)
class Situation:
    archive: Archive
    region: Region
    cloud: Cloud
    members: list[int]  # the population, best first
    parent: int  # X_i
    rng: np.random.Generator

    @property
    def best(self) -> int:
        return self.members[0]
