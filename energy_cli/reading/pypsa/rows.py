"""The subprocesses that a network's components become, and their capacities."""

from dataclasses import dataclass, field
from math import inf, isfinite, isnan, nan
from typing import NamedTuple

import numpy as np

from energy_cli.reading.pypsa.attributes import LINES, LINKS, STORES
from energy_cli.reading.pypsa.network import Component, Values
from energy_cli.reading.pypsa.snapshots import constant
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.timeline import HOURS_PER_YEAR

Node = Component | None
"""A bus; a store, for the commodity that only it holds; or None, for the outside world."""


@dataclass(eq=False)
class Row:
    """`part` names any row but a component's first. `given` has each value with its attribute.

    PyPSA's dispatch is `per_output` times Pout. Our capacity is `per_nominal` times PyPSA's, and
    a store's size `size_per_nominal` times.
    """

    component: Component
    input: Node
    output: Node
    part: str = ""
    storage: bool = False
    two_way: bool = False
    given: dict[str, tuple[Values, str]] = field(default_factory=dict)
    extras: list[tuple[str, Component, float, str]] = field(default_factory=list)
    """The parameter, the bus, the flow for each unit of output, and the attribute."""
    per_output: float = nan
    per_nominal: float = nan
    size_per_nominal: float = nan
    paid_before: float = 0.0
    """What PyPSA's objective_constant pays for, in our terms."""

    def set(self, parameter: str, value: Values, attribute: str) -> None:
        default = PARAMETERS[parameter].default
        if (value != default).any() if isinstance(value, np.ndarray) else value != default:
            self.given[parameter] = value, attribute

    def set_either(self, plain: str, profile: str, values: Values, attribute: str) -> None:
        same = constant(values)
        self.set(*((profile, values) if same is None else (plain, same)), attribute)

    def set_while_active(self, parameter: str, value: float, attribute: str) -> None:
        """It is 0 in the other years."""
        active = self.component.active
        self.set(parameter, value if all(active) else np.where(active, value, 0.0), attribute)


@dataclass
class Group:
    """`limits` are by sheet, and then by year: NaN for none."""

    owner: Component
    attribute: str
    factors: dict[Row, float]
    limits: dict[str, np.ndarray]
    part: str = ""


class Size(NamedTuple):
    """In PyPSA's terms. What is `standing` is there already, and has to stay."""

    least: float
    most: float
    standing: float
    cost: float = 0.0
    module: float = 0.0
    given: float = 0.0

    @property
    def is_fixed(self) -> bool:
        return self.least == self.most


def size_of(component: Component, fixed: float | None = None) -> Size:
    nominal = component.kind.nominal
    given = component[nominal] if fixed is None else fixed
    if not component.is_extendable:
        return Size(given, given, given)
    least, most = max(component[f"{nominal}_min"], 0), component[f"{nominal}_max"]
    if not isnan(chosen := component[f"{nominal}_set"]):
        least, most = max(least, chosen), min(most, chosen)
    if (cost := capital_cost(component) + component.expected("fom_cost")) < 0:
        component.refuse("capital_cost", "it is below 0, and capacity earns nothing here")
    module = max(component[f"{nominal}_mod"], 0)
    return Size(least, most, 0 if module else min(given, least), max(cost, 0), module, given)


def capital_cost(component: Component) -> float:
    """For the time that one investment period's snapshots stand for."""
    if isnan(overnight := component.expected("overnight_cost")):
        return component.expected("capital_cost")
    rate, lifetime = component["discount_rate"], component["lifetime"]
    if isnan(rate) or rate <= -1 or lifetime <= 0:
        component.fault("overnight_cost", "needs a discount_rate and a lifetime", "Give both.")
        return 0
    if lifetime == inf or not rate:
        annuity = max(rate, 1 / lifetime)
    else:
        annuity = rate / -np.expm1(-lifetime * np.log1p(rate))
    return float(overnight * annuity * component.time.hours.sum() / HOURS_PER_YEAR)


def set_capacity(row: Row, size: Size, scale: float) -> None:
    """One capacity for all the years in which it is active, paid for in each of them."""
    component, nominal = row.component, row.component.kind.nominal
    least, most = (nominal + end * component.is_extendable for end in ("_min", "_max"))
    if size.standing and isfinite(size.standing):
        for name in ("cap_res_min", "cap_res_max"):
            row.set_while_active(name, size.standing * scale, least)
    if size.standing < size.least:
        row.set_while_active("cap_min", size.least * scale, least)
    # With a cap_max of 0, a line would be in no loop.
    is_tie = size.most == 0 and "reactance" in row.given
    row.set_while_active("cap_max", inf if is_tie else size.most * scale, most)
    row.set_while_active("opex_cost_power", size.cost / scale, cost_attribute(component))
    row.paid_before = size.given * scale
    if size.module:
        row.set("unit_size", size.module * scale, f"{nominal}_mod")
    if is_tie:
        row.set("cap_new_max", 0.0, most)
    elif component.time.has_periods and not (size.standing == size.most < inf):
        first = component.active.index(True)
        if component.is_extendable:
            years = np.arange(len(component.active))
            row.set("cap_new_max", np.where(years == first, inf, 0), "build_year")
        set_lifetime(row)


def set_lifetime(row: Row) -> None:
    """Counted from the first modelled year in which it is active."""
    component = row.component
    first = component.time.years[component.active.index(True)]
    row.set(
        "technical_lifetime", component["build_year"] + component["lifetime"] - first, "lifetime"
    )


def cost_attribute(component: Component) -> str:
    return "capital_cost" if isnan(component.expected("overnight_cost")) else "overnight_cost"


def carrier_of(component: Component) -> str:
    """As in PyPSA, some that have none take that of their bus."""
    if "carrier" not in component.kind.used:
        return ""
    if (carrier := component.text("carrier")) or component.kind not in (LINES, LINKS, STORES):
        return carrier
    bus = component.bus("bus" if component.kind is STORES else "bus0")
    return bus.text("carrier") if bus else ""
