"""The heuristics that draw many candidates and let a model choose among them."""

import math

import numpy as np

from seahha.common import Array
from seahha.search.adaptive.knobs import K
from seahha.search.adaptive.screening import screen
from seahha.search.adaptive.situation import Situation
from seahha.search.record import Proposal, as_point


def follow_leaders(situation: Situation, name: str) -> Proposal:
    """Differential evolution's current-to-pbest move."""
    rng, count = situation.rng, K.dcand
    members, own = situation.archive.unit[situation.members], situation.archive.unit[situation.parent]
    size, dim = members.shape
    draws = rng.random((5, count))
    leaders = (draws[0] * max(2, size // 4)).astype(int)
    first = (draws[1] * size).astype(int)
    second = (first + 1 + (draws[2] * (size - 1)).astype(int)) % size
    moves = (0.4 + 0.6 * draws[3, :, None]) * (members[leaders] - own + members[first] - members[second])
    moves *= rng.random((count, dim)) < np.maximum(K.cr, 1 / dim)
    return screen(
        situation, own + moves, situation.parent, situation.region.metric if K.amet else None, heuristic=name
    )[0]


def blend(situation: Situation, name: str) -> Proposal:
    if K.cloud:
        cloud = situation.cloud
        moves = situation.rng.standard_normal((K.mcand, len(cloud.mean))) @ cloud.shape * cloud.size
        return screen(situation, cloud.mean + moves, situation.best, cloud.metric, cloud.mean, heuristic=name)[0]
    members = situation.archive.unit[situation.members]
    half = max(2, len(members) // 2)
    weights = math.log(half + 0.5) - np.log(np.arange(1, half + 1))
    mean = weights @ members[:half] / weights.sum()
    offsets = (members - mean) * (K.spread * K.sp2 ** situation.rng.random() / math.sqrt(len(members)))
    moves = situation.rng.standard_normal((K.mcand, len(members))) @ offsets
    return screen(situation, mean + moves, situation.best, situation.region.metric if K.amet else None, heuristic=name)[
        0
    ]


def shaped_nudge(situation: Situation, name: str) -> Proposal:
    archive, region = situation.archive, situation.region
    ball = situation.rng.standard_normal((K.cand, archive.dim))
    ball *= region.radius / np.sqrt(np.vecdot(ball, ball))[:, None]
    candidates = archive.unit[region.centre] + ball @ region.shape
    return screen(situation, candidates, region.centre, region.metric, heuristic=name)[0]


def few_variables(situation: Situation, name: str) -> Proposal:
    archive, rng = situation.archive, situation.rng
    size = 0.2 * K.sig ** rng.random()
    chosen = rng.random((K.cand, archive.dim)) < K.coord * rng.random() * min(1, 10 / archive.dim)
    chosen[np.arange(K.cand), rng.integers(archive.dim, size=K.cand)] = True
    moves = chosen * rng.standard_normal(chosen.shape) * np.maximum(size, archive.grain)
    return screen(situation, archive.unit[situation.best] + moves, situation.best, heuristic=name)[0]


def redraw_variable(situation: Situation, name: str) -> Proposal:
    archive, rng = situation.archive, situation.rng
    candidates = np.tile(archive.unit[situation.best], (3, 1))
    candidates[:, rng.integers(archive.dim)] = rng.random(3)
    return screen(situation, candidates, situation.best, heuristic=name)[0]


def restart(situation: Situation, name: str) -> Proposal:
    space = situation.archive.history.space
    r = situation.rng.random(space.dim)
    return Proposal(x=as_point(space.scale(r)), heuristic=name, factors=as_point(r))
