"""What the limits leave room for: who may run, and who may build."""

from functools import cached_property

import numpy as np

from energy_cli.basics.tolerances import SHARE_NOISE
from energy_cli.results.economics.outcome import Array, Mask, ratio
from energy_cli.results.economics.shadow_prices import ShadowPrices
from energy_cli.scenario.flows import SIDES
from energy_cli.scenario.parameters import GROUP_LIMITS

BANS = ("max_eout", "in_frac_max", "out_frac_max")
"""At zero, each of these stops a subprocess altogether."""


class Leeway:
    """Arrays are by subprocess and year, unless they say otherwise."""

    def __init__(self, duals: ShadowPrices) -> None:
        self.o, self.duals = duals.o, duals

    def closed_groups(self, limit: str) -> Mask:
        """By group and year: whether its limit amounts to a maximum of zero on every member."""
        positive = (self.o["group_factor"] >= 0).all(axis=1, keepdims=True)
        return (self.o[GROUP_LIMITS[limit]] == 0) & positive & ("max" in limit)

    def zeros(self, limit: str) -> Array:
        """How many maxima of zero it is under: its own, and those of its groups."""
        own = (self.o[limit] == 0).astype(float)
        if limit not in GROUP_LIMITS:
            return own
        return own + (self.o["group_factor"] > 0).T.astype(float) @ self.closed_groups(limit)

    def group_credit(self, *limits: str) -> Array:
        """What one more unit saves through the limits of its groups, but for those of zero."""
        duals = (np.where(self.closed_groups(n), 0, self.duals[GROUP_LIMITS[n]]) for n in limits)
        return self.o["group_factor"].T @ np.sum(list(duals), axis=0)

    @cached_property
    def ceilings(self) -> dict[str, Array]:
        """The most active capacity that each of two limits allows."""
        by_size = ratio(self.o["storage_max"], self.o.size_per_power)
        return {
            "cap_max": np.where(self.zeros("cap_max") > 0, 0, self.o["cap_max"]),
            "storage_max": np.where(np.isnan(by_size), np.inf, by_size),
        }

    @cached_property
    def most_capacity(self) -> Array:
        return np.minimum(*self.ceilings.values())

    @cached_property
    def full(self) -> Mask:
        """Whether the capacity that must stay leaves room for no other."""
        return self.most_capacity <= self.o["cap_res_min"]

    @cached_property
    def may_build(self) -> Mask:
        """With the integers fixed, what is built in whole units cannot grow by a little."""
        return (self.zeros("cap_new_max") == 0) & ~self.o.integer[:, None]

    @cached_property
    def bans(self) -> Array:
        return np.sum([self.zeros(limit) for limit in BANS], axis=0)

    @cached_property
    def crowded_out(self) -> Mask:
        """Whether the least shares of its peers leave it none."""
        o = self.o
        crowded = np.zeros_like(o.runs)
        for side in SIDES:
            least, commodity = o[f"{side}_frac_min"], o.ends[side][: len(o.names)]
            floors = np.zeros((o.outside + 1, len(o.years)))
            np.add.at(floors, commodity, least)
            crowded |= floors[commodity] - least > 1 - SHARE_NOISE
        return crowded

    @cached_property
    def permitted(self) -> Mask:
        """Whether it would be allowed to run if it had capacity."""
        return ~self.crowded_out & (self.bans == 0)

    @cached_property
    def open(self) -> Mask:
        return self.permitted & (self.most_capacity > 0)

    @cached_property
    def can_revive(self) -> Mask:
        """Whether older capacity stands that the plan has retired."""
        return self.o["cap_res_max"] > self.o["Cap_res"] + self.o.noise

    @cached_property
    def ready(self) -> Mask:
        """Whether it has capacity, or can get some for nothing."""
        o = self.o
        free = self.may_build & (o.with_size("capex_cost_power", "capex_cost_storage") == 0)
        free &= self.group_credit("cap_new_min", "cap_new_max") >= 0
        free_to_keep = o.with_size("opex_cost_power", "opex_cost_storage") == 0
        free_to_keep &= self.group_credit("cap_min", "cap_max") >= 0
        # Capacity with a minimum load brings output that may cost more than it earns.
        free_to_keep &= o["min_load"] == 0
        obtainable = (o.alive & free[:, None, :]).any(axis=2) | self.can_revive
        return o.has_capacity | (obtainable & free_to_keep)
