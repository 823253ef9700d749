"""CMA-ES and lq-CMA-ES from the `cma` package, with the population doubled at each restart."""

import math
import warnings
from typing import Any

from seahha.common import Array
from seahha.rivals.arena import FIRST_STEP, SPAN, Arena, centred
from seahha.search.settings import MAX_POPULATION


def search(arena: Arena, *, with_model: bool) -> None:
    # A lasting filter, since catch_warnings is not safe among threads.
    warnings.filterwarnings("ignore", module=r"cma\.")
    import cma

    rng = arena.rng
    dim = max(2, arena.dim)  # cma does not support one variable, so it gets an idle second one
    options: dict[str, Any] = {
        "bounds": [-SPAN, SPAN],
        "popsize": arena.settings.population or 4 + int(3 * math.log(dim)),
        # With these two, cma leaves NumPy's global generator alone.
        "randn": lambda *shape: rng.standard_normal(shape),
        "seed": math.nan,
        # With these two, it prints nothing, writes nothing and reads no file.
        "verbose": -9,
        "signals_filename": "",
    }

    def cost(z: Array) -> float:
        return arena.evaluate(centred(arena, z[: arena.dim]))

    while True:
        strategy = cma.CMAEvolutionStrategy(rng.uniform(-0.8 * SPAN, 0.8 * SPAN, dim), FIRST_STEP, dict(options))
        surrogate = cma.fitness_models.SurrogatePopulation(cost) if with_model else None
        while not strategy.stop():
            first, points = arena.spent, strategy.ask()
            strategy.tell(points, surrogate(points) if surrogate else [cost(z) for z in points])
            if surrogate:
                strategy.inject([surrogate.model.xopt])
            arena.end_generation(range(first, arena.spent))
        options["popsize"] = min(2 * options["popsize"], MAX_POPULATION)
