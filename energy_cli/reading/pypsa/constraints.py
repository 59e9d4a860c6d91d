"""Global constraints: limits on CO2 and, as groups, on other sums of energy or capacity."""

import re
from collections.abc import Iterator
from math import inf, isnan, nan

import numpy as np

from energy_cli.reading.pypsa.attributes import (
    BUSES,
    CARRIERS,
    GENERATORS,
    GLOBAL_CONSTRAINTS,
    LINES,
    LINKS,
    STORAGE_UNITS,
    STORES,
    TRANSFORMERS,
)
from energy_cli.reading.pypsa.network import Component, Network, lowest, mean
from energy_cli.reading.pypsa.rows import Group, Row, capital_cost, carrier_of
from energy_cli.reading.pypsa.snapshots import constant
from energy_cli.reading.pypsa.storing import cyclic_attribute

CO2 = "co2_emissions"
_PRIMARY, _OPERATIONAL = "primary_energy", "operational_limit"
_BY_CARRIER = "tech_capacity_expansion_limit"
_VOLUME, _COST = "transmission_volume_expansion_limit", "transmission_expansion_cost_limit"
_SIDES = {"<=": (False, True), ">=": (True, False), "==": (True, True), "=": (True, True)}
_LEFT_OUT = "The constraint is left out."


class Constraints:
    """`co2` has the limits that are parameters of their own, each with its constraint."""

    def __init__(self, network: Network) -> None:
        self._network, self._time = network, network.time
        self._all = list(network[GLOBAL_CONSTRAINTS])
        self.co2: list[tuple[str, np.ndarray | float, Component]] = []
        self._refuse_other_limits()

    def meters(self, store: Component) -> bool:
        """Whether what the store gives up counts in a limit on energy."""
        return not store[cyclic_attribute(store)] and any(
            self._per_energy(constraint, store) for constraint in self._all
        )

    def counts(self, store: Component) -> bool:
        return any(self._per_capacity(constraint, store) for constraint in self._all)

    def groups(self, rows: list[Row]) -> Iterator[Group]:
        """This also gives the rows their emissions."""
        for row in rows:
            if factor := self._energy_factor(row, self._of_carrier(row.component, CO2), True):
                row.set("spec_co2", factor, "carrier")
        for constraint in self._all:
            kind, period = constraint.text("type"), constraint["investment_period"]
            if constraint.text("sense") not in _SIDES:
                constraint.fault(
                    "sense", "is unknown", "Use <=, >= or ==.", constraint.text("sense")
                )
            elif kind not in (_PRIMARY, _OPERATIONAL, _BY_CARRIER, _VOLUME, _COST):
                reason = (
                    f"PyPSA itself has no type '{kind}', so a script of yours must have added it"
                )
                constraint.refuse("type", reason, _LEFT_OUT)
            elif not (isnan(period) or (self._time.has_periods and period in self._time.years)):
                constraint.refuse("investment_period", "the network has no such period", _LEFT_OUT)
            elif kind in (_PRIMARY, _OPERATIONAL):
                yield from self._on_energy(constraint, rows)
            else:
                yield from self._on_capacity(constraint, rows)

    def _refuse_other_limits(self) -> None:
        buses = self._network[BUSES]
        for attribute in filter(BUSES.is_limit_at_bus, buses.attributes):
            for bus in (bus for bus in buses if bus.is_given(attribute)):
                bus.refuse(attribute, f"such a limit must be a global constraint, {_BY_CARRIER}")
        for carrier in self._network[CARRIERS] if self._time.has_periods else ():
            if carrier["max_growth"] < inf:
                carrier.refuse("max_growth", "limits on growth are not read")

    def _of_carrier(self, component: Component, attribute: str) -> float:
        carrier = self._network[CARRIERS].by_name.get(carrier_of(component))
        return carrier[attribute] if carrier else 0.0

    def _per_energy(self, constraint: Component, component: Component) -> float:
        if component.kind not in (GENERATORS, STORES, STORAGE_UNITS):
            return 0.0
        kind, named = constraint.text("type"), constraint.text("carrier_attribute")
        if kind == _PRIMARY:
            return self._of_carrier(component, named)
        return float(kind == _OPERATIONAL and carrier_of(component) == named)

    def _energy_factor(self, row: Row, per_energy: float, is_of_fuel: bool) -> float:
        """For each unit of Eouttot. A store counts by the fall in its content, without weights."""
        component, time = row.component, self._time
        if not per_energy or isnan(row.per_output) or component.kind not in (GENERATORS, STORES):
            return 0.0
        if component.kind is STORES:
            is_open = not component["e_cyclic"]
            return is_open * per_energy * row.per_output / mean(time.w) / (time.energy_weight or 1)
        efficiency = component.values("efficiency") if is_of_fuel else 1.0
        if lowest(efficiency) <= 0:
            component.fault("efficiency", "is not above 0", "Its fuel counts, so raise it.")
            return 0.0
        if constant(efficiency) is None:
            reason = "it varies, but emissions for each unit of output are one number here"
            component.refuse("efficiency", reason, "Its mean is used for them.")
        return per_energy * row.per_output / mean(efficiency)

    def _on_energy(self, constraint: Component, rows: list[Row]) -> Iterator[Group]:
        time, is_of_fuel = self._time, constraint.text("type") == _PRIMARY
        named = constraint.text("carrier_attribute")
        if is_of_fuel and named != CO2 and named not in self._network[CARRIERS].attributes:
            remedy = "Name a column of the carriers."
            constraint.fault("carrier_attribute", "is unknown", remedy, named)
        factors = {}
        for row in rows:
            per_energy = self._per_energy(constraint, row.component)
            if per_energy and row.storage and not row.component[cyclic_attribute(row.component)]:
                self._check_store(row)
            if factor := self._energy_factor(row, per_energy, is_of_fuel):
                factors[row] = factor
        chosen = self._chosen_years(constraint)
        if not any(np.any(chosen & row.component.active) for row in factors):
            return
        if len(time.scenarios) > 1:
            reason = "it holds in each scenario, but a yearly limit holds on their average here"
            constraint.refuse("constant", reason, "It holds on average.")
        if not time.energy_weight:
            reason = "the generators weights are not in step with the objective's"
            constraint.refuse("constant", reason, "The objective's are used.")
        limit = constraint["constant"] / (time.energy_weight or 1)
        is_co2 = is_of_fuel and named == CO2 and constraint.text("sense") == "<="
        if chosen.sum() == 1 and time.spans[chosen][0] > 0:
            yearly = np.where(chosen, limit / time.spans[chosen][0], nan)
            if is_co2:
                self.co2.append(("annual_co2_limit", yearly, constraint))
            else:
                yield _group(constraint, factors, ("min_eout", "max_eout"), yearly)
        elif is_co2 and (span := constant(time.spans / np.append(np.diff(time.years), 1))):
            self.co2.append(("co2_budget", limit / span, constraint))
        else:
            reason = (
                "it is blank, but the only budget over all years here is that of CO2, in which "
                "the years of a period last until the next, and the last period has one"
            )
            constraint.refuse("investment_period", reason, _LEFT_OUT)

    def _check_store(self, row: Row) -> None:
        component, time = row.component, self._time
        is_plain = component.kind is STORES and "self_discharge" not in row.given
        if not is_plain or time.has_periods or constant(time.w) is None:
            reason = "its last content counts in a global constraint, which only its flows can here"
            component.refuse(cyclic_attribute(component), reason, "Only its flows count, if any.")

    def _per_capacity(self, constraint: Component, component: Component) -> float:
        kind, named = constraint.text("type"), constraint.text("carrier_attribute")
        if not component.is_extendable or component.kind is TRANSFORMERS:
            return 0.0
        if kind == _BY_CARRIER:
            at = component.text("bus" if "bus" in component.kind.used else "bus0")
            return float(carrier_of(component) == named and constraint.text("bus") in ("", at))
        carriers = [name.strip() for name in re.sub(r"[][()]", "", named).split(",")]
        if component.kind not in (LINES, LINKS) or carrier_of(component) not in carriers:
            return 0.0
        if kind != _COST:
            return component["length"] if kind == _VOLUME else 0.0
        is_of_all = isnan(constraint["investment_period"])
        paid = self._time.cost_weights @ component.active if is_of_all else 1
        return float(capital_cost(component) * paid)

    def _on_capacity(self, constraint: Component, rows: list[Row]) -> Iterator[Group]:
        chosen = self._chosen_years(constraint)
        factors = {
            row: factor / row.per_nominal
            for row in rows
            if not isnan(row.per_nominal) and np.any(chosen & row.component.active)
            if (factor := self._per_capacity(constraint, row.component))
        }
        if not factors:
            return
        together = chosen & np.all([row.component.active for row in factors], axis=0)
        if not together.any():
            reason = "it is blank, and what it limits is not all active in one year"
            constraint.refuse("investment_period", reason, "It holds in each year.")
            together = chosen
        limit = np.where(together, constraint["constant"], nan)
        yield _group(constraint, factors, ("cap_min", "cap_max"), limit)

    def _chosen_years(self, constraint: Component) -> np.ndarray:
        period = constraint["investment_period"]
        return np.array([isnan(period) or year == period for year in self._time.years])


def _group(
    constraint: Component, factors: dict[Row, float], sheets: tuple[str, str], limit: np.ndarray
) -> Group:
    sides = zip(sheets, _SIDES[constraint.text("sense")], strict=True)
    return Group(constraint, "constant", factors, {sheet: limit for sheet, holds in sides if holds})
