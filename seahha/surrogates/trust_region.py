"""The lowest point of a quadratic inside a ball, with or without quadratic constraints."""

import numpy as np

from seahha.common import Array


def lowest_in_ball(gradient: Array, hessian: Array) -> Array:
    """Minimise g·s + s·H·s / 2 over |s| <= 1, by Newton's method on the multiplier."""
    from scipy.linalg.lapack import dsyev

    curvatures, axes, _ = dsyev(hessian)
    slopes = gradient @ axes
    size = float(np.abs(slopes).max() + np.abs(curvatures).max())
    if not 0 < size < np.inf:
        return np.zeros(len(gradient))
    slopes, curvatures = slopes / size, curvatures / size
    curvatures += max(0.0, 1e-14 - curvatures[0])
    for _ in range(20):
        step = slopes / curvatures
        length = float(step @ step) ** 0.5
        if length < 1.02:
            break
        curvatures += (length - 1) * length**2 / float(step @ (step / curvatures))
    return axes @ step / -max(1.0, length)


def lowest_feasible(values: Array, gradients: Array, hessians: Array, walls: Array, room: Array) -> Array:
    """Minimise the first quadratic over |s| <= 1, with the others <= 0 and walls @ s <= room.

    Where that cannot be done, the point comes as near to it as it can: a slack, paid for dearly, relaxes them all.
    """
    from scipy.optimize import minimize

    dim = gradients.shape[1]
    sizes = np.linalg.norm(gradients, axis=1) + np.linalg.norm(hessians, axis=(1, 2)) + 1e-100
    values, gradients, hessians = values / sizes, gradients / sizes[:, None], hessians / sizes[:, None, None]
    price = 100.0

    def quadratics(s: Array) -> Array:
        return values + (gradients + 0.5 * (hessians @ s)) @ s

    def objective(point: Array) -> tuple[float, Array]:
        s = point[:dim]
        bend = hessians[0] @ s
        return float((gradients[0] + 0.5 * bend) @ s + price * point[dim]), np.append(gradients[0] + bend, price)

    def slacks(point: Array) -> Array:
        s = point[:dim]
        return np.concatenate([point[dim] - quadratics(s)[1:], [1 - s @ s, point[dim]], room - walls @ s])

    count = len(values) - 1
    jacobian = np.zeros((count + 2 + len(walls), dim + 1))
    jacobian[:count, dim] = jacobian[count + 1, dim] = 1.0
    jacobian[count + 2 :, :dim] = -walls

    def slopes(point: Array) -> Array:
        s = point[:dim]
        jacobian[:count, :dim], jacobian[count, :dim] = -gradients[1:] - hessians[1:] @ s, -2 * s
        return jacobian

    start = np.append(np.zeros(dim), max(0.0, values[1:].max()))
    limits = {"type": "ineq", "fun": slacks, "jac": slopes}
    step = minimize(
        objective, start, jac=True, method="SLSQP", constraints=limits, options={"maxiter": 25, "ftol": 1e-10}
    ).x[:dim]
    return step / max(1.0, float(np.linalg.norm(step))) if np.isfinite(step).all() else np.zeros(dim)
