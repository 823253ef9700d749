"""Go to the lowest point of a local quadratic inside the trust region."""

import numpy as np

from seahha.common import Array, Rows
from seahha.search.adaptive.knobs import K
from seahha.search.adaptive.screening import account, crowding, scaled_constraints
from seahha.search.adaptive.situation import Situation
from seahha.search.record import Proposal, as_point
from seahha.search.surrogate_step import true_costs
from seahha.surrogates.local_quadratic import LocalQuadratic
from seahha.surrogates.training import Training
from seahha.surrogates.trust_region import lowest_feasible, lowest_in_ball


def quadratic_step(situation: Situation, name: str) -> Proposal | None:
    """None when the model has nothing new to offer."""
    archive, region, best = situation.archive, situation.region, situation.region.centre
    history, rows = archive.history, region.rows(best)
    model = LocalQuadratic(Training(history.x[rows], true_costs(history, rows)))
    reach = K.trust * region.radius
    if archive.constraint_count and history.violation[rows].any():
        target = _constrained(situation, model, rows, reach)
    else:
        target = _bounded(situation, model, reach)
    child = history.space.snap(archive.from_unit(target))
    crowded = history.pending and crowding(archive, child[None], 0.5 * region.radius, region.metric)[0]
    if crowded or as_point(child) in history.taken:
        return None
    return Proposal(x=as_point(child), heuristic=name, base=best, surrogate=account(history, "lq", model, rows, child))


def _bounded(situation: Situation, model: LocalQuadratic, reach: float) -> Array:
    """Variables that hit a wall or are rounded stay there, and the others are solved for again."""
    archive, region = situation.archive, situation.region
    gradient, hessian = region.to_ball(model, model.weights)
    start, shape = archive.unit[situation.region.centre], reach * region.shape
    target = start + lowest_in_ball(shape @ gradient, shape @ hessian @ shape.T) @ shape
    free = np.ones(archive.dim, dtype=bool)
    for _ in range(3):
        stuck = free & ((target < 0) | (target > 1) | (archive.grain > 0))
        free &= ~stuck
        if not (stuck.any() and free.any()):
            break
        target = np.where(free, start, archive.to_unit(archive.history.space.snap(archive.from_unit(target))))
        axes, lengths, _ = np.linalg.svd(region.metric[free], full_matrices=False)
        shape = reach * (axes / lengths).T
        slope = (gradient + hessian @ (target - start))[free]
        target[free] += lowest_in_ball(shape @ slope, shape @ hessian[np.ix_(free, free)] @ shape.T) @ shape
    return target


def _constrained(situation: Situation, model: LocalQuadratic, rows: Rows, reach: float) -> Array:
    archive, region = situation.archive, situation.region
    start, shape = archive.unit[situation.region.centre], reach * region.shape
    limits = scaled_constraints(archive, rows)
    limits = limits[:, np.argsort(-limits.max(axis=0))[:50]]
    fits = [region.to_ball(model, weights) for weights in (model.weights, *model.solve(limits - limits[0]).T)]
    gradients = np.array([shape @ gradient for gradient, _ in fits])
    hessians = np.array([shape @ hessian @ shape.T for _, hessian in fits])
    # Aiming exactly at a boundary would miss it half the time.
    margins = 10 ** situation.rng.uniform(-4, -1) * np.linalg.norm(gradients[1:], axis=1)
    walls, room = np.vstack([shape.T, -shape.T]), np.concatenate([1 - start, start])
    near = np.linalg.norm(walls, axis=1) > room
    values = np.append(0.0, limits[0] + margins)
    return start + lowest_feasible(values, gradients, hessians, walls[near] / reach, room[near] / reach) @ shape
