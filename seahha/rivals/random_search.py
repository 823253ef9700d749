"""Random search: the floor that any method must beat."""

from seahha.rivals.arena import Arena


def search(arena: Arena) -> None:
    # Its generations mean nothing to the search. They let a run be played in chunks like any other.
    arena.evaluate_all(arena.uniform(arena.settings.population_size))
    arena.end_generation()
