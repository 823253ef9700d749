import pytest

import seahha


@pytest.fixture(scope="package")
def run():
    problem = seahha.get_problem("himmelblau")
    return seahha.minimize(problem, budget=110, population=20, k=12, radius="30%", seed=3)
