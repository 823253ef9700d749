"""The heuristics' names in the record."""

CLOUD = "cloud"
NUDGE = "shaped-nudge"
FEW_VARIABLES = "few-variables"
QUADRATIC = "quadratic-step"
REDRAW = "redraw-variable"

LOCAL = (NUDGE, QUADRATIC)  # the two that share the trust region
