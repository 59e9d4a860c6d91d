"""Take out flow that runs both ways at once for no gain: in lines, and in and out of stores.

Where energy is worth nothing, wasting it is as cheap as not making it, and a solver may do either.
In such steps, flows are lowered as far as every row of the LP allows. None that earns is lowered,
so the plan gets no dearer, and what is left does rid the system of a surplus. A store that
charges while it spills takes its inflow instead.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from energy_cli.basics.tolerances import LP_NOISE, PLAN_NOISE
from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.model.build import Model
from energy_cli.model.formulation import Role
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR


def netted(model: Model, values: Floats) -> Floats:
    lp, data = model.program.lp, model.data
    wasteful = np.zeros((data.sizes[YEAR], data.sizes[STEP]), dtype=bool)
    opposed = np.zeros(len(values), dtype=bool)
    for against, *lowered in _opposed(model, values):
        both = np.minimum(values[lowered[0]], against) > PLAN_NOISE
        wasteful |= both.any(axis=0)
        for columns in lowered:
            opposed[columns[both]] = True
    if not wasteful.any():
        return values
    flows, inflows = (_columns_of(model, role, wasteful) for role in ("flow", "inflow"))
    flows = flows[(lp.cost[flows] >= 0) & (values[flows] > lp.lower[flows] + LP_NOISE)]
    free = np.append(flows, inflows)
    matrix = lp.matrix[:, free]
    rows = np.flatnonzero(np.diff(matrix.indptr))
    activity = lp.matrix[rows] @ values
    is_equation = lp.row_lower[rows] == lp.row_upper[rows]
    change = LP(
        matrix[rows],
        opposed[free] * 1.0,
        lp.lower[free] - values[free],
        np.append(np.zeros(len(flows)), (lp.upper - values)[inflows].clip(min=0)),
        np.where(is_equation, 0, lp.row_lower[rows] - activity).clip(max=0),
        np.where(is_equation, 0, lp.row_upper[rows] - activity).clip(min=0),
    )
    values = values.copy()
    with suppress(highs.NoOptimum):  # The plan is as good without.
        values[free] += highs.solve(change).values
    return values


def _columns_of(model: Model, role: Role, steps: np.ndarray) -> Indices:
    """In the steps that are marked by (year, step)."""
    families = (
        at for name, at in model.program.columns.items() if model.ledger.roles[name] == role
    )
    return np.concatenate([np.zeros(0, int), *(at.values[:, steps].ravel() for at in families)])


def _opposed(model: Model, values: Floats) -> Iterator[tuple[np.ndarray, ...]]:
    """An amount, and the columns whose flows it undoes or is, by (subprocess, year, step)."""
    data, columns = model.data, model.program.columns
    given = data.variables
    is_store = given["storage"] & (given["input"] == given["output"])
    for family, chosen in (("reverse_flow", given["two_way"]), ("intake", is_store)):
        if family in columns and "flow" in columns:
            names = data.indexes[SUBPROCESS][chosen.values]
            names = names.intersection(columns["flow"].indexes[SUBPROCESS])
            one, other = (columns[name].loc[names].values for name in ("flow", family))
            yield values[other], one, other
    if (inflow := columns.get("inflow")) is not None:
        spill = model.program.lp.upper[inflow.values] - values[inflow.values]
        yield spill, columns["intake"].loc[inflow.indexes[SUBPROCESS]].values
