"""The differential evolution that minimises a fitted model. It spends no true evaluation."""

import numpy as np

from seahha.common import Array
from seahha.surrogates.model import Model

MEMBERS = 64
GENERATIONS = 15  # with the starting members, 1,024 predictions
CROSSOVER = 0.9


def minimise_model(model: Model, ranked: Array, rng: np.random.Generator) -> Array:
    """DE/best/1/bin from the best of the `ranked` points, inside their bounding box. Returns its members, best first."""
    training = model.training
    box = ranked.min(axis=0), ranked.max(axis=0)
    low, high = training.standardise(box[0]), training.standardise(box[1])
    members = training.standardise(ranked[:MEMBERS])
    members = np.vstack([members, low + (high - low) * rng.random((MEMBERS - len(members), training.dim))])
    values = model.predict_standard(members)

    # Drawn all at once: a call to the generator costs more than the numbers do.
    first = rng.integers(MEMBERS, size=(GENERATIONS, MEMBERS))
    second = (first + rng.integers(1, MEMBERS, size=first.shape)) % MEMBERS
    scales = rng.uniform(0.4, 0.9, size=(GENERATIONS, MEMBERS, 1))
    crossed = rng.random((GENERATIONS, MEMBERS, training.dim)) < CROSSOVER
    crossed |= np.arange(training.dim) == rng.integers(training.dim, size=scales.shape)

    for generation in range(GENERATIONS):
        mutants = members[values.argmin()] + scales[generation] * (
            members[first[generation]] - members[second[generation]]
        )
        trials = np.minimum(np.maximum(np.where(crossed[generation], mutants, members), low), high)
        trial_values = model.predict_standard(trials)
        better = trial_values < values
        np.copyto(members, trials, where=better[:, None])
        np.copyto(values, trial_values, where=better)

    return np.clip(members[values.argsort(kind="stable")] * training.x_scale + training.x_mean, *box)
