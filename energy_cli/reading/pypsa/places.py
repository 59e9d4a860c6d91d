"""Buses as commodities, and the regions in which they lie."""

import re
from collections import defaultdict
from math import nan

from energy_cli.reading.pypsa.attributes import BUSES, LINES, TRANSFORMERS
from energy_cli.reading.pypsa.naming import Names
from energy_cli.reading.pypsa.network import Component, Network
from energy_cli.reading.pypsa.rows import Row


class Places:
    """A region is a `location`, or the buses of different carriers at the same coordinates.

    A network that has neither lines nor two places has no regions.
    """

    def __init__(self, network: Network, rows: list[Row]) -> None:
        neighbours: dict[Component, set[Component]] = defaultdict(set)
        for row in rows:
            ends = [end for end in (row.input, row.output, *(e[1] for e in row.extras)) if end]
            for end in ends:
                neighbours[end].update(ends)
        self.buses = [bus for bus in network[BUSES] if bus in neighbours]
        on_lines = {
            end
            for row in rows
            if row.component.kind in (LINES, TRANSFORMERS)
            for end in (row.input, row.output)
        }
        found = self._by_place(on_lines)
        self.region_of: dict[Component, str] = {}
        self.coordinates: dict[str, tuple[float, float]] = {}
        if len(set(found.values())) < 2:
            return
        held = {(region, bus.text("carrier")) for bus, region in found.items()}
        for bus in (bus for bus in self.buses if bus not in found):
            near = {found[other] for other in neighbours[bus] if other in found}
            place = near.pop() if len(near) == 1 else bus.name
            found[bus] = bus.name if (place, bus.text("carrier")) in held else place
        names = Names()
        called = {
            place: names.new(re.sub("[,;]", " ", place)) for place in dict.fromkeys(found.values())
        }
        self.region_of = {bus: called[found[bus]] for bus in self.buses}
        self.coordinates = dict.fromkeys(self.region_of.values(), (nan, nan))
        for bus in reversed(self.buses):
            if (at := _coordinates(bus)) and abs(at[0]) <= 90 and abs(at[1]) <= 180:
                self.coordinates[self.region_of[bus]] = at

    def _by_place(self, on_lines: set[Component | None]) -> dict[Component, str]:
        found: dict[Component, str] = {}
        first_at: dict[tuple[float, float], str] = {}
        held: set[tuple[str, str]] = set()
        for bus in self.buses:
            place, at, carrier = bus.text("location"), _coordinates(bus), bus.text("carrier")
            if not place and at:
                place = first_at.setdefault(at, bus.name)
                place = bus.name if (place, carrier) in held else place
            if place or bus in on_lines:
                found[bus] = place or bus.name
                held.add((found[bus], carrier))
        return found


def _coordinates(bus: Component) -> tuple[float, float] | None:
    """Latitude and longitude. PyPSA's default is 0 for both."""
    at = bus.expected("y"), bus.expected("x")
    return at if any(at) else None
