"""The adaptive method's heuristics, with the words that explain them."""

from seahha.search.adaptive import moves
from seahha.search.adaptive.trust_step import quadratic_step
from seahha.search.context import Heuristic

ADAPTIVE_HEURISTICS: dict[str, Heuristic] = {
    "follow-leaders": Heuristic(
        "exploration",
        "Follow a leader",
        "Drew moves from {base} towards leading members, and tried the one that {winner} liked best.",
        "X = X_i + F · (X_lead − X_i + X_r1 − X_r2)",
        moves.follow_leaders,
    ),
    "blend": Heuristic(
        "exploration",
        "Blend the leaders",
        "Scattered candidates round the middle of the better members, and tried the one that {winner} liked best.",
        "X = X_mean + N(0, C)",
        moves.blend,
    ),
    "shaped-nudge": Heuristic(
        "exploitation",
        "Shaped nudge",
        "Drew candidates on an ellipse round the best point, {base}, and tried the one that {winner} liked best.",
        "X = X_best + R · A · D",
        moves.shaped_nudge,
    ),
    "few-variables": Heuristic(
        "exploitation",
        "Nudge a few variables",
        "Changed just a few variables of the best point, {base}, in the way that {winner} liked best.",
        "X_j = X_best,j + σ · N(0, 1)",
        moves.few_variables,
    ),
    "quadratic-step": Heuristic(
        "surrogate",
        "Quadratic step",
        "Fitted a quadratic to the {rows} points round the best, {base}, and tried its best point within reach.",
        "X = argmin q(X) within the trust region",
        quadratic_step,
    ),
    "redraw-variable": Heuristic(
        "mutation",
        "Redraw one variable",
        "Gave one variable of the best point, {base}, a new value from anywhere in its range.",
        "X_j = X_lb,j + r · (X_ub,j − X_lb,j)",
        moves.redraw_variable,
    ),
    "restart": Heuristic(
        "mutation",
        "Restart",
        "The search had settled, so it is gathering a new population from anywhere in the box.",
        "X = X_lb + r · (X_ub − X_lb)",
        moves.restart,
    ),
}
