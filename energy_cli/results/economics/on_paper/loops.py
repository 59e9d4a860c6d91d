"""Energy that goes round in a circle within one time step."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

import numpy as np

from energy_cli.basics.cycles import can_circle, circling
from energy_cli.results.economics.outcome import Array, Mask, Outcome
from energy_cli.scenario.arrays import positions_by
from energy_cli.scenario.derived import anywhere
from energy_cli.scenario.flows import SIDES, Side
from energy_cli.scenario.trading import meters

MOST_RINGS = 200
"""A large meshed grid has countless rings. The largest flows are found first."""


@dataclass(frozen=True, eq=False)
class Loop:
    """The parts of each link's flows that belong to it, by side, link, year and step.

    It is one store or line that runs both ways, a ring of several subprocesses, one store that
    fills another, or a purchase that is sold again.
    """

    kind: Literal["store", "line", "ring", "stores", "trade"]
    power: dict[Side, dict[int, Array]]
    owners: list[int]

    def total(self, side: Side) -> Array:
        return np.sum(list(self.power[side].values()), axis=0)


def find_loops(o: Outcome) -> list[Loop]:
    """No flow is in two of them."""
    trades = list(meters(o.data))
    links = sorted({*_on_cycles(o), *(s for pair in trades for s in pair)})
    left = {side: {link: o.flow(link, side) for link in links} for side in SIDES}
    loops: list[Loop] = []

    def take(kind: str, power: dict[Side, dict[int, Array]]) -> bool:
        if not any(part.any() for part in power["out"].values()):
            return False
        for side in SIDES:
            for link, part in power[side].items():
                left[side][link] = left[side][link] - part
        owners = dict.fromkeys(int(o.owner[link]) for side in SIDES for link in power[side])
        loops.append(Loop(kind, power, list(owners)))  # type: ignore[arg-type]
        return True

    def passed(giver: int, taker: int, where: Mask | bool = True) -> dict[Side, dict[int, Array]]:
        both = np.minimum(left["out"][giver], left["in"][taker])
        both = np.where((both > o.noise) & where, both, 0)
        return {"out": {giver: both}, "in": {taker: both}}

    inside = [link for link in links if o.outside not in (o.ends["in"][link], o.ends["out"][link])]
    stores = [s for s in inside if o.ends["in"][s] == o.ends["out"][s]]
    for s in stores:
        take("store" if o.storage[o.owner[s]] else "ring", _round(o, [s], left))
    joining = [link for link in inside if o.ends["in"][link] != o.ends["out"][link]]
    for s in (s for s in joining if s < len(o.names) and o.two_way[s]):
        take("line", _round(o, o.links(s), left))
    for ring in _rings(o, joining, left):
        if not take("ring", _round(o, ring, left)):
            break
    for beside in positions_by(o.ends["in"][stores].tolist()).values():
        for one, other in permutations(beside, 2):
            take("stores", passed(stores[one], stores[other]))
    for purchase, sale in trades:
        take("trade", passed(purchase, sale, gain_of_trade(o, purchase, sale) >= 0))
    return loops


def gain_of_trade(o: Outcome, purchase: int, sale: int) -> Array:
    """By year and step, for each unit that is bought and sold again."""
    return -o.charges(purchase) - o.charges(sale) * o.efficiency[sale]


def efficiency_of(o: Outcome, link: int) -> Array:
    """By year and step, of what passes straight through."""
    s = o.owner[link]
    return o.efficiency[s] * (o["efficiency_charge"][s, :, None] if o.storage[s] else 1)


def _on_cycles(o: Outcome) -> list[int]:
    """The links that lie on any. What has by-products may well run in a circle to make those."""
    plain = ~np.isin(o.owner, [flow.subprocess for flow in o.extras]) & anywhere(o.runs)[o.owner]
    sources, targets = o.ends["in"], o.ends["out"]
    plain &= (sources != o.outside) & (targets != o.outside)
    return np.flatnonzero(plain)[can_circle(sources[plain], targets[plain])].tolist()


def _round(
    o: Outcome, ring: list[int], left: dict[Side, dict[int, Array]]
) -> dict[Side, dict[int, Array]]:
    """The most that goes round these links, each of which feeds the next."""
    gains = np.cumprod([np.ones_like(efficiency_of(o, 0)), *(efficiency_of(o, k) for k in ring)], 0)
    shares: dict[Side, Array] = {"in": gains[:-1], "out": gains[1:]}
    most = [
        left[side][link] / np.where(share > 0, share, np.inf)
        for side in SIDES
        for link, share in zip(ring, shares[side], strict=True)
    ]
    taken = np.min(most, axis=0)
    taken = np.where(taken > o.noise, taken, 0)
    return {side: dict(zip(ring, taken * shares[side], strict=True)) for side in SIDES}


def _rings(o: Outcome, links: list[int], left: dict[Side, dict[int, Array]]) -> Iterator[list[int]]:
    """Each is found in what is `left` once the one before it has been taken out."""
    sources, targets = o.ends["in"][links], o.ends["out"][links]
    steps = np.arange(o.usable[0].size if links else 0)
    for _ in range(MOST_RINGS if links else 0):
        flow = np.array([np.minimum(*(left[s][k].ravel()[steps] for s in SIDES)) for k in links])
        flow *= circling(sources, targets, flow > 10 * o.noise)
        steps = steps[flow.any(axis=0)]
        if not len(steps):
            return
        flow = flow[:, flow.sum(axis=0).argmax()]
        path = [int(flow.argmax())]
        while (following := int((flow * (sources == targets[path[-1]])).argmax())) not in path:
            path.append(following)
        yield [links[k] for k in path[path.index(following) :]]
