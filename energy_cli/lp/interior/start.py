"""Where the path starts, and the sizes of its primal and dual numbers."""

from typing import NamedTuple

import numpy as np

from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.program import Floats
import os

O = lambda k, d: float(os.environ.get(k, d))

ROOM = O("ROOM", 30)
"""A start too small costs many short steps, and one too large only a few long ones."""


class Point(NamedTuple):
    """Values, duals, and reduced costs."""

    x: Floats
    y: Floats
    z: Floats


class Units(NamedTuple):
    """The largest value that a row demands, and a low cost of one column in one step."""

    primal: float
    dual: float

    @classmethod
    def of(cls, form: StandardForm) -> "Units":
        rows, _, _ = _slacks(form)
        demands = np.delete(abs(form.rhs), rows)
        costs = abs(form.cost) / np.where(form.columns.annual, form.steps, 1)
        costs = costs[costs > 0]
        # Series count once, however many steps they have.
        series = form.columns.series[form.cost != 0]
        means = (
            np.bincount(series + 1, costs)[1:] / np.maximum(np.bincount(series + 1)[1:], 1)
            if len(costs)
            else costs
        )
        costs = np.append(means[means > 0], costs[series < 0])
        return cls(
            max(demands.max(initial=0), 1.0), float(np.quantile(costs, 0.25)) if len(costs) else 1.0
        )


def barrier_weights(form: StandardForm) -> Floats:
    """An annual column stands against all steps at once, and is kept further from its bound."""
    return np.where(form.columns.annual, form.steps ** O("W", 0.5), 1.0)


def first_point(form: StandardForm, units: Units) -> Point:
    """Centred. Dear columns start small, and the slack of a distant limit starts at that limit."""
    size, price = ROOM * units.primal, O("ZROOM", 30) * units.dual
    weights = barrier_weights(form)
    x = size * price * weights / np.maximum(abs(form.cost), price * weights)
    x[form.cost < 0] = size
    _, columns, values = _slacks(form)
    x[columns] = np.maximum(x[columns], values)
    return Point(x, np.zeros(len(form.rhs)), np.maximum(size * price * weights / x, abs(form.cost)))


def _slacks(form: StandardForm) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Rows that one free column, found in no other row, can meet alone; it; and its value then."""
    matrix = form.matrix
    is_slack = (np.bincount(matrix.indices, minlength=len(form.cost)) == 1) & (form.cost == 0)
    at = np.flatnonzero(is_slack[matrix.indices])
    rows = np.searchsorted(matrix.indptr, at, side="right") - 1
    values = form.rhs[rows] / matrix.data[at]
    return rows[values > 0], matrix.indices[at][values > 0], values[values > 0]
