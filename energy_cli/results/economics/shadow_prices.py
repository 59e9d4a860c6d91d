"""The solver's duals, as derivatives of TOTEX, without what is only its rounding or its whim."""

from functools import cached_property

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import BINDING_SLACK, DEFAULT_GAP
from energy_cli.results.economics.outcome import Array, Outcome
from energy_cli.scenario import derived
from energy_cli.scenario.flows import Flow
from energy_cli.scenario.parameters import GROUP_LIMITS

LIMITED = {
    "min_eout": "Eouttot",
    "max_eout": "Eouttot",
    "cap_min": "Cap_active",
    "cap_max": "Cap_active",
    "cap_new_min": "Cap_new",
    "cap_new_max": "Cap_new",
    "cap_res_min": "Cap_res",
    "cap_res_max": "Cap_res",
    "storage_max": "E_storage_level_max",
    "storage_res_max": "E_storage_res",
}
"""The limits by subprocess and year, and the variable that each of them bounds."""


class ShadowPrices:
    """`duals` are in coherent units, as `model.duals` describes them. One that is absent is 0."""

    def __init__(self, o: Outcome, duals: xr.Dataset) -> None:
        self.o = o
        self._duals = duals
        self._known: dict[str, Array] = {}

    def raw(self, name: str) -> Array:
        if name in self._duals:
            return self._duals.variables[name].values
        return np.zeros(derived.parameter(self.o.data, name).shape)

    def __getitem__(self, limit: str) -> Array:
        """Zero where the plan stays clear of the limit: an interior point leaves crumbs there."""
        if limit not in self._known:
            o, dual = self.o, self.raw(limit)
            reached, gross = self.reached(limit)
            slack = np.nan_to_num(abs(o[limit] - reached), posinf=0)
            crumb = (slack > BINDING_SLACK * gross) & (
                abs(dual) * slack <= 10 * DEFAULT_GAP * o.turnover
            )
            self._known[limit] = np.where(crumb | ~np.isfinite(o[limit]), 0, dual)
        return self._known[limit]

    def reached(self, limit: str) -> tuple[Array, Array]:
        """The plan's value of what is limited, and the same sum with every term positive."""
        o = self.o
        if limit in LIMITED:
            return o[LIMITED[limit]], o[LIMITED[limit]]
        if limit in GROUP_LIMITS.values():
            factors, terms = o["group_factor"], o[LIMITED[limit.removeprefix("group_")]]
        elif limit == "co2_budget":
            factors, terms = np.tile(o["year_weight"], len(o.names)), o.emissions.ravel()
        else:
            factors, terms = np.ones(len(o.names)), o.emissions
        return factors @ terms, abs(factors) @ abs(terms)

    @cached_property
    def balance(self) -> Array:
        """The balance's dual per unit of energy, by commodity, year and step.

        Where all that flows follows a profile, only what each profile pays over those steps is
        determined, and single steps can be off by millions. Take the evenest duals that pay it.
        """
        o = self.o
        balance = self.raw("balance") / o.step_hours
        traded: dict[str, list[Flow]] = {name: [] for name in o.commodities}
        for flow in (flow for flow in o.flows if flow.commodity in traded):
            traded[flow.commodity].append(flow)
        for c, flows in enumerate(traded.values()):
            shaped = [f for f in flows if self._follows_a_profile(f)]
            if len({flow.side for flow in shaped}) < 2:
                continue
            rigid = ~o.idle[c]
            for flow in (flow for flow in flows if flow not in shaped):
                rigid &= o.power(flow) <= o.noise
            for y in np.flatnonzero(rigid.sum(axis=1) > 1).tolist():
                steps = rigid[y]
                root = np.sqrt(o["Enetcons"][c, y, steps])
                energies = [o.power(f)[y] * o.step_hours for f in shaped if o.runs[f.subprocess, y]]
                shapes = np.array([e[steps] / root / (e.sum() or 1) for e in energies]).T
                fit = np.linalg.lstsq(shapes, balance[c, y, steps] * root, rcond=1e-6)[0]
                balance[c, y, steps] = shapes @ fit / root
        return balance

    def _follows_a_profile(self, flow: Flow) -> bool:
        s = flow.subprocess
        return bool(self.o.shaped[s] and not (self.o.storage[s] and flow.side == "in"))
