"""Storage units and stores."""

from math import inf

import numpy as np

from energy_cli.reading.pypsa.attributes import STORES
from energy_cli.reading.pypsa.network import Component, above_zero, highest, lowest
from energy_cli.reading.pypsa.rows import (
    Row,
    Size,
    cost_attribute,
    set_capacity,
    set_lifetime,
    size_of,
)
from energy_cli.reading.pypsa.snapshots import constant


def storage_unit_row(unit: Component) -> Row:
    bus, size, hours = unit.bus("bus"), size_of(unit), unit["max_hours"]
    row = Row(unit, bus, bus, storage=True)
    most = above_zero(unit.values("p_max_pu"))
    scale = row.per_nominal = max(highest(most), 1)
    set_capacity(row, size, scale)
    row.set_either("technical_availability", "availability_profile", most / scale, "p_max_pu")
    if 0 < hours < inf:
        row.set("c_rate", scale / hours, "max_hours")
    elif hours <= 0:
        row.set("storage_max", 0.0, "max_hours")

    charging, kept = -unit["p_min_pu"], unit["efficiency_store"]
    if charging < 0 or lowest(unit.values("p_max_pu")) < 0:
        attribute = "p_min_pu" if charging < 0 else "p_max_pu"
        unit.refuse(attribute, "its sign leaves PyPSA itself no dispatch", "0 is used.")
    if charging > 0 and not 0 < kept <= 1:
        unit.refuse(
            "efficiency_store", "it must be above 0 and at most 1 here", "It cannot charge."
        )
        charging = 0
    row.set("charge_ratio", max(charging, 0) / scale, "p_min_pu")
    row.set("efficiency_charge", kept if charging > 0 else 1, "efficiency_store")
    efficiency = unit.values("efficiency_dispatch")
    if lowest(efficiency) <= 0:
        unit.fault("efficiency_dispatch", "is not above 0", "PyPSA divides by it, so raise it.")
    row.set_either("efficiency", "efficiency_profile", efficiency, "efficiency_dispatch")
    costs = unit.values("marginal_cost")
    row.set_either("opex_cost_energy", "opex_cost_energy_profile", costs, "marginal_cost")
    if lowest(inflow := unit.values("inflow")) < 0:
        unit.refuse("inflow", "it is below 0 at times", "0 is used there.")
    row.set("inflow_profile", above_zero(inflow), "inflow")
    _set_ring(row, size, hours, 0)
    return row


def store_rows(store: Component, is_metered: bool, is_counted: bool) -> list[Row]:
    """PyPSA's store has a size and no limit on its power.

    One that `is_metered` has its net output in a global constraint, and one that `is_counted` its
    size. A content below 0 is counted from its least here.
    """
    bus, size = store.bus("bus"), size_of(store)
    row = Row(store, bus, bus, storage=True)
    least, most = store.values("e_min_pu"), store.values("e_max_pu")
    below = max(-lowest(least), -lowest(most), 0)
    if below and (store["standing_loss"] or size.standing == inf):
        store.refuse("e_min_pu", "a content below 0 needs a finite size and no standing_loss here")
        below, least, most = 0, above_zero(least), above_zero(most)
    scale = row.size_per_nominal = max(highest(most), 1) + below
    row.set_either("level_min", "level_min_profile", (least + below) / scale, "e_min_pu")
    row.set("level_max_profile", (most + below) / scale, "e_max_pu")
    _set_ring(row, size, scale, below)

    has_least = any(np.any(row.given.get(name, (0,))[0]) for name in _LEAST_LEVELS)
    is_chosen = store.is_extendable and (size.least or size.module or store.time.has_periods)
    if has_least or is_chosen or is_counted:
        # Only capacity can have such limits. At this rate, its power never holds it back.
        rate = 1 / store.time.dt.min()
        row.set("c_rate", rate, "e_nom")
        row.per_nominal = scale * rate
        set_capacity(row, size, row.per_nominal)
    else:
        most_of = "e_nom_max" if store.is_extendable else "e_nom"
        row.set_while_active("storage_max", size.most * scale, most_of)
        if size.standing < inf:
            row.set_while_active("storage_res_max", size.standing * scale, "e_nom")
        row.set_while_active("opex_cost_storage", size.cost / scale, cost_attribute(store))
        row.paid_before = size.given * scale
        if store.time.has_periods:
            set_lifetime(row)

    costs = store.values("marginal_cost")
    # Round a ring without losses, what it pays for discharging it has earned by charging.
    is_closed = "level_start" not in row.given and "self_discharge" not in row.given
    cancels = is_closed and _is_even_in_each_period(store, costs * store.time.w)
    if not is_metered and (cancels or constant(costs) == 0):
        return [row]
    row.input = row.output = store
    meters = [Row(store, store, bus, "discharging"), Row(store, bus, store, "charging")]
    for meter, sign in zip(meters, (1, -1), strict=True):
        meter.per_output = sign
        meter.set_either(
            "opex_cost_energy", "opex_cost_energy_profile", sign * costs, "marginal_cost"
        )
    return [row, *meters]


_LEAST_LEVELS = ("level_min", "level_min_profile", "level_start")


def _is_even_in_each_period(store: Component, values: np.ndarray) -> bool:
    rings = values.reshape(-1, len(store.time.dt) // len(store.time.scenarios))
    return all(constant(ring) is not None for ring in rings)


def cyclic_attribute(component: Component) -> str:
    return "e_cyclic" if component.kind is STORES else "cyclic_state_of_charge"


def _set_ring(row: Row, size: Size, per_nominal: float, below: float) -> None:
    """How a period begins. Each unit of PyPSA's capacity holds `per_nominal`, from -`below` up."""
    component, time = row.component, row.component.time
    cyclic = cyclic_attribute(component)
    initial = "e_initial" if component.kind is STORES else "state_of_charge_initial"
    loss = component["standing_loss"]
    row.set("self_discharge", loss, "standing_loss")
    is_ring = component[cyclic]
    if time.has_periods:
        if component[f"{cyclic}_per_period"] or component[f"{initial}_per_period"]:
            is_ring = component[f"{cyclic}_per_period"]
        elif sum(component.active) > 1 and size.most and per_nominal:
            reason = "it is false, but no store carries its content on to the next year here"
            component.refuse(f"{cyclic}_per_period", reason, "Each year stands by itself.")
    if is_ring:
        return
    content, share = component[initial], below / per_nominal if below else 0.0
    if content:
        # PyPSA takes no standing loss off it in the first step.
        left = (1 - loss) ** time.dt[0]
        whole = size.most * per_nominal * left if size.is_fixed else 0
        if 0 < whole < inf and 0 <= share + content / whole <= 1:
            share += content / whole
        else:
            reason = "a first content is a share of the size here, so it needs a size that holds it"
            component.refuse(initial, reason)
    row.set("level_start", share, initial)
    if share:
        row.set("level_end", 0.0, cyclic)
