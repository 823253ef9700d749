"""Our methods behind `scipy.optimize.minimize`."""

import inspect
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from seahha.common import Array, SeahhaError
from seahha.methods.driver import OnStep
from seahha.methods.evaluator import WithArguments
from seahha.methods.front import minimize
from seahha.search.optimizer import SEARCHES
from seahha.search.record import Step

_UNUSED = ("jac", "hess", "hessp", "tol")


def scipy_method(
    fun: Callable[..., Any],
    x0: Array,
    args: tuple[Any, ...] = (),
    *,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> Any:
    """Pass this as `method` to `scipy.optimize.minimize`. Its `options` are those of `seahha.minimize`.

    The OptimizeResult also holds the whole record, as `run`.
    """
    from scipy.optimize import Bounds, OptimizeResult

    for name in _UNUSED:
        if options.pop(name, None) is not None:
            warnings.warn(f"seahha does not use {name}.", RuntimeWarning, stacklevel=3)
    if "maxfev" in options:
        if "budget" in options:
            raise SeahhaError("maxfev and budget mean the same, so give one.")
        options["budget"] = options.pop("maxfev")
    if isinstance(bounds, Bounds) and bounds.lb.size == 1:
        bounds = Bounds(np.broadcast_to(bounds.lb, len(x0)), np.broadcast_to(bounds.ub, len(x0)))
    if options.get("method", "sea-hha") in SEARCHES:
        options["x0"] = x0

    on_step = None if callback is None else _with_best(callback, -1.0 if options.get("maximize") else 1.0)
    run = minimize(WithArguments(fun, args), bounds, constraints=constraints, callback=on_step, **options)
    return OptimizeResult(
        x=run.x,
        fun=run.fun,
        nfev=run.nfev,
        nit=run.steps[-1].generation,
        success=run.success,
        status=0 if run.success else 1,
        message=run.message,
        maxcv=float(np.max([0.0, *run.best.g])) if run.best else np.nan,
        run=run,
    )


def _with_best(callback: Callable[..., Any], sign: float) -> OnStep:
    """SciPy's callbacks see the best point so far, in one of two forms, and stop a run with StopIteration."""
    from scipy.optimize import OptimizeResult

    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # some built-in functions have no signature
        wants_result = False
    best: Step | None = None

    def on_step(step: Step) -> bool:
        nonlocal best
        if best is None or step.rank(sign) < best.rank(sign):
            best = step
        try:
            if wants_result:
                callback(intermediate_result=OptimizeResult(x=np.array(best.x), fun=best.f))
            else:
                callback(np.array(best.x))
        except StopIteration:
            return True
        return False

    return on_step
