"""The LP in the making, and what it records about itself for those who read its solution."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

import linopy
import numpy as np
import xarray as xr
from linopy import LinearExpression, Variable
from linopy.constraints import ConstraintBase

from energy_cli.model.scale import Scale
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import DECLARED, STEP, SUBPROCESS, YEAR

LEAST, EITHER, MOST = 1, 0, -1
"""The sign of the dual, or reduced cost, at which an input is what holds the plan back."""
BAN = 3
"""A maximum of 0 is more deliberate than any other, and this many times dearer to relax."""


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


@dataclass
class Ledger:
    """`rows` and `columns` give the parameters behind each family, with the sign that tells."""

    rows: dict[str, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    columns: dict[str, dict[str, int]] = field(default_factory=lambda: defaultdict(dict))
    limits: dict[str, Limit] = field(default_factory=dict)


class Formulation:
    """Power is in units of `scale.power`, a store's content in hours of that.

    Each variable is indexed by just the subprocesses that need it, and is absent if none does.
    An `elastic` LP has no costs but those of relaxing limits, and so always has an optimum.
    """

    Pout: LinearExpression
    Pin: LinearExpression
    produced: LinearExpression
    consumed: LinearExpression
    """These two are by commodity, with the outside world last."""

    def __init__(self, data: xr.Dataset, scale: Scale, elastic: bool = False) -> None:
        self.data, self.scale, self.elastic = data, scale, elastic
        self.model = linopy.Model(sparse=True)
        self.ledger = Ledger()
        self.hours = derived.hours(data)
        self.energy_unit = self.hours * scale.power
        """A year's energy at one unit of mean power."""
        self._costs: list[LinearExpression] = []
        self._penalties: list[LinearExpression] = []

    @cached_property
    def mean_output(self) -> LinearExpression:
        """Eouttot, in units of `energy_unit`."""
        return self.Pout @ xr.full_like(self.data[STEP], 1 / self.data.sizes[STEP], dtype=float)

    @property
    def totex(self) -> LinearExpression:
        """In units of `scale.money`."""
        return sum(self._costs[1:], self._costs[0])

    @property
    def objective(self) -> LinearExpression:
        return sum(self._penalties[1:], self._penalties[0]) if self._penalties else self.totex

    def those(self, chosen: xr.DataArray) -> xr.Dataset | None:
        """The inputs of the chosen subprocesses, if there are any."""
        return self.data.isel({SUBPROCESS: chosen.values}) if chosen.values.any() else None

    def variable(self, name: str, of: xr.Dataset) -> Variable:
        return self.model.variables[name].sel({SUBPROCESS: of[SUBPROCESS]})

    def output(self, of: xr.Dataset) -> LinearExpression:
        return self.Pout.sel({SUBPROCESS: of[SUBPROCESS]})

    def add_variable(
        self,
        name: str,
        of: xr.Dataset,
        *more_dims: str,
        upper: xr.DataArray | float = np.inf,
        integer: bool = False,
        **inputs: int,
    ) -> Variable:
        """By subprocess and year, and not negative. `inputs` are those behind `upper`."""
        coords = [of.indexes[dim] for dim in (SUBPROCESS, YEAR, *more_dims)]
        self.ledger.columns[name].update(inputs)
        return self.model.add_variables(0.0, upper, coords=coords, name=name, integer=integer)

    def add_rows(
        self, name: str, rows: ConstraintBase, where: xr.DataArray | None = None, **inputs: int
    ) -> None:
        self.model.add_constraints(rows, name=name, mask=where)
        self.ledger.rows[name].update(inputs)

    def add_cost(self, quantity: LinearExpression | Variable, price: xr.DataArray) -> None:
        """`price` is what the quantity adds to TOTEX for each coherent unit of power."""
        if price.values.any() or not self._costs:
            self._costs.append((quantity * (price * self.scale.power / self.scale.money)).sum())

    def add_limits(
        self,
        limited: LinearExpression | Variable,
        unit: float,
        least: str | None = None,
        most: str | None = None,
        *,
        penalties: tuple[float | None, float | None] = (None, None),
        column: str | None = None,
    ) -> None:
        """Hold a yearly quantity between two parameters. See `Limit` for the other arguments."""
        if isinstance(limited, Variable):
            column = limited.name
        column = column if column and column in self.model.variables else None
        for name, sign, penalty, opposite in zip(
            (least, most), (LEAST, MOST), penalties, (most, least), strict=True
        ):
            if name:
                self.ledger.limits[name] = Limit(name, sign, unit, penalty, column, opposite)
                self._add_limit(limited, self.ledger.limits[name])

    def _add_limit(self, limited: LinearExpression | Variable, limit: Limit) -> None:
        values, is_relaxed = self.data[limit.name] / limit.unit, self.elastic and limit.penalty
        applies = (abs(values) < np.inf) & (values != DECLARED[limit.name].default)
        if limit.column and not is_relaxed:
            applies = applies & ~applies[SUBPROCESS].isin(self._bound(limit.column, limit, values))
        if SUBPROCESS in applies.dims:
            applies = applies & applies[SUBPROCESS].isin(limited.indexes[SUBPROCESS])
        if not applies.values.any():
            return
        side = 1 * limited
        if member := next((dim for dim in applies.dims if dim != YEAR), None):
            chosen = {member: applies[member].values[applies.any(YEAR).values]}
            values, applies, side = values.sel(chosen), applies.sel(chosen), side.sel(chosen)
        if is_relaxed:
            side = side + limit.sign * self._slack(limit, values, applies)
        right = values.where(applies, 0)
        rows = side >= right if limit.sign == LEAST else side <= right
        self.add_rows(limit.name, rows, applies if applies.dims else None, **{limit.name: EITHER})

    def _bound(self, column: str, limit: Limit, values: xr.DataArray) -> np.ndarray:
        """The subprocesses for which that is enough. Bounds may not cross, so a row must then."""
        variable = self.model.variables[column]
        wanted = values.sel({SUBPROCESS: variable.indexes[SUBPROCESS]})
        possible = wanted.clip(variable.lower.values, variable.upper.values)
        variable.update(**{"lower" if limit.sign == LEAST else "upper": possible})
        self.ledger.columns[column][limit.name] = limit.sign
        holds = possible >= wanted if limit.sign == LEAST else possible <= wanted
        return wanted[SUBPROCESS].values[holds.all(YEAR).values]

    def _slack(self, limit: Limit, values: xr.DataArray, applies: xr.DataArray) -> Variable:
        coords = [values.indexes[dim] for dim in values.dims]
        upper = xr.where(applies, np.inf, 0.0)
        slack = self.model.add_variables(0, upper, coords=coords, name=f"slack_{limit.name}")
        price = xr.full_like(values, (limit.penalty or 0) * penalty_unit(self.data))
        if values.ndim > 1:
            # Between equally good limits, an interior solution would relax each a little.
            price = price * np.linspace(1, 1.1, len(values))[:, None] * xr.where(values, 1, BAN)
        self._penalties.append((slack * price).sum())
        return slack


def penalty_unit(data: xr.Dataset) -> float:
    """So that penalties stay well above the solver's tolerance when spread over all steps."""
    return float(max(data.sizes[STEP], 1000))
