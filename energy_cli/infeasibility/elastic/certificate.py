"""What a solution of the elastic LP shows.

Its slacks are the mends. Its duals prove that the real model has no plan: the limits with a dual
cannot all hold. Rows with a dual that share no variable belong to separate conflicts.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from energy_cli.basics.tolerances import FAINT_DUAL, FAINT_SLACK, LP_NOISE, PLAN_NOISE
from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.messages import ON_CO2
from energy_cli.lp.program import Floats, Indices, Solution
from energy_cli.model.build import Model
from energy_cli.model.formulation import penalty_unit
from energy_cli.scenario.parameters import COMMODITY, DECLARED, STEP, YEAR
from energy_cli.scenario.reserve import needs_reserve, reserved_commodity

_BESIDE_CO2 = 20
"""Times the penalty on CO2: the duals that it causes stay below that."""


@dataclass
class Certificate:
    """`needed` are the values that the relaxed limits took, in the workbook's units.

    `prices` are the duals of the balances, by commodity, year and step, for coherent power.
    """

    needed: dict[Entry, float] = field(default_factory=dict)
    penalty: float = 0.0
    weights: dict[Entry, float] = field(default_factory=lambda: defaultdict(float))
    prices: dict[tuple[str, int], Floats] = field(default_factory=dict)
    short_of_reserve: dict[tuple[str, int], Indices] = field(default_factory=dict)
    """The steps, by commodity and year."""

    @property
    def first_year(self) -> int:
        return min(entry.year or 0 for entry in self.needed)

    def steps(self, commodity: str, year: int, sign: int) -> Indices:
        """Those in which a commodity is scarce (sign 1) or unwanted (sign -1)."""
        prices = self.prices.get((commodity, year), np.zeros(1))
        return np.flatnonzero(prices * sign > np.abs(prices).max() * 0.01)


class ElasticSolution:
    def __init__(self, given: Citations, model: Model, solution: Solution) -> None:
        self.given, self.model, self.solution = given, model, solution
        self.program, self.limits = model.program, model.ledger.limits
        self._reduced = self.program.lp.reduced_costs(solution.duals)

    def certificates(self, on_co2: str | None = None) -> list[Certificate]:
        """Of one limit on CO2, or else of the conflicts that lifting those would not mend."""
        slacks = self._relaxed([on_co2] if on_co2 else self.limits.keys() - set(ON_CO2))
        if not slacks:
            return []
        faint = FAINT_DUAL * self._least_penalty(slacks)
        if not on_co2 and (co2 := self._relaxed(ON_CO2)):
            faint = min(_BESIDE_CO2 * self._least_penalty(co2), self._least_penalty(slacks) / 4)
        return sorted(self._separated(slacks, faint), key=lambda found: found.first_year)

    def _least_penalty(self, slacks: Collection[Entry]) -> float:
        return min(self.limits[e.name].penalty or 0 for e in slacks) * penalty_unit(self.model.data)

    def _relaxed(self, names: Collection[str]) -> dict[Entry, int]:
        """The limits that gave way, each with the column of its slack."""
        values, cost = self.solution.values, self.program.lp.cost
        # An interior solution leaves crumbs on slacks: tiny ones, or ones not worth their penalty.
        noise = max(self.solution.objective - self.solution.bound, 0.0)
        real = (values > 10 * LP_NOISE) & (
            (self._reduced < cost * 0.01) | (values * cost > 10 * noise)
        )
        found = {}
        for name in filter(names.__contains__, self.limits):
            if (family := self.program.columns.get(f"slack_{name}")) is not None:
                for owner, year, (column,) in self._marked(family, real):
                    found[self.given.entry(name, owner, year)] = int(column)
        least = (
            FAINT_SLACK * values[[*found.values()]].max(initial=0) * (not self.model.scale.careful)
        )
        return {entry: column for entry, column in found.items() if values[column] > least}

    def _separated(self, slacks: dict[Entry, int], faint: float) -> Iterator[Certificate]:
        row_part, column_part = self._parts(faint)
        found: dict[int, Certificate] = defaultdict(Certificate)
        for entry, column in slacks.items():
            certificate, slack = found[column_part[column]], float(self.solution.values[column])
            limit, value = self.limits[entry.name], self.given.value(entry)
            change = slack * limit.unit / self.given.units.factor(DECLARED[entry.name].quantity)
            needed = value - limit.sign * change
            certificate.needed[entry] = needed if abs(needed) > abs(value) * PLAN_NOISE else 0.0
            certificate.penalty += slack * self.program.lp.cost[column]
        ledger = self.model.ledger
        for part, certificate in found.items():
            duals = np.where(row_part == part, self.solution.duals, 0.0)
            reduced = np.where(column_part == part, self._reduced, 0.0)
            self._weigh(certificate, self.program.rows, ledger.rows, duals, faint)
            self._weigh(certificate, self.program.columns, ledger.columns, reduced, faint)
            if (balance := self.program.rows.get("balance")) is not None:
                for commodity, year, rows in self._marked(balance, duals != 0):
                    prices = np.where(rows >= 0, duals[rows], 0) / self.model.scale.power
                    certificate.prices[self.given[COMMODITY][commodity], year] = prices
            self._weigh_reserve(certificate, duals, faint)
            yield certificate

    def _weigh_reserve(self, certificate: Certificate, duals: Floats, faint: float) -> None:
        """Its rows are by commodity, and the inputs behind them by subprocess."""
        if (family := self.program.rows.get("reserve_balance")) is None:
            return
        data = self.given.data
        for c, year, rows in self._marked(family, duals != 0):
            if (weight := duals[rows].sum()) > faint:
                steps = np.flatnonzero(duals[rows] > 0.01 * duals[rows].max())
                certificate.short_of_reserve[self.given.commodities[c], year] = steps
                for s in np.flatnonzero(needs_reserve(data) & (reserved_commodity(data) == c)):
                    certificate.weights[Entry("reserve_need", int(s))] += weight

    def _parts(self, faint: float) -> tuple[Indices, Indices]:
        """A number for each row and column, which those of one conflict share."""
        least = np.full(len(self.solution.duals), faint)
        for rows in self.program.rows.values():
            if STEP in rows.dims:
                least[rows.values[rows.values >= 0]] = faint / rows.sizes[STEP]
        priced = np.flatnonzero(np.abs(self.solution.duals) > least)
        links = sparse.csr_array(self.program.lp.matrix[priced] != 0)
        graph = sparse.block_array(
            [
                [sparse.csr_array((len(priced),) * 2), links],
                [None, sparse.csr_array((links.shape[1],) * 2)],
            ]
        )
        _, parts = connected_components(graph, directed=False)
        row_part = np.full(len(least), -1)
        row_part[priced] = parts[: len(priced)]
        return row_part, parts[len(priced) :]

    def _weigh(
        self,
        certificate: Certificate,
        families: Mapping[str, xr.DataArray],
        inputs: Mapping[str, Mapping[str, int]],
        duals: Floats,
        faint: float,
    ) -> None:
        for family in filter(inputs.get, families):
            for owner, year, positions in self._marked(families[family], duals != 0):
                values = np.where(positions >= 0, duals[positions], 0.0)
                for name, sign in inputs[family].items():
                    sizes = (values * sign).clip(min=0) if sign else np.abs(values)
                    if sizes.sum() > faint:
                        steps = np.flatnonzero(sizes > sizes.max() * 0.01)
                        step = (
                            steps[0] if STEP in families[family].dims and len(steps) == 1 else None
                        )
                        certificate.weights[self.given.entry(name, owner, year, step)] += (
                            sizes.sum()
                        )

    def _marked(
        self, family: xr.DataArray, marks: np.ndarray
    ) -> Iterator[tuple[int, int, Indices]]:
        return marked_members(family, marks, self.given.data)


def marked_members(
    family: xr.DataArray, marks: np.ndarray, data: xr.Dataset
) -> Iterator[tuple[int, int, Indices]]:
    """Each member and year of a family that has a marked row or column, with all their positions.

    What the family is not indexed by has one place, at 0.
    """
    member = next((dim for dim in family.dims if dim not in (YEAR, STEP)), None)
    members = data.indexes[member].get_indexer(family.indexes[member]) if member else [0]
    at = family.variable.transpose(*filter(None, [member]), YEAR, ..., missing_dims="ignore").values
    at = at.reshape(len(members), family.sizes.get(YEAR, 1), -1)
    for place, year in np.argwhere(((at >= 0) & marks[at]).any(axis=2)):
        yield int(members[place]), int(year), at[place, year]
