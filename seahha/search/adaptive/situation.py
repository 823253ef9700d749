"""What an adaptive heuristic may look at."""

from typing import NamedTuple

import numpy as np

from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.cloud import Cloud
from seahha.search.adaptive.region import Region


class Situation(NamedTuple):
    archive: Archive
    cloud: Cloud
    region: Region
    best: int
    budget: int
    rng: np.random.Generator
