"""The yearly figures of all regions side by side, in one pass over the flows."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.report.annual import Array, Run
from energy_cli.report.technologies import technologies_of
from energy_cli.results.balance import yearly_balance
from energy_cli.results.capacity import real_capacity
from energy_cli.results.costs import costs_of
from energy_cli.scenario import derived
from energy_cli.scenario.regions import carriers, is_line, region_names

MOST_REGIONS = 40
"""Bars of more cannot be told apart, and charts for each would make a page slow."""


@dataclass
class OfCarrier:
    """By region and year. `made` and `capacity` are by process first."""

    demand: Array
    net_import: Array
    mean_price: Array
    made: dict[str, Array]
    capacity: dict[str, Array]

    @property
    def production(self) -> Array:
        return sum(self.made.values(), 0 * self.demand)


class Regional:
    """Energy counts where its commodity is, and emissions and costs where their subprocess is."""

    def __init__(self, run: Run) -> None:
        self.run, self.names = run, region_names(run.data)
        self._shape = len(self.names), len(run.years)

    def of(self, carrier: str) -> OfCarrier:
        return self._by_carrier[carrier]

    def largest(self, sizes: Array, most: int) -> NDArray[np.intp]:
        """All regions in their own order or, of more than `most`, the largest first."""
        return (
            np.arange(len(sizes))
            if len(sizes) <= most
            else np.argsort(-sizes, kind="stable")[:most]
        )

    @cached_property
    def detailed(self) -> list[str]:
        """Those that get charts of their own."""
        if len(self.names) <= MOST_REGIONS:
            return self.names
        turnover = sum((of.demand + of.production).sum(axis=1) for of in self._by_carrier.values())
        return [self.names[r] for r in self.largest(np.asarray(turnover), MOST_REGIONS // 2)]

    @cached_property
    def emissions(self) -> Array:
        return self._local(np.nan_to_num(self.run.optional("emissions", "Eouttot")))

    @cached_property
    def costs(self) -> Array:
        """By region alone: of all years, net of revenues, and without lines."""
        return self._local(np.sum(list(costs_of(self.run.data).values()), axis=0)).sum(axis=1)

    def _local(self, by_subprocess: Array) -> Array:
        region = pd.Index(self.names).get_indexer(self.run["region"])
        is_local, sums = (region >= 0) & ~is_line(self.run.data), np.zeros(self._shape)
        np.add.at(sums, region[is_local], by_subprocess[is_local])
        return _cleaned(sums)

    @cached_property
    def _by_carrier(self) -> dict[str, OfCarrier]:
        run = self.run

        def zeros() -> Array:
            return np.zeros(self._shape)

        carrier = carriers(run.data)
        region = pd.Index(self.names).get_indexer(run["commodity_region"])
        found = {
            name: OfCarrier(zeros(), zeros(), zeros(), defaultdict(zeros), defaultdict(zeros))
            for name in carrier
        }
        process = {s: t.process for t in technologies_of(run.data) for s in t.members}
        is_demand, capacity = derived.is_demand(run.data).values, real_capacity(run.data)
        counted = set()
        for flow, item, energy in yearly_balance(run.data):
            c, s = run.position_of[flow.commodity], flow.subprocess
            of, r = found[carrier[c]], region[c]
            if item in ("imports", "exports"):
                of.net_import[r] += flow.sign * energy
            elif item == "production":
                of.made[process[s]][r] += energy
            elif item == "consumption" and is_demand[s]:
                of.demand[r] += energy
            if item in ("production", "discharge") and flow not in counted:
                counted.add(flow)  # A reservoir has both items, and one capacity.
                of.capacity[process[s]][r] += capacity["Cap_active"][s] * flow.coefficient
        for name, of in found.items():
            own = carrier == name
            of.mean_price = self._mean_prices(own, region[own])
            of.net_import = _cleaned(of.net_import, of.demand + of.production)
            of.made, of.capacity = _all_cleaned(of.made), _all_cleaned(of.capacity)
        return found

    def _mean_prices(self, own: NDArray[np.bool_], region: NDArray[np.intp]) -> Array:
        """Where a region has several commodities of one carrier, by what their consumers take."""
        sums, totals = np.zeros((2, *self._shape))
        if "mean_price" in self.run.data:
            prices = self.run.clean("mean_price")[own]
            weights = np.isfinite(prices) * (self.run["consumption"][own] + np.finfo(float).eps)
            np.add.at(sums, region, np.nan_to_num(prices) * weights)
            np.add.at(totals, region, weights)
        return sums / np.where(totals > 0, totals, np.nan)


def _cleaned(values: Array, beside: Array | None = None) -> Array:
    largest = abs(values if beside is None else beside).max(initial=0)
    return np.where(abs(values) > PLAN_NOISE * largest, values, 0)


def _all_cleaned(by_process: dict[str, Array]) -> dict[str, Array]:
    total = np.asarray(sum(by_process.values(), np.zeros(1)))
    return {name: _cleaned(values, total) for name, values in by_process.items()}
