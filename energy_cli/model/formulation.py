"""The LP in the making, and what it records about itself for those who read its solution."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.csr import Grid
from scipy import sparse

from energy_cli.model.inputs import Inputs
from energy_cli.model.scale import Scale
from energy_cli.model.sums import Factor, Positions, Sum, Term
from energy_cli.scenario.parameters import CHARGE, DECLARED, STEP, SUBPROCESS, YEAR

LEAST, EITHER, MOST = 1, 0, -1
"""The sign of the dual, or reduced cost, at which an input is what holds the plan back."""
BAN = 3
"""A maximum of 0 is more deliberate than any other, and this many times dearer to relax."""
BILL = "bill"
"""The months or years of a peak charge, by their position."""
YEARLY, STEPWISE = (SUBPROCESS, YEAR), (SUBPROCESS, YEAR, STEP)

Role = Literal[
    "flow", "inflow", "mean flow", "content", "state", "machines", "stock", "count", "peak", "slack"
]
"""A flow is a power in one step. A content is what a store holds, and a stock is built or stands.
A state is capacity that is on, started or held ready in one step. A count is a whole number, and
so are the machines that are on in one step. A peak is the highest flow of a bill. Once the LP is
solved, only flows may be lowered, and inflows changed."""
_BY_STEP: tuple[Role, ...] = ("flow", "inflow", "content", "state", "machines")


@dataclass(frozen=True)
class Limit:
    """A parameter that bounds a yearly quantity. One of the LP's units of it is `unit`, coherent.

    Its rows are the family `name`, and for members of the family `column` it is a bound instead.
    `opposite` is the limit on the other side. In an elastic LP one with a `penalty` is always a
    row, and gives way by the columns `slack_<name>`, at that price for each of the LP's units.
    """

    name: str
    sign: int
    unit: float
    penalty: float | None = None
    column: str | None = None
    opposite: str | None = None
    by_step: bool = False
    """Whether the year's limit holds in each of its steps."""


@dataclass
class Ledger:
    """`rows` and `columns` give the parameters behind each family, with the sign that tells."""

    rows: dict[str, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    columns: dict[str, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    limits: dict[str, Limit] = field(default_factory=dict)
    roles: dict[str, Role] = field(default_factory=dict)


class Formulation:
    """Power is in units of `scale.power`, a store's content in hours of that.

    Each variable exists for just the subprocesses that need it, and is 0 for all others.
    An `elastic` LP has no costs but those of relaxing limits, and so always has an optimum.
    """

    Pout: Sum
    Pin: Sum
    mean_output: Sum
    """Eouttot, in units of `energy_unit`."""
    produced: Sum
    consumed: Sum
    """These two are by commodity, with the outside world last."""
    Cap_on: Sum
    stop: Sum
    """These two are of what is switched on and off."""
    size: Sum
    """Of each store."""

    def __init__(self, inputs: Inputs, scale: Scale, elastic: bool = False) -> None:
        self.inputs, self.scale, self.elastic = inputs, scale, elastic
        self.model = linopy.Model(sparse=True)
        self.ledger = Ledger()
        self.energy_unit = inputs.timeline.year_hours * scale.power
        """A year's energy at one unit of mean power."""
        self.costs: list[Sum] = []
        """Together they are TOTEX, in units of `scale.money`."""
        self.objective = [] if elastic else self.costs
        self._variables: dict[str, Sum] = {}
        self._column_count, self._sizes = 0, dict(inputs.data.sizes)

    def __getitem__(self, variable: str) -> Sum:
        return self._variables.get(variable, Sum())

    def add_variable(
        self, name: str, role: Role, of: xr.Variable, upper: Factor = np.inf, **inputs: int
    ) -> Sum:
        """By year, and by step if its role is. `inputs` are those behind `upper`."""
        if not of.values.any():
            return Sum()
        self.ledger.columns[name].update(inputs)
        dims = STEPWISE if role in _BY_STEP else YEARLY
        return self._add_columns(name, role, dims, np.flatnonzero(of.values), upper)

    def add_peaks(self, upper: xr.Variable) -> Sum:
        """By charge, year and bill."""
        self._sizes[BILL], members = upper.sizes[BILL], np.arange(upper.sizes[CHARGE])
        return self._add_columns("peak", "peak", (CHARGE, YEAR, BILL), members, upper, CHARGE)

    def add_rows(
        self,
        name: str,
        dims: tuple[str, ...],
        where: xr.Variable,
        left: Sum,
        sign: Literal["<=", "=", ">="],
        right: Factor = 0.0,
        **inputs: int,
    ) -> None:
        """The family has the members for which `where` holds in any year or step."""
        if not where.values.any():
            return
        members = self._members(dims, where)
        indexes = self._indexes(dims, members)
        is_row = self._spread(where, dims, members)
        numbers = np.where(is_row, is_row.cumsum(dtype=np.int32).reshape(is_row.shape) - 1, -1)
        matrix = self._matrix([left], xr.Variable(dims, numbers), members)
        sides = self._spread(right, dims, members)[is_row].astype(float)
        grid, places = Grid.from_coords(indexes), np.flatnonzero(is_row)
        rows = linopy.CSRConstraint(matrix, places, sides, sign, grid, self.model)
        self.model.add_constraints(rows, name=name)
        self.ledger.rows[name].update(inputs)

    def add_cost(self, quantity: Sum, price: xr.Variable) -> None:
        """`price` is what the quantity adds to TOTEX for each coherent unit of power."""
        if price.values.any():
            self.costs.append(quantity * (price * (self.scale.power / self.scale.money)))

    def add_limits(
        self,
        limited: Sum | str,
        unit: float,
        least: str | None = None,
        most: str | None = None,
        *,
        penalties: tuple[float | None, float | None] = (None, None),
        column: str | None = None,
        by_step: bool = False,
    ) -> None:
        """Hold a yearly quantity or variable between two parameters. See `Limit` for the rest."""
        if isinstance(limited, str):
            column = limited
            limited = self[column]
        column = column if column in self._variables else None
        for name, sign, penalty, opposite in zip(
            (least, most), (LEAST, MOST), penalties, (most, least), strict=True
        ):
            if name:
                self.ledger.limits[name] = limit = Limit(
                    name, sign, unit, penalty, column, opposite, by_step
                )
                self._add_limit(limited, limit)

    def narrow(self, name: str, lower: xr.Variable | None, upper: xr.Variable | None) -> None:
        """Move a yearly variable's bounds inwards, but never across each other."""
        variable, members = self.model.variables[name], self[name].terms[0].members
        low, high = variable.lower.values, variable.upper.values
        if upper is not None:
            high = np.clip(self._spread(upper, YEARLY, members), low, high)
        if lower is not None:
            low = np.clip(self._spread(lower, YEARLY, members), low, high)
        if (low != variable.lower.values).any() or (high != variable.upper.values).any():
            variable.update(
                lower=variable.lower.copy(data=low), upper=variable.upper.copy(data=high)
            )

    def finished(self) -> linopy.Model:
        costs = self._matrix(self.objective, xr.Variable((), 0), None).toarray()[0]
        columns = np.union1d(np.flatnonzero(costs), [0])  # linopy takes no empty objective.
        arrays = {"coeffs": ("_term", costs[columns]), "vars": ("_term", columns)}
        self.model.add_objective(linopy.LinearExpression(xr.Dataset(arrays), self.model))
        return self.model

    def _add_limit(self, limited: Sum, limit: Limit) -> None:
        values, is_relaxed = self.inputs[limit.name] / limit.unit, self.elastic and limit.penalty
        applies = (abs(values.values) < np.inf) & (values.values != DECLARED[limit.name].default)
        if limit.column and not is_relaxed:
            applies[self._bound(limit.column, limit, values)] = False
        if SUBPROCESS in values.dims:
            present = [member for term in limited.terms for member in term.members]
            applies[~np.isin(np.arange(len(applies)), present)] = False
        where, dims = values.copy(data=applies), DECLARED[limit.name].dims
        if is_relaxed and applies.any():
            limited += self._slack(limit, values, where, limited.by) * float(limit.sign)
        sign: Literal["<=", ">="] = ">=" if limit.sign == LEAST else "<="
        dims += (STEP,) * limit.by_step
        self.add_rows(limit.name, dims, where, limited, sign, values, **{limit.name: EITHER})

    def _bound(self, column: str, limit: Limit, values: xr.Variable) -> Positions:
        """The subprocesses for which that is enough. Bounds may not cross, so a row must then."""
        self.narrow(column, *((values, None) if limit.sign == LEAST else (None, values)))
        self.ledger.columns[column][limit.name] = limit.sign
        variable, members = self.model.variables[column], self[column].terms[0].members
        bound = (variable.lower if limit.sign == LEAST else variable.upper).values
        return members[(limit.sign * bound >= limit.sign * values.values[members]).all(axis=1)]

    def _slack(self, limit: Limit, values: xr.Variable, where: xr.Variable, by: str) -> Sum:
        dims = DECLARED[limit.name].dims
        members = self._members(dims, where)
        upper = where.copy(data=np.where(where.values, np.inf, 0.0))
        slack = self._add_columns(f"slack_{limit.name}", "slack", dims, members, upper, by)
        price = np.full(values.shape, (limit.penalty or 0) * penalty_unit(self.inputs.data))
        if members is not None:
            # Between equally good limits, an interior solution would relax each a little.
            price[members] *= np.linspace(1, 1.1, len(members))[:, None]
            price *= np.where(values.values, 1, BAN)
        self.objective.append(slack * values.copy(data=price))
        return slack

    def _add_columns(
        self,
        name: str,
        role: Role,
        dims: tuple[str, ...],
        members: Positions | None,
        upper: Factor,
        by: str = SUBPROCESS,
    ) -> Sum:
        indexes = self._indexes(dims, members)
        if isinstance(upper, xr.Variable):
            upper = xr.DataArray(self._spread(upper, dims, members), indexes)  # type: ignore[assignment]
        is_whole = role in ("count", "machines")
        added = self.model.add_variables(0.0, upper, indexes, name, integer=is_whole)
        columns = xr.Variable(dims, added.labels.values)
        self._column_count += columns.size
        if members is None:
            members, columns = np.zeros(1, np.intp), columns.set_dims([by, *dims])
        self.ledger.roles[name] = role
        return self._variables.setdefault(
            name, Sum((Term(members, columns, xr.Variable((), 1.0)),), by)
        )

    def _members(self, dims: tuple[str, ...], where: xr.Variable) -> Positions | None:
        if not dims or dims[0] in (YEAR, STEP):
            return None
        return np.flatnonzero(where.any([dim for dim in where.dims if dim != dims[0]]).values)

    def _indexes(self, dims: tuple[str, ...], members: Positions | None) -> list[pd.Index]:
        """Steps and bills go by their position."""
        data = self.inputs.data
        indexes = [
            pd.RangeIndex(self._sizes[d], name=d) if d in (STEP, BILL) else data.indexes[d]
            for d in dims
        ]
        return indexes if members is None else [indexes[0][members], *indexes[1:]]

    def _spread(
        self, array: Factor, dims: tuple[str, ...], members: Positions | None
    ) -> np.ndarray:
        """Over a family's whole shape."""
        array = array if isinstance(array, xr.Variable) else xr.Variable((), array)
        whole = array.set_dims({dim: self._sizes[dim] for dim in dims}).values
        return whole if members is None else whole[members]

    def _matrix(
        self, sums: list[Sum], rows: xr.Variable, members: Positions | None
    ) -> sparse.csr_array:
        none = np.zeros(0, np.int32)
        entries = [(none, none, none * 1.0), *(e for s in sums for e in s.entries(rows, members))]
        row, column, value = (np.concatenate(part) for part in zip(*entries, strict=True))
        shape = int(rows.values.max()) + 1, self._column_count
        return sparse.csr_array((value, (row, column)), shape)


def penalty_unit(data: xr.Dataset) -> float:
    """So that penalties stay well above the solver's tolerance when spread over all steps."""
    return float(max(data.sizes[STEP], 1000))
