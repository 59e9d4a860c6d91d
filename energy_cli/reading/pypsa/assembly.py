"""A network's rows and groups as a scenario's data, with the attribute behind each value."""

from collections import defaultdict
from contextlib import suppress
from math import nan
from typing import Any

import numpy as np
import xarray as xr

from energy_cli.reading import cells
from energy_cli.reading.pypsa.attributes import BUSES, CARRIERS, LOADS, TRANSFORMERS
from energy_cli.reading.pypsa.naming import Names, component_names
from energy_cli.reading.pypsa.network import Component, Network
from energy_cli.reading.pypsa.places import Places
from energy_cli.reading.pypsa.remarks import place
from energy_cli.reading.pypsa.rows import Group, Node, Row, carrier_of
from energy_cli.reading.pypsa.snapshots import constant
from energy_cli.scenario.parameters import (
    COMMODITY,
    EXTRA_FLOWS,
    GROUP_LIMITS,
    OUTSIDE,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.regions import with_regions
from energy_cli.scenario.scenario import (
    Subprocess,
    by_year,
    default_data,
    with_extra_flows,
    with_groups,
)
from energy_cli.scenario.sources import Sources, of_commodity


class Assembly:
    """`renamed` has the components that could not keep their names, each with the one it has."""

    def __init__(self, network: Network, rows: list[Row], groups: list[Group]) -> None:
        self._network, self._rows, self._groups = network, rows, groups
        self.sources, self._places = Sources(), Places(network, rows)
        names = Names()
        owners = component_names([*(r.component for r in rows), *(g.owner for g in groups)], names)
        self._names = [_part(names, owners[row.component], row.part) for row in rows]
        self._group_names = [_part(names, owners[group.owner], group.part) for group in groups]

        names = Names()
        buses = component_names(self._places.buses, names)
        stores = [row.component for row in rows if row.storage and row.input is row.component]
        self._commodities: dict[Node, str] = {None: OUTSIDE}
        self._commodities |= buses.items()
        self._commodities |= {s: names.new(f"{owners[s]} (content)") for s in stores}
        self._carriers = Names().of_all(map(self._carrier, filter(None, self._commodities)))
        self.renamed = {c: name for c, name in (owners | buses).items() if name != c.name}

    def data(self) -> xr.Dataset:
        time, rows = self._network.time, self._rows
        processes, commodity = self._processes(), self._commodities
        subprocesses = [
            Subprocess(
                *(name, process, commodity[row.input], commodity[row.output], row.storage),
                *(self._color(carrier_of(row.component)), row.two_way),
            )
            for name, process, row in zip(self._names, processes, rows, strict=True)
        ]
        steps = time.steps(any("ramp_max" in row.given for row in rows))
        data = self._with_time(default_data(subprocesses, time.years, steps))
        data = self._with_groups(self._with_values(self._with_extra_flows(data)))
        node = {name: own for own, name in commodity.items() if own}
        nodes = [node[name] for name in data[COMMODITY].values]
        # Without regions each bus stands by itself, and buses of one carrier must look different.
        if self._places.coordinates:
            data["commodity_color"].values[:] = [self._color(self._carrier(n)) for n in nodes]
            data = with_regions(
                data,
                self._places.coordinates,
                [(p, self._location(row)) for p, row in zip(processes, rows, strict=True)],
                [(self._carriers[self._carrier(n)], self._region(n)) for n in nodes],
            )
        return data.assign(self._nominal())

    def _carrier(self, node: Component) -> str:
        if node.kind is BUSES:
            return node.text("carrier")
        return f"{carrier_of(node)} in store"

    def _region(self, node: Component) -> str:
        bus = node if node.kind is BUSES else node.bus("bus")
        return self._places.region_of[bus] if bus else ""

    def _location(self, row: Row) -> str:
        touched = {self._region(end) for end in (row.input, row.output) if end}
        return touched.pop() if len(touched) == 1 else ""

    def _color(self, carrier: str) -> str:
        if given := self._network[CARRIERS].by_name.get(carrier):
            with suppress(cells.Unreadable):
                return cells.color(given.text("color"))
        return ""

    def _processes(self) -> list[str]:
        """By row: its carrier. One carrier's rows that do different things are told apart."""
        kinds: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
        keys = []
        for name, row in zip(self._names, self._rows, strict=True):
            taken, given = (self._carrier(end) if end else "" for end in (row.input, row.output))
            role = "store" if row.storage else "supply" if not taken else "use" if not given else ""
            detail = f"{taken} to {given}" if not role else f"{given or taken} {role}"
            label = self._label(row, name, taken or given) + f" ({row.part})" * bool(row.part)
            if not self._places.coordinates:
                detail = role or "conversion"
            kinds[label][role, detail] = None
            keys.append((label, role, detail))
        names = Names()
        called = {
            (label, *kind): names.new(label if len(own) == 1 else f"{label} ({kind[1]})")
            for label, own in kinds.items()
            for kind in own
        }
        return [called[key] for key in keys]

    def _label(self, row: Row, name: str, flowing: str) -> str:
        component = row.component
        if component.kind is TRANSFORMERS:
            return "transformer"
        if carrier := component.text("carrier"):
            return carrier
        if not self._places.coordinates:
            return name.removesuffix(f" ({row.part})")
        return f"{flowing} {'demand' if component.kind is LOADS else component.kind.word}"

    def _with_time(self, data: xr.Dataset) -> xr.Dataset:
        time, known = self._network.time, self.sources.cells
        for name, values, weight in (("dt", time.dt, "stores"), ("w", time.w, "objective")):
            same = constant(values)
            data[name] = (STEP, values) if same is None else ((), same)
            known[name, None, None] = place("snapshot_weightings", weight)
        known["year", None, None] = place("snapshots", "index")
        if len(time.scenarios) > 1:
            called = Names().of_all(time.periods)
            data["period"] = STEP, np.array([called[name] for name in time.periods], object)
            known["period", None, None] = place("scenario_weightings", "weight")
        if time.has_periods:
            data["discount_factor"].values[:] = time.cost_weights / np.append(
                np.diff(time.years), 1
            )
            known["discount_factor", None, None] = place(
                "investment_period_weightings", "objective"
            )
        return data

    def _with_values(self, data: xr.Dataset) -> xr.Dataset:
        known = self.sources.cells
        by_parameter: dict[str, dict[int, Any]] = defaultdict(dict)
        for s, (name, row) in enumerate(zip(self._names, self._rows, strict=True)):
            known["subprocess", name, None] = place(
                row.component.kind.table, "loc", row.component.name
            )
            for parameter, (value, attribute) in row.given.items():
                by_parameter[parameter][s] = value
                known[parameter, name, None] = row.component.cell(attribute)
        for parameter, given in by_parameter.items():
            is_profile = STEP in data[parameter].dims
            if is_profile and any(np.ndim(v) and len(v) > 1 for v in given.values()):
                data = by_year(data, parameter)
            values = data[parameter].values
            for s, value in given.items():
                values[s] = value
        return data

    def _with_extra_flows(self, data: xr.Dataset) -> xr.Dataset:
        flows: dict[str, dict[tuple[int, str], float]] = {name: {} for name in EXTRA_FLOWS}
        for s, (name, row) in enumerate(zip(self._names, self._rows, strict=True)):
            for parameter, bus, share, attribute in row.extras:
                flows[parameter][s, self._commodities[bus]] = share
                known = of_commodity(parameter, self._commodities[bus])
                self.sources.cells[known, name, None] = row.component.cell(attribute)
        for parameter, given in flows.items():
            data = with_extra_flows(data, parameter, given) if given else data
        return data

    def _with_groups(self, data: xr.Dataset) -> xr.Dataset:
        name_of = dict(zip(self._rows, self._names, strict=True))
        groups = dict(zip(self._group_names, self._groups, strict=True))
        members = {n: {name_of[row]: f for row, f in g.factors.items()} for n, g in groups.items()}
        data = with_groups(data, members)
        for g, (name, group) in enumerate(groups.items()):
            cell = self.sources.cells["group_factor", name, None] = group.owner.cell(
                group.attribute
            )
            for sheet, limit in group.limits.items():
                data.variables[GROUP_LIMITS[sheet]].values[g] = limit
                self.sources.cells[GROUP_LIMITS[sheet], name, None] = cell
        return data

    def _nominal(self) -> dict[str, tuple[tuple[str, ...], np.ndarray]]:
        """What it takes to give the results in PyPSA's terms."""
        rows = self._rows
        sizes = np.array([row.size_per_nominal for row in rows])
        capacities = np.where(np.isnan(sizes), [row.per_nominal for row in rows], nan)
        before = np.array([np.where(row.component.active, row.paid_before, 0) for row in rows])
        return {
            "capacity_per_nominal": ((SUBPROCESS,), capacities),
            "size_per_nominal": ((SUBPROCESS,), sizes),
            "paid_before": ((SUBPROCESS, YEAR), before),
        }


def _part(names: Names, whole: str, part: str) -> str:
    return names.new(f"{whole} ({part})") if part else whole
