"""What the charts draw: a run by technology, in the whole system or in one region."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import years_from
from energy_cli.report.annual import Array, Run
from energy_cli.report.pooling import INFLOW, OUTFLOW, by_technology, pooled_flows
from energy_cli.report.technologies import Mask
from energy_cli.results.months import Parts, in_parts, parts_of_year
from energy_cli.scenario.arrays import positions_by
from energy_cli.scenario.flows import Flow, Side
from energy_cli.scenario.parameters import OUTSIDE, YEAR
from energy_cli.scenario.regions import region_names
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.variables import COSTS

WHOLE_SYSTEM = ""
MOST_COMMODITIES = 100
"""That get charts. Each takes a pass over all technologies."""


class View(Run):
    """Of what `by_technology` gives. `region` is None in a model that has no regions."""

    def __init__(self, pooled: xr.Dataset, label: str = "", region: str | None = None) -> None:
        super().__init__(pooled, label)
        self.pooled, self.region, self.flows = pooled, region, pooled_flows(pooled)
        self.over_time, self.axis, self.labels = self, "Year", list(map(str, self.years))
        """What charts of energy, CO2 and costs draw. Of a single year, that is its months."""

    def with_parts(self, parted: tuple[Parts, xr.Dataset] | None) -> "View":
        if parted:
            parts, results = parted
            over_time = View(by_technology(results, self.region or None), self.label, self.region)
            self.over_time, over_time.axis, over_time.labels = over_time, parts.kind, parts.labels
        return self

    @property
    def per(self) -> str:
        """The time that each figure of `over_time` is for, as in "Energy a month"."""
        return {"Year": "a year", "Month": "a month"}.get(self.over_time.axis, "in each period")

    @property
    def spans(self) -> list[str]:
        """For sums over all the years that a modelled year stands for."""
        if self.axis != "Year":
            return self.labels
        counts = self["year_weight"].astype(int)
        return [years_from(year, count) for year, count in zip(self.years, counts, strict=True)]

    def title(self, text: str) -> str:
        if self.region is None:
            return text
        return f"{text} · {'whole system' if self.region == WHOLE_SYSTEM else self.region}"

    def by_process(self, values: Array, members: Mask | None = None) -> dict[str, Array]:
        """Sums over the members of each process, without those that are zero throughout.

        Demands come first and stores last, as they lie best in a stack.
        """
        sums: dict[str, Array] = {}
        processes = self["process"]
        for s in self._order if members is None else self._order[members[self._order]]:
            sums[processes[s]] = sums.get(processes[s], 0) + values[s]
        return {process: total for process, total in sums.items() if np.any(total)}

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return np.lexsort((~self["is_demand"], self["storage"]))

    def summed(self, by_flow: np.ndarray, chosen: Callable[[Flow], bool]) -> Array:
        """By technology: the sum over its chosen flows."""
        sums = np.zeros((len(self.names), *by_flow.shape[1:]))
        for flow, values in zip(self.flows, by_flow, strict=True):
            if chosen(flow):
                sums[flow.subprocess] += values
        return sums

    def of(self, commodity: str, side: Side, by_flow: np.ndarray) -> Array:
        sums = np.zeros((len(self.names), *by_flow.shape[1:]))
        for k in self._flows_at[commodity, side, True]:
            sums[self.flows[k].subprocess] += by_flow[k]
        return sums

    @cached_property
    def _flows_at(self) -> dict[Hashable, list[int]]:
        return positions_by((flow.commodity, flow.side, flow.is_traded) for flow in self.flows)

    def makes(self, commodity: str) -> Mask:
        return self.of(commodity, "out", np.ones(len(self.flows))) > 0

    def takes(self, commodity: str) -> Mask:
        return self.of(commodity, "in", np.ones(len(self.flows))) > 0

    def made(self, commodity: str) -> Array:
        return self.of(commodity, "out", self.clean("flow_energy"))

    def taken(self, commodity: str) -> Array:
        return self.of(commodity, "in", self.clean("flow_energy"))

    def capacity(self, commodity: str, name: str = "Cap_active") -> Array:
        """For making the commodity: of a CHP plant, its heat where that is the commodity."""
        return self.of(commodity, "out", self.clean(f"flow_{name}"))

    @cached_property
    def primary_energy(self) -> Array:
        return self.summed(
            self.clean("flow_energy"), lambda f: f.is_primary and f.commodity != f.far_end
        )

    def production(self, commodity: str) -> Array:
        """Without what another region sends, or a store gives back of what it took."""
        made, returns = self.made(commodity), self["input"] == commodity
        returns &= self["output"] == commodity
        gained = (made - self.taken(commodity)).clip(min=0) * self._is_fed[:, None]
        return np.where(returns[:, None], gained, made) * ~self.is_exchange[:, None]

    @cached_property
    def _is_fed(self) -> Mask:
        return self.summed(np.ones(len(self.flows)), lambda flow: flow.kind == "inflow") > 0

    def consumption(self, commodity: str) -> Array:
        """Without what goes to another region. Of a store, only what it does not give back."""
        taken, returns = self.taken(commodity), self["input"] == commodity
        returns &= self["output"] == commodity
        lost = taken - self.made(commodity)
        lost = np.where(lost > SAME_RESULT * taken, lost, 0)
        return np.where(returns[:, None], lost, taken) * ~self.is_exchange[:, None]

    def demand(self, commodity: str) -> Array:
        """By year."""
        return np.sum(self.taken(commodity)[self["is_demand"]], axis=0)

    def net_import(self, commodity: str) -> Array:
        """By year."""
        return np.sum((self.made(commodity) - self.taken(commodity))[self.is_exchange], axis=0)

    def mean_price(self, commodity: str) -> Array:
        if "mean_price" not in self.data or commodity not in self.commodities:
            return np.full(len(self.years), np.nan)
        return self.clean("mean_price")[self.commodities.index(commodity)]

    @cached_property
    def is_exchange(self) -> Mask:
        return np.isin(self["process"], [INFLOW, OUTFLOW]) & bool(self.region)

    @cached_property
    def is_delivery(self) -> Mask:
        """Whether it leaves the system for a purpose. What else leaves is a surplus or a loss."""
        emits = np.nan_to_num(self.optional("emissions", "Eouttot"))
        counts = (self.clean("cost_revenue") != 0).any(axis=1) | emits.any(axis=1)
        wanted = self["is_demand"] | self.is_exchange | counts
        return np.asarray(self.makes(OUTSIDE) & wanted & ~self["is_line"])

    @cached_property
    def cost_kinds(self) -> dict[str, tuple[str, str]]:
        """The label and colour of each kind of cost that occurs."""
        kinds = {c.name: (c.title, c.color) for c in COSTS if self.clean(c.name).any()}
        if "cost_investment" in kinds and self.attrs["accounting"] == "annuity":
            kinds["cost_investment"] = "Annuities", kinds["cost_investment"][1]
        return kinds

    @cached_property
    def costs(self) -> Array:
        """Net of revenues."""
        return np.sum([self.clean(cost.name) for cost in COSTS], axis=0)

    @cached_property
    def active_commodities(self) -> list[str]:
        """Those that flow or have capacity, the one with the most suppliers first."""
        active = self.is_used | self.clean("Cap_active").any(axis=1)

        def rank(commodity: str) -> tuple[int, int, float]:
            made, taken = (self._flows_at[commodity, side, True] for side in ("out", "in"))
            makers, takers = (
                sum(active[s] for s in {self.flows[k].subprocess for k in own})
                for own in (made, taken)
            )
            return int(makers), int(takers), float(self.clean("flow_energy")[made].sum())

        return sorted((c for c in self.commodities if rank(c)[0]), key=rank, reverse=True)

    @property
    def charted_commodities(self) -> list[str]:
        return (self.active_commodities or self.commodities)[:MOST_COMMODITIES]


def months_of(results: xr.Dataset) -> tuple[Parts, xr.Dataset] | None:
    """Of a model of one year, if its steps allow that."""
    parts = parts_of_year(Timeline(results)) if results.sizes[YEAR] == 1 else None
    return parts and (parts, in_parts(results, parts))


def views_of(results: xr.Dataset, regions: Sequence[str] | None = None) -> list[View]:
    """The whole system, and then each of these regions: by default, all."""
    regions = region_names(results) if regions is None else regions
    whole = View(by_technology(results), region=WHOLE_SYSTEM if region_names(results) else None)
    return [whole, *(View(by_technology(results, name), region=name) for name in regions)]
