"""Take out flow that runs both ways at once for no gain: in lines, and in and out of stores.

Where energy is worth nothing, wasting it is as cheap as not making it, and a solver may do either.
In such steps, flows are lowered as far as every row of the LP allows. None that earns is lowered,
so the plan gets no dearer, and what is left does rid the system of a surplus.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from energy_cli.basics.tolerances import LP_NOISE, PLAN_NOISE
from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.model.build import Model
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR


def netted(model: Model, values: Floats) -> Floats:
    lp, data = model.program.lp, model.data
    wasteful = np.zeros((data.sizes[YEAR], data.sizes[STEP]), dtype=bool)
    opposed = np.zeros(len(values), dtype=bool)
    for one, other in _opposed(model):
        both = np.minimum(values[one], values[other]) > PLAN_NOISE
        wasteful |= both.any(axis=0)
        opposed[one[both]] = opposed[other[both]] = True
    if not wasteful.any():
        return values
    flows = [
        positions.transpose(..., YEAR, STEP).values[:, wasteful].ravel()
        for name, positions in model.program.columns.items()
        if model.ledger.roles[name] == "flow"
    ]
    free = np.concatenate(flows)
    free = free[(lp.cost[free] >= 0) & (values[free] > lp.lower[free] + LP_NOISE)]
    matrix = lp.matrix[:, free]
    rows = np.flatnonzero(np.diff(matrix.indptr))
    activity = lp.matrix[rows] @ values
    is_equation = lp.row_lower[rows] == lp.row_upper[rows]
    change = LP(
        matrix[rows],
        opposed[free] * 1.0,
        lp.lower[free] - values[free],
        np.zeros(len(free)),
        np.where(is_equation, 0, lp.row_lower[rows] - activity).clip(max=0),
        np.where(is_equation, 0, lp.row_upper[rows] - activity).clip(min=0),
    )
    values = values.copy()
    with suppress(highs.NoOptimum):  # The plan is as good without.
        values[free] += highs.solve(change).values
    return values


def _opposed(model: Model) -> Iterator[tuple[Indices, Indices]]:
    """Pairs of columns, by (subprocess, year, step), that undo each other."""
    data, columns = model.data, model.program.columns
    given = data.variables
    is_store = given["storage"] & (given["input"] == given["output"])
    for family, chosen in (("reverse_flow", given["two_way"]), ("intake", is_store)):
        if family in columns and "flow" in columns:
            names = data.indexes[SUBPROCESS][chosen.values]
            names = names.intersection(columns["flow"].indexes[SUBPROCESS])
            yield columns["flow"].loc[names].values, columns[family].loc[names].values
