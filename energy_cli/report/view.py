"""What the charts draw: a run by technology, in the whole system or in one region."""

from functools import cached_property

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.report.annual import Array, Run
from energy_cli.report.pooling import INFLOW, OUTFLOW, by_technology
from energy_cli.report.technologies import Mask
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import region_names

COST_KINDS = {
    "cost_investment": ("Investment", "#34508f"),
    "cost_fixed": ("Fixed running cost", "#6f9fe0"),
    "cost_variable": ("Fuel and variable cost", "#e8a25a"),
    "cost_co2": ("CO₂ charge", "#7f8b9b"),
    "cost_salvage": ("Salvage value", "#6dba8e"),
    "cost_revenue": ("Revenues", "#2a7f62"),
}
WHOLE_SYSTEM = ""


class View(Run):
    """Of what `by_technology` gives. `region` is None in a model that has no regions."""

    def __init__(self, pooled: xr.Dataset, label: str = "", region: str | None = None) -> None:
        super().__init__(pooled, label)
        self.pooled, self.region = pooled, region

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

    def makes(self, commodity: str) -> Mask:
        return np.asarray(
            (self["output"] == commodity) | ((self["input"] == commodity) & self["two_way"])
        )

    def takes(self, commodity: str) -> Mask:
        return np.asarray(
            (self["input"] == commodity) | ((self["output"] == commodity) & self["two_way"])
        )

    def made(self, commodity: str) -> Array:
        return self._at(commodity, "Eouttot", "output", "input")

    def taken(self, commodity: str) -> Array:
        return self._at(commodity, "Eintot", "input", "output")

    def _at(self, commodity: str, name: str, usual_end: str, other_end: str) -> Array:
        forward, reverse = self.directions(name)
        usual, other = ((self[end] == commodity)[:, None] for end in (usual_end, other_end))
        return np.where(usual, forward, 0) + np.where(other, reverse, 0)

    def directions(self, name: str) -> tuple[Array, Array]:
        """The parts of a yearly energy that go from input to output, and back."""
        both = self.clean(name)
        reverse = np.minimum(np.nan_to_num(self.optional(f"{name}_reverse", name)), both)
        return both - reverse, reverse

    def production(self, commodity: str) -> Array:
        """Without what a store gives back, or another region sends."""
        own = ~self.is_exchange & (self["input"] != self["output"])
        return np.where(own[:, None], self.made(commodity), 0)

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
        kinds = {kind: look for kind, look in COST_KINDS.items() if self.clean(kind).any()}
        if "cost_investment" in kinds and self.attrs["accounting"] == "annuity":
            kinds["cost_investment"] = "Annuities", kinds["cost_investment"][1]
        return kinds

    @cached_property
    def costs(self) -> Array:
        """Net of revenues."""
        return np.sum([self.clean(kind) for kind in COST_KINDS], axis=0)

    @cached_property
    def active_commodities(self) -> list[str]:
        """Those that flow or have capacity, the one with the most suppliers first."""
        active = self.is_used | self.clean("Cap_active").any(axis=1)

        def rank(commodity: str) -> tuple[int, int, float]:
            makers, takers = (int((m(commodity) & active).sum()) for m in (self.makes, self.takes))
            return makers, takers, float(self.made(commodity).sum())

        return sorted((c for c in self.commodities if rank(c)[0]), key=rank, reverse=True)


def views_of(results: xr.Dataset) -> list[View]:
    """The whole system, and then each region."""
    regions = region_names(results)
    whole = View(by_technology(results), region=WHOLE_SYSTEM if regions else None)
    return [whole, *(View(by_technology(results, name), region=name) for name in regions)]
