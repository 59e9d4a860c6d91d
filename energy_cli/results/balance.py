"""What each flow is in the balance of its commodity.

Lines and stores only move energy, in space or in time. They neither produce nor consume it.
"""

from collections.abc import Iterator
from typing import Literal, get_args

import numpy as np
import xarray as xr

from energy_cli.scenario import derived
from energy_cli.scenario.flows import Flow, commodity_positions, flows_of
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP
from energy_cli.scenario.regions import only_moves

Item = Literal["production", "imports", "discharge", "consumption", "exports", "charge"]
ITEMS: tuple[Item, ...] = get_args(Item)
"""The first three add up to the same as the last three."""


def items_of(data: xr.Dataset) -> Iterator[tuple[Flow, Item]]:
    """Of the flows into and out of commodities. A store's inflow is part of its discharge here."""
    stores = data.variables["storage"].values.astype(bool)
    moves = only_moves(data) & (stores | (data["input"].values != data["output"].values))
    for flow in flows_of(data):
        if flow.commodity != OUTSIDE:
            s, gives = flow.subprocess, flow.side == "out"
            if flow.kind == "extra" or not moves[s]:
                yield flow, "production" if gives else "consumption"
            elif stores[s]:
                yield flow, "discharge" if gives else "charge"
            else:
                yield flow, "imports" if gives else "exports"


def yearly_balance(annual: xr.Dataset) -> Iterator[tuple[Flow, Item, np.ndarray]]:
    """Of results `with_yearly_totals`. What a reservoir gives beyond what it took is production."""
    gained = (annual.variables["Eouttot"] - annual.variables["Eintot"]).values.clip(min=0)
    fed = derived.has_inflow(annual)
    for flow, item in items_of(annual):
        energy = flow.energy(annual)
        if item == "discharge" and fed[flow.subprocess]:
            yield flow, "production", gained[flow.subprocess]
            energy = energy - gained[flow.subprocess]
        yield flow, item, energy


def consumption(results: xr.Dataset) -> xr.Variable:
    """The energy that consumers take, by commodity, year and step: the weights of a mean price."""
    taken = results.variables["Enetcons"].transpose(COMMODITY, ..., STEP)
    flows = [(flow, item) for flow, item in items_of(results) if flow.side == "in"]
    consumed, total = np.zeros((2, *taken.shape))
    places = commodity_positions(results, (flow.commodity for flow, _ in flows))
    for (flow, item), c in zip(flows, places, strict=True):
        total[c] += (power := flow.power(results))
        if item == "consumption":
            consumed[c] += power
    return taken * (consumed / np.where(total > 0, total, 1))
