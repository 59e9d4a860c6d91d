"""Generators, links, processes and loads: a row for each direction in which one can run."""

import re
from math import inf, isnan
from typing import NamedTuple

import numpy as np

from energy_cli.reading.pypsa.attributes import GENERATORS, LINKS
from energy_cli.reading.pypsa.network import (
    MEAN_IS_USED,
    Component,
    Values,
    above_zero,
    highest,
    lowest,
    mean,
)
from energy_cli.reading.pypsa.rows import Group, Row, Size, set_capacity, set_lifetime, size_of
from energy_cli.reading.pypsa.snapshots import constant

_REVERSE = "reverse"


class _Port(NamedTuple):
    """`gain` is what the bus gets for each unit of PyPSA's dispatch."""

    bus: Component
    gain: Values
    attribute: str


def load_rows(load: Component) -> list[Row]:
    """What it feeds in at times is a supply of its own."""
    bus, taken = load.bus("bus"), -load["sign"] * load.values("p_set")
    rows: list[Row] = []
    for source, target, power in ((bus, None, above_zero(taken)), (None, bus, above_zero(-taken))):
        if highest(power) > 0:
            row = Row(load, source, target, _REVERSE * bool(rows))
            power = np.broadcast_to(power, (len(np.atleast_2d(power)), len(load.time.dt)))
            energy = power @ load.time.hours
            row.set("demand", np.broadcast_to(energy, len(load.active)), "p_set")
            row.set("output_profile", np.where(energy[:, None] > 0, power, 1), "p_set")
            rows.append(row)
    return rows


def dispatched_rows(component: Component) -> tuple[list[Row], list[Group]]:
    least, most = component.values("p_min_pu"), component.values("p_max_pu")
    if component["committable"]:
        reason = "PyPSA's on and off differs from ours at the ends of the year"
        component.refuse("committable", reason, "It runs freely, with no p_min_pu above 0.")
        least = -above_zero(-least)
    if highest(least - most) > 1e-12:
        component.refuse("p_min_pu", "it is above p_max_pu at times", "p_max_pu counts.")
        least = most - above_zero(most - least)
    ports, size = _ports(component), size_of(component)
    if _is_plain_line(component, ports, least, most):
        row = Row(component, ports[0].bus, ports[1].bus, two_way=True)
        row.per_nominal = max(highest(most), 1)
        shares = most / row.per_nominal
        row.set_either("technical_availability", "availability_profile", shares, "p_max_pu")
        set_capacity(row, size, row.per_nominal)
        _set_ramps([row, row], least, most)
        return [row], []

    ways = [(1, least, most)] if highest(most) > 0 or lowest(least) >= 0 else []
    ways += [(-1, -most, -least)] if lowest(least) < 0 else []
    rows = [_one_way(component, ports, size, *way) for way in ways]
    set_capacity(rows[0], size, rows[0].per_nominal)
    _set_ramps(rows, least, most)
    if component.kind is GENERATORS:
        _set_energy_limits(rows)
    return rows, _with_same_capacity(rows[0], rows[1], size) if len(rows) > 1 else []


def _ports(component: Component) -> list[_Port]:
    """Those of one bus are added up."""
    pairs = [("bus", "sign")]
    if component.kind is not GENERATORS:
        further = (
            re.fullmatch(r"bus([2-9]|[1-9]\d+)", name) for name in component.peers.attributes
        )
        numbers = [0, 1, *sorted(int(m[1]) for m in further if m and component.text(m[0]))]
        gain = "efficiency" if component.kind is LINKS else "rate"
        pairs = [
            (f"bus{n}", gain if (gain, n) == ("efficiency", 1) else f"{gain}{n}") for n in numbers
        ]
    ports: dict[Component, _Port] = {}
    for end, attribute in pairs:
        is_first = attribute == "efficiency0"
        if bus := component.bus(end):
            values = -1.0 if is_first else component.values(attribute)
            earlier = ports[bus].gain if bus in ports else 0
            ports[bus] = _Port(bus, earlier + values, "efficiency" if is_first else attribute)
    for bus, port in list(ports.items()):
        if not (lowest(port.gain) > 0 or highest(port.gain) < 0):
            if lowest(port.gain) or highest(port.gain):
                reason = "it is 0 or changes its sign at times, which no flow does here"
                component.refuse(port.attribute, reason, MEAN_IS_USED)
            ports[bus] = port._replace(gain=mean(port.gain))
    return [port for port in ports.values() if lowest(port.gain)]


def _is_plain_line(component: Component, ports: list[_Port], least: Values, most: Values) -> bool:
    """PyPSA's flow has a sign. That is our two_way only without losses and costs."""
    gains = [constant(port.gain) for port in ports]
    if gains != [-1, 1] or lowest(least) >= 0 or lowest(most) < 0:
        return False
    return constant(least + most) == 0 and constant(component.values("marginal_cost")) == 0


def _one_way(
    component: Component, ports: list[_Port], size: Size, sign: int, least: Values, most: Values
) -> Row:
    ports = [port._replace(gain=sign * port.gain) for port in ports]
    taken = next((port for port in ports if lowest(port.gain) < 0), None)
    given = next((port for port in ports if lowest(port.gain) > 0), None)
    row = Row(component, taken and taken.bus, given and given.bus)
    output = given.gain if given else -taken.gain if taken else 1.0
    if taken and given:
        attribute = (given if sign > 0 else taken).attribute
        row.set_either("efficiency", "efficiency_profile", output / -taken.gain, attribute)
    for port in (port for port in ports if port is not taken and port is not given):
        share = port.gain / output
        if constant(share) is None:
            reason = "an extra flow is a fixed share of the main output here, and this one varies"
            component.refuse(port.attribute, reason, "Its mean share is used.")
        side = "extra_output" if mean(share) > 0 else "extra_input"
        row.extras.append((side, port.bus, abs(mean(share)), port.attribute))

    least, most = above_zero(least), above_zero(most)
    of_least, of_most = ("p_min_pu", "p_max_pu")[::sign]
    row.per_output, row.per_nominal = sign / mean(output), highest(output) * max(highest(most), 1)
    shares = most * output / row.per_nominal
    row.set_either("technical_availability", "availability_profile", shares, of_most)
    costs = sign * component.values("marginal_cost") / output
    row.set_either("opex_cost_energy", "opex_cost_energy_profile", costs, "marginal_cost")
    if highest(least) > 0:
        _set_least(row, size, least * output, most * output, of_least)
    return row


def _set_least(row: Row, size: Size, least: Values, most: Values, attribute: str) -> None:
    lows, highs = np.broadcast_arrays(least, most)
    shares = lows[highs > 0] / highs[highs > 0]
    if (share := constant(shares)) is not None:
        row.set("min_load", min(share, 1), attribute)
    elif size.is_fixed and (power := constant(least)) is not None:
        row.set_while_active("power_min", power * size.most, attribute)
    else:
        reason = "a least output is a fixed power here, or a fixed share of what is available"
        row.component.refuse(attribute, reason, "Its lowest share is used.")
        row.set("min_load", float(shares.min()), attribute)


def _with_same_capacity(forward: Row, back: Row, size: Size) -> list[Group]:
    component, scale = back.component, back.per_nominal
    back.part, back.per_nominal = _REVERSE, np.nan
    if size.is_fixed:
        set_capacity(back, Size(size.most, size.most, size.most), scale)
        return []
    if component.time.has_periods:
        set_lifetime(back)
    factors = {forward: 1.0, back: -forward.per_nominal / scale}
    limits = dict.fromkeys(("cap_min", "cap_max"), np.zeros(len(component.active)))
    return [Group(component, "p_min_pu", factors, limits, "both ways")]


def _set_ramps(rows: list[Row], least: Values, most: Values) -> None:
    """PyPSA's are for one snapshot, however long that is."""
    component = rows[0].component
    if not any(name.startswith("ramp_limit") for name in component.peers.attributes):
        return
    limits = []
    for way, switch in (("up", "start_up"), ("down", "shut_down")):
        limit = component[f"ramp_limit_{way}"]
        if isnan(limit):
            limit = inf if isnan(component[f"ramp_limit_{switch}"]) else 1
        limits.append(inf if limit >= highest(most) - min(lowest(least), 0) else limit)
    if limits == [inf, inf]:
        return
    attribute = "ramp_limit_up" if limits[0] < inf else "ramp_limit_down"
    dt = constant(component.time.dt)
    if len(rows) > 1 or dt is None or "efficiency_profile" in rows[0].given:
        reason = "a ramp needs one direction, one efficiency and steps of one length here"
        component.refuse(attribute, reason)
        return
    if limits[0] != limits[1]:
        component.refuse(attribute, "ramps up and down are the same here", "The wider one is used.")
    for name in ("p_init", "up_time_before"):
        if not isnan(component[name]) if name == "p_init" else component[name] <= 0:
            component.refuse(name, "no ramp leads into the first step here")
    share = max(limits) / abs(rows[0].per_output) / rows[0].per_nominal
    rows[0].set("ramp_max", share / dt, attribute)


def _set_energy_limits(rows: list[Row]) -> None:
    row, component, time = rows[0], rows[0].component, rows[0].component.time
    is_one_way = len(rows) == 1 and row.per_output > 0
    for attribute, parameter in (("e_sum_min", "min_eout"), ("e_sum_max", "max_eout")):
        limit = component[attribute]
        if abs(limit) == inf or (is_one_way and parameter == "min_eout" and limit <= 0):
            continue
        if sum(component.active) > 1 or len(time.scenarios) > 1:
            component.refuse(
                attribute, "a limit on energy holds for each year, over all its periods"
            )
        elif not (is_one_way and time.energy_weight):
            reason = "it needs one direction, and generators weights in step with the objective's"
            component.refuse(attribute, reason)
        else:
            row.set_while_active(parameter, limit / time.energy_weight / row.per_output, attribute)
