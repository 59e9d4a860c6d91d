"""The conflicts that a solution of the elastic model shows.

Its slacks are the mends. Its duals prove that the real model has no plan: the limits with a dual
cannot all hold. Rows with a dual that share no variable belong to separate conflicts.
"""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from energy_cli.checks.citing import Citations, Entry
from energy_cli.infeasibility.elastic.relaxation import CO2, PRICES, Elastic
from energy_cli.lp.program import Floats, Indices, Solution
from energy_cli.scenario.parameters import COMMODITY, STEP, YEAR

FAINT = 1e-4
"""A dual below this share of the price of a slack is taken for the solver's noise."""
_BESIDE_CO2 = 20 * PRICES[CO2]
_CRUMB = 1e-9
_NEGLIGIBLE = 3e-6

# The inputs behind each family of rows, with the sign of the dual if that tells which it is.
_ROWS = {
    **{name: ((name, 0),) for name in PRICES},
    **{
        f"{side}_frac_{end}": ((f"{side}_frac_{end}", 0),)
        for side in ("in", "out")
        for end in ("min", "max")
    },
    "in_frac_fixed": (("in_frac_min", 1), ("in_frac_max", -1)),
    "out_frac_fixed": (("out_frac_min", 1), ("out_frac_max", -1)),
    "output_limit": (("availability_profile", 0), ("technical_availability", 0)),
    "peak_limit": (
        ("output_profile", 0),
        ("availability_profile", 0),
        ("technical_availability", 0),
    ),
    "level_limit": (("c_rate", 0),),
    "storage_balance": (("efficiency_charge", 0), ("efficiency", 0)),
    "capacity_stock": (("technical_lifetime", 0),),
}
# Likewise for columns at a bound, with the sign of the reduced cost.
_COLUMNS = {
    "Cap_active": (("cap_min", 1),),
    "Cap_res": (("cap_res_min", 1), ("cap_res_max", -1)),
    "flow": (("availability_profile", -1), ("technical_availability", -1), ("efficiency", -1)),
    "mean_flow": (("efficiency", -1),),
}


@dataclass
class Conflict:
    """Amounts are coherent. `prices` are those of the balances, by commodity, year and step."""

    excess: dict[Entry, float] = field(default_factory=dict)
    penalty: float = 0.0
    weights: dict[Entry, float] = field(default_factory=lambda: defaultdict(float))
    prices: dict[tuple[str, int], Floats] = field(default_factory=dict)

    def steps(self, commodity: str, year: int, sign: int) -> Indices:
        """Those in which a commodity is scarce (sign 1) or unwanted (sign -1)."""
        prices = self.prices.get((commodity, year), np.zeros(1))
        return np.flatnonzero(prices * sign > np.abs(prices).max() * 0.01)


class Certificate:
    def __init__(self, given: Citations, elastic: Elastic, solution: Solution) -> None:
        self.given = given
        self.elastic, self.program, self.solution = elastic, elastic.program, solution
        self.data = elastic.data
        self._reduced = self.program.lp.reduced_costs(solution.duals)
        self._emission_slacks = self._stretched([CO2])

    def conflicts(self) -> list[Conflict]:
        """Those that lifting the CO2 limit would not mend."""
        slacks = self._stretched([name for name in PRICES if name != CO2])
        return self._gathered(slacks, _BESIDE_CO2 if self._emission_slacks else FAINT)

    def emission_conflicts(self) -> list[Conflict]:
        return self._gathered(self._emission_slacks, FAINT * PRICES[CO2])

    def _stretched(self, names: list[str]) -> dict[Entry, int]:
        """The limits that gave way, each with the column of its slack."""
        values, cost = self.solution.values, self.program.lp.cost
        # An interior solution leaves crumbs on slacks: tiny ones, or ones not worth their price.
        noise = max(self.solution.objective - self.solution.bound, 0.0)
        real = (values > _CRUMB) & ((self._reduced < cost * 0.01) | (values * cost > 10 * noise))
        found = {}
        for name in names:
            if (columns := self.program.columns.get(f"slack_{name}")) is None:
                continue
            for place in np.argwhere((columns.values >= 0) & real[columns.values]):
                subprocess = None if name == CO2 else self._members(columns)[place[0]]
                entry = self.given.entry(name, subprocess, place[-1])
                found[entry] = int(columns.values[tuple(place)])
        largest = max((values[column] for column in found.values()), default=0.0)
        return {e: column for e, column in found.items() if values[column] > largest * _NEGLIGIBLE}

    def _gathered(self, slacks: dict[Entry, int], faint: float) -> list[Conflict]:
        if not slacks:
            return []
        threshold = faint * self.elastic.unit_price
        row_part, column_part = self._parts(threshold)
        found: dict[int, Conflict] = defaultdict(Conflict)
        for entry, column in slacks.items():
            conflict, slack = found[column_part[column]], float(self.solution.values[column])
            conflict.excess[entry] = slack * self.elastic.size_of_unit(entry.name)
            conflict.penalty += slack * self.program.lp.cost[column]
        for part, conflict in found.items():
            duals = np.where(row_part == part, self.solution.duals, 0.0)
            reduced = np.where(column_part == part, self._reduced, 0.0)
            for name in filter(self.program.rows.__contains__, _ROWS):
                self._weigh(conflict, self.program.rows[name], duals, _ROWS[name], threshold)
            for name in filter(self.program.columns.__contains__, _COLUMNS):
                self._weigh(
                    conflict, self.program.columns[name], reduced, _COLUMNS[name], threshold
                )
            if (balance := self.program.rows.get("balance")) is not None:
                prices = self._by_step(balance, duals) / self.elastic.scale.power
                for commodity, year in np.argwhere(prices.any(axis=2)):
                    name = self.data[COMMODITY].values[commodity]
                    conflict.prices[name, int(year)] = prices[commodity, year]
        return list(found.values())

    def _parts(self, threshold: float) -> tuple[Indices, Indices]:
        """A number for each row and column, which those of one conflict share."""
        least = np.full(len(self.solution.duals), threshold)
        for rows in self.program.rows.values():
            if STEP in rows.dims:
                least[rows.values[rows.values >= 0]] = threshold / self.data.sizes[STEP]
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
        conflict: Conflict,
        positions: xr.DataArray,
        vector: Floats,
        inputs: tuple[tuple[str, int], ...],
        threshold: float,
    ) -> None:
        if positions.dims == (YEAR,):
            for year in np.flatnonzero((positions.values >= 0) & (vector[positions.values] != 0)):
                conflict.weights[Entry(CO2, year=int(year))] = abs(vector[positions.values[year]])
            return
        values, members = self._by_step(positions, vector), self._members(positions)
        for name, sign in inputs:
            sizes = (values * sign).clip(min=0) if sign else np.abs(values)
            for member, year in np.argwhere(sizes.sum(axis=2) > threshold):
                steps = np.flatnonzero(sizes[member, year] > sizes[member, year].max() * 0.01)
                step = steps[0] if STEP in positions.dims and len(steps) == 1 else None
                entry = self.given.entry(name, members[member], year, step)
                conflict.weights[entry] += float(sizes[member, year].sum())

    def _by_step(self, positions: xr.DataArray, vector: Floats) -> Floats:
        """Over (member, year, step), with one step for a yearly family."""
        at = np.atleast_3d(positions.transpose(..., YEAR, STEP, missing_dims="ignore").values)
        return np.where(at >= 0, vector[at], 0.0)

    def _members(self, positions: xr.DataArray) -> Indices:
        dim = next(dim for dim in positions.dims if dim not in (YEAR, STEP))
        return self.data.indexes[dim].get_indexer(positions.indexes[dim])
