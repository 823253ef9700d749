"""pySOT's DYCORS, set up as its own examples do: a cubic RBF and 2(D + 1) initial points."""

import warnings

import numpy as np

from seahha.problems.problem import Problem


def dycors(problem: Problem, budget: int, seed: int) -> float:
    """The best value found."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from poap.controller import SerialController
        from pySOT.experimental_design import SymmetricLatinHypercube
        from pySOT.optimization_problems import OptimizationProblem
        from pySOT.strategy import DYCORSStrategy
        from pySOT.surrogate import CubicKernel, LinearTail, RBFInterpolant

        np.random.seed(seed)  # noqa: NPY002 - pySOT draws from the global generator
        dim, (low, high) = problem.dim, problem.bounds.T
        box = OptimizationProblem()
        box.dim, box.lb, box.ub, box.int_var, box.cont_var = dim, low, high, np.array([]), np.arange(dim)
        controller = SerialController(problem)
        controller.strategy = DYCORSStrategy(
            max_evals=budget,
            opt_prob=box,
            exp_design=SymmetricLatinHypercube(dim=dim, num_pts=2 * (dim + 1)),
            surrogate=RBFInterpolant(dim=dim, lb=low, ub=high, kernel=CubicKernel(), tail=LinearTail(dim)),
            asynchronous=True,
        )
        return float(controller.run().value)
