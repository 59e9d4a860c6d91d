"""Where the path starts, and the sizes of its primal and dual numbers."""

from typing import NamedTuple

import numpy as np

from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.program import Floats

ROOM = 30
"""Times the units. Too small a start costs many short steps, and too large a few long ones."""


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
        demands = np.delete(abs(form.rhs), _slacks(form)[0])
        annual, size = form.columns.annual, abs(form.cost)
        # A series counts once, with its mean, just as an annual column does.
        yearly = size[annual] / form.steps
        costs = np.append(
            np.bincount(form.columns.series[~annual], size[~annual]) / form.steps, yearly
        )
        # Tiny running costs, which only break ties, must not hide what capacity makes of prices.
        lows = [np.quantile(own[own > 0], 0.25) for own in (costs, yearly) if own.any()]
        return cls(float(demands.max(initial=1)), float(max(lows, default=1)))


def barrier_weights(form: StandardForm) -> Floats:
    """An annual column stands against all steps at once, and is kept further from its bound."""
    return np.where(form.columns.annual, np.sqrt(form.steps), 1.0)


def first_point(form: StandardForm, units: Units) -> Point:
    """Centred. Dear columns start small, and the slack of a distant limit starts at that limit."""
    size, price = ROOM * units.primal, ROOM * units.dual
    weights = barrier_weights(form)
    x = size * price * weights / np.maximum(abs(form.cost), price * weights)
    x[form.cost < 0] = size
    _, columns, values = _slacks(form)
    x[columns] = np.maximum(x[columns], values)
    return Point(x, np.zeros(len(form.rhs)), np.maximum(size * price * weights / x, abs(form.cost)))


def _slacks(form: StandardForm) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The rows that a costless column of their own can meet, those columns, and their values."""
    matrix = form.matrix
    is_slack = (form.heights == 1) & (form.cost == 0)
    at = np.flatnonzero(is_slack[matrix.indices])
    rows = np.searchsorted(matrix.indptr, at, side="right") - 1
    values = form.rhs[rows] / matrix.data[at]
    return rows[values > 0], matrix.indices[at][values > 0], values[values > 0]
