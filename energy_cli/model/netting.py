"""Take out flow that runs both ways at once for no gain: in lines, stores, rings and meters.

Where energy is worth nothing, wasting it is as cheap as not making it, and a solver may do either.
In such steps, flows are lowered as far as every row of the LP allows. The plan gets no dearer,
and what is left does rid the system of a surplus. A store that
charges while it spills takes its inflow instead.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import xarray as xr
from scipy import sparse

from energy_cli.basics.cycles import can_circle, circling
from energy_cli.basics.tolerances import INPUT_NOISE, LP_NOISE, PLAN_NOISE
from energy_cli.lp import highs
from energy_cli.lp.program import LP, Floats, Indices
from energy_cli.model.build import Model
from energy_cli.model.formulation import Role
from energy_cli.scenario import derived
from energy_cli.scenario.flows import commodity_positions
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.trading import meters

Opposed = Iterator[tuple[np.ndarray, np.ndarray]]
"""Columns by (subprocess, year, step), and where their flows undo others."""


def netted(model: Model, values: Floats) -> Floats:
    lp, data, values = model.program.lp, model.data, _with_one_way_on_lines(model, values)
    wasteful = np.zeros((data.sizes[YEAR], data.sizes[STEP]), dtype=bool)
    opposed = np.zeros(len(values), dtype=bool)
    for find in (_both_ways, _in_rings, _traded_for_nothing):
        for columns, where in find(model, values):
            wasteful |= where.any(axis=0)
            opposed[columns[where]] = True
    if not wasteful.any():
        return values
    flows, inflows = (_columns_of(model, role, wasteful) for role in ("flow", "inflow"))
    may_fall = (lp.cost[flows] >= 0) | opposed[flows]
    flows = flows[may_fall & (values[flows] > lp.lower[flows] + LP_NOISE)]
    free = np.append(flows, inflows)
    matrix = lp.matrix[:, free]
    rows = np.flatnonzero(np.diff(matrix.indptr))
    matrix, activity = matrix[rows], lp.matrix[rows] @ values
    is_equation = lp.row_lower[rows] == lp.row_upper[rows]
    lower = np.where(is_equation, 0, lp.row_lower[rows] - activity).clip(max=0)
    upper = np.where(is_equation, 0, lp.row_upper[rows] - activity).clip(min=0)
    if (lp.cost[free] < 0).any():
        matrix = sparse.csr_array(sparse.vstack([matrix, sparse.csr_array(lp.cost[None, free])]))
        lower, upper = np.append(lower, -np.inf), np.append(upper, 0)
    room = np.append(np.zeros(len(flows)), (lp.upper - values)[inflows].clip(min=0))
    change = LP(matrix, opposed[free] * 1.0, lp.lower[free] - values[free], room, lower, upper)
    values = values.copy()
    with suppress(highs.NoOptimum):  # The plan is as good without.
        values[free] += highs.solve(change).values
    return values


def _with_one_way_on_lines(model: Model, values: Floats) -> Floats:
    """Where both ways together count only towards maxima, as without losses, this takes no LP."""
    lp, columns = model.program.lp, model.program.columns
    if (back := columns.get("reverse_flow")) is None:
        return values
    one, other = columns["flow"].loc[back.indexes[SUBPROCESS]].values.ravel(), back.values.ravel()
    both = np.minimum(values[one] - lp.lower[one], values[other] - lp.lower[other])
    runs = np.flatnonzero((both > 0) & (lp.cost[one] + lp.cost[other] >= 0))
    together = sparse.coo_array(lp.matrix[:, one[runs]] + lp.matrix[:, other[runs]])
    in_the_way = np.where(together.data > 0, lp.row_lower[together.row], lp.row_upper[together.row])
    runs = np.delete(runs, together.col[np.isfinite(in_the_way) & (together.data != 0)])
    values = values.copy()
    for at in (one[runs], other[runs]):
        values[at] -= both[runs]
    return values


def _columns_of(model: Model, role: Role, steps: np.ndarray) -> Indices:
    """In the steps that are marked by (year, step)."""
    families = (
        at for name, at in model.program.columns.items() if model.ledger.roles[name] == role
    )
    return np.concatenate([np.zeros(0, int), *(at.values[:, steps].ravel() for at in families)])


def _both_ways(model: Model, values: Floats) -> Opposed:
    data, columns, cost = model.data, model.program.columns, model.program.lp.cost
    given = data.variables
    is_store = given["storage"] & (given["input"] == given["output"])
    for family, chosen in (("reverse_flow", given["two_way"]), ("intake", is_store)):
        if family in columns and "flow" in columns:
            names = data.indexes[SUBPROCESS][chosen.values]
            names = names.intersection(columns["flow"].indexes[SUBPROCESS])
            one, other = (columns[name].loc[names].values for name in ("flow", family))
            both = (np.minimum(values[one], values[other]) > PLAN_NOISE) & (cost[one] >= 0)
            yield from ((one, both), (other, both))
    if (inflow := columns.get("inflow")) is not None:
        spill = model.program.lp.upper[inflow.values] - values[inflow.values]
        intake = columns["intake"].loc[inflow.indexes[SUBPROCESS]].values
        yield intake, np.minimum(spill, values[intake]) > PLAN_NOISE


def _in_rings(model: Model, values: Floats) -> Opposed:
    """Of several subprocesses. Only those that run for nothing can do so for no gain."""
    data, cost = model.data, model.program.lp.cost
    inputs, outputs = (commodity_positions(data, data[end].values) for end in ("input", "output"))
    inside = (np.maximum(inputs, outputs) < data.sizes[COMMODITY]) & (inputs != outputs)
    arrows = []
    for family, ends in (("flow", (inputs, outputs)), ("reverse_flow", (outputs, inputs))):
        if (columns := model.program.columns.get(family)) is not None:
            owners = data.indexes[SUBPROCESS].get_indexer(columns.indexes[SUBPROCESS])
            for s, at in zip(owners, columns.values, strict=True):
                if inside[s] and not cost[at].any():
                    arrows.append((ends[0][s], ends[1][s], at))
    if arrows:
        sources, targets = (np.array([arrow[end] for arrow in arrows]) for end in (0, 1))
        if (kept := can_circle(sources, targets)).any():
            at = np.array([arrows[k][2] for k in np.flatnonzero(kept)])
            runs = (values[at] > PLAN_NOISE).reshape(len(at), -1)
            yield at, circling(sources[kept], targets[kept], runs).reshape(at.shape)


def _paid_for_undoing(data: xr.Dataset) -> Iterator[tuple[int, int]]:
    """Pairs that join the same two ends in opposite directions, and of which the second is paid."""
    between = defaultdict(list)
    for s, ends in enumerate(zip(data["input"].values, data["output"].values, strict=True)):
        between[ends].append(s)
    is_paid = derived.anywhere(derived.energy_price(data).values < 0) & ~data["storage"].values
    for (source, target), members in between.items():
        back = [
            s for s in between.get((target, source), ()) if not data.variables["storage"].values[s]
        ]
        yield from ((first, paid) for paid in members if is_paid[paid] for first in back)


def _traded_for_nothing(model: Model, values: Floats) -> Opposed:
    data, flows, cost = model.data, model.program.columns.get("flow"), model.program.lp.cost
    for pair in {*meters(data), *_paid_for_undoing(data)}:
        names = data.indexes[SUBPROCESS][list(pair)]
        if flows is not None and names.isin(flows.indexes[SUBPROCESS]).all():
            bought, sold = at = flows.loc[names].values
            loss = cost[bought] + cost[sold] * derived.grid(data, derived.efficiency(data))[pair[1]]
            both = (values[at].min(axis=0) > PLAN_NOISE) & (loss >= -INPUT_NOISE * abs(cost[sold]))
            yield at, np.array([both, both])
