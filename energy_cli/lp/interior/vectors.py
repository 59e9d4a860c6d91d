"""The arithmetic of the path on a piece of its long vectors, each in one pass over memory.

`change` is what a direction aims to add to each product x z, divided by x.
"""

import numpy as np

from energy_cli.lp.interior.compiled import kernel
from energy_cli.lp.program import Floats


@kernel
def measure(
    residual: Floats, cost: Floats, x: Floats, z: Floats
) -> tuple[float, float, float, float]:
    """Takes z off the dual `residual`. Sums the products, costs, gross costs and errors."""
    products = objective = gross = error = 0.0
    for j in range(len(x)):
        residual[j] -= z[j]
        products += x[j] * z[j]
        objective += cost[j] * x[j]
        gross += abs(cost[j]) * x[j]
        error += abs(residual[j]) * x[j]
    return products, objective, gross, error


@kernel
def begin(
    theta: Floats, change: Floats, x: Floats, z: Floats, weights: Floats, proximal: float
) -> None:
    """The weights of the linear system, and the aim of the predictor."""
    for j in range(len(x)):
        theta[j] = x[j] / (z[j] + proximal * weights[j] * x[j])
        change[j] = -z[j]


@kernel
def add(total: Floats, start: Floats, more: Floats, factor: float) -> None:
    for j in range(len(total)):
        total[j] = start[j] + factor * more[j]


@kernel
def advance(moved: Floats, x: Floats, dx: Floats, step: float, least_share: float) -> None:
    for j in range(len(x)):
        moved[j] = max(x[j] + step * dx[j], least_share * x[j])


@kernel
def blend(into: Floats, other: Floats, share: float) -> None:
    for j in range(len(into)):
        into[j] = share * into[j] + (1 - share) * other[j]


@kernel
def complete(dz: Floats, dx: Floats, change: Floats, x: Floats, z: Floats) -> tuple[float, float]:
    """Finds dz. Returns the lengths, up to 1, at which x and z reach a bound."""
    for j in range(len(x)):
        dz[j] = change[j] - z[j] * dx[j] / x[j]
    return length(x, dx), length(z, dz)


@kernel
def refine(dz: Floats, dx: Floats, more: Floats, x: Floats, z: Floats) -> tuple[float, float]:
    """The same after adding `more` to dx."""
    for j in range(len(x)):
        dx[j] += more[j]
        dz[j] -= z[j] * more[j] / x[j]
    return length(x, dx), length(z, dz)


@kernel
def length(x: Floats, dx: Floats) -> float:
    longest = 1.0
    for j in range(len(x)):
        if x[j] + longest * dx[j] < 0:
            longest = -x[j] / dx[j]
    return longest


@kernel
def lengths(x: Floats, new: Floats, old: Floats, shares: Floats) -> Floats:
    """The same for each of some blends of two directions."""
    longest = np.ones(len(shares))
    for j in range(len(x)):
        if x[j] + min(new[j], old[j]) < 0:
            for k in range(len(shares)):
                dx = shares[k] * new[j] + (1 - shares[k]) * old[j]
                if x[j] + longest[k] * dx < 0:
                    longest[k] = -x[j] / dx
    return longest


@kernel
def reached(x: Floats, z: Floats, dx: Floats, dz: Floats, primal: float, dual: float) -> float:
    total = 0.0
    for j in range(len(x)):
        total += (x[j] + primal * dx[j]) * (z[j] + dual * dz[j])
    return total


@kernel
def correct(
    change: Floats, weights: Floats, x: Floats, z: Floats, dx: Floats, dz: Floats, goal: float
) -> None:
    for j in range(len(x)):
        change[j] = (goal * weights[j] - dx[j] * dz[j]) / x[j] - z[j]


@kernel
def centre(
    change: Floats,
    weights: Floats,
    x: Floats,
    z: Floats,
    dx: Floats,
    dz: Floats,
    primal: float,
    dual: float,
    least: float,
    most: float,
) -> None:
    """Mends the products that steps of these lengths would leave far from their goal."""
    for j in range(len(x)):
        product = (x[j] + primal * dx[j]) * (z[j] + dual * dz[j])
        low, high = least * weights[j], most * weights[j]
        mended = max(min(max(product, low), high) - product, -high)
        change[j] = dz[j] + (z[j] * dx[j] + mended) / x[j]
