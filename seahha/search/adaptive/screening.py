"""Score many candidates on a model, and spend the evaluation on the most promising."""

from typing import Any

import numpy as np

from seahha.common import Array, Rows
from seahha.search.adaptive.archive import Archive
from seahha.search.adaptive.knobs import K
from seahha.search.adaptive.situation import Situation
from seahha.search.history import History
from seahha.search.record import ModelFit, Proposal, SurrogateStep, as_point
from seahha.search.surrogate_step import true_costs
from seahha.surrogates.contest import mean_squared_error
from seahha.surrogates.local import LocalModel, tamed
from seahha.surrogates.radial_basis import RadialBasis
from seahha.surrogates.training import Training


def screen(
    situation: Situation, candidates: Array, base: int, metric: Array | None = None, centre: Array | None = None, **decisions: Any
) -> tuple[Proposal, int]:
    """The proposal of the best candidate, given in the unit cube, and its place among them."""
    archive = situation.archive
    history, space = archive.history, archive.history.space
    moves = candidates - (archive.unit[base] if centre is None else centre)
    if metric is not None:
        moves = moves @ metric
    typical = float(np.sqrt(np.vdot(moves, moves) / len(moves)))
    rows = archive.nearest(
        base if centre is None else centre, max(30, min(K.rows * archive.dim // 10, 40 + 4 * archive.dim)), metric, K.inner * typical
    )
    model = RadialBasis(Training(history.x[rows], true_costs(history, rows)))

    landed = archive.from_unit(candidates)
    inside = space.mirror(landed)
    points = space.snap(inside)
    basis = model.basis(model.training.standardise(points))
    keys = [basis @ model.weights]
    if archive.constraint_count:
        keys.append(np.maximum(basis @ model.solve(scaled_constraints(archive, rows)), 0.0).sum(axis=1))
    if history.pending:
        keys.append(crowding(archive, points, 0.5 * typical, metric))
    order = np.lexsort(keys)
    choice = int(next((place for place in order if as_point(points[place]) not in history.taken), order[0]))
    bounced = (inside[choice] != landed[choice]).any()
    return Proposal(
        x=as_point(points[choice]),
        base=base,
        unmirrored=as_point(landed[choice]) if bounced else (),
        surrogate=account(history, "rbf", model, rows, points[choice]),
        **decisions,
    ), choice


def crowding(archive: Archive, points: Array, room: float, metric: Array | None) -> Array:
    pending = archive.to_unit(np.array([proposal.x for proposal in archive.history.pending]))
    gaps = archive.to_unit(points)[:, None] - pending
    if metric is not None:
        gaps = gaps @ metric
    return np.maximum(room - np.sqrt(np.vecdot(gaps, gaps).min(axis=1)), 0.0)


def scaled_constraints(archive: Archive, rows: Rows) -> Array:
    values = archive.constraints(rows)
    sizes = np.sort(np.abs(values), axis=0)
    typical = np.where(sizes[len(rows) // 2] > 0, sizes[len(rows) // 2], sizes[-1])
    return tamed(values, 4 * np.clip(typical, 1e-100, 1e300))


def account(history: History, name: str, model: LocalModel, rows: Rows, child: Array) -> SurrogateStep:
    return SurrogateStep(
        rule="nearest",
        train=tuple(rows.tolist()),
        validation=(),
        fits=(ModelFit(model=name, mse=None, settings=model.settings),),
        winner=name,
        prediction=history.problem.sign * float(model.predict(child[None])[0]),
    )
