from seahha.problems.problem import Problem, Variable

__all__ = ["Problem", "Variable"]
