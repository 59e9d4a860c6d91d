"""Figures for each subprocess that follow from the plan and the prices, in coherent units."""

import numpy as np

from energy_cli.results.economics.outcome import Outcome, ratio
from energy_cli.verify.terms import Array


def indicators(o: Outcome, price: Array) -> dict[str, Array]:
    """`price` is undiscounted, by commodity, year and step."""
    energy = o["Eouttot"]
    size = np.where(o.storage[:, None] & o.has_capacity, o["E_storage_level_max"], 0)
    return {
        "emissions": energy * o["spec_co2"],
        "full_load_hours": ratio(energy, np.where(o.has_capacity, o["Cap_active"], 0)),
        "curtailment": _curtailment(o),
        "levelised_cost": ratio(_yearly_cost(o, price), np.where(o.runs, energy, 0)),
        "storage_cycles": ratio(energy, size * o["efficiency"]),
        "simultaneous_loss": _simultaneous_losses(o),
    }


def _curtailment(o: Outcome) -> Array:
    offered = o["Cap_active"] * o.usable.sum(axis=1, keepdims=True) * o.step_hours
    spilt = offered - o["Eouttot"]
    by_weather = (o["availability_profile"] < 1).any(axis=1) & ~o.storage
    return np.where(by_weather[:, None], np.where(spilt > 1e-9 * offered, spilt, 0), np.nan)


def _yearly_cost(o: Outcome, price: Array) -> Array:
    """Each investment, less its salvage, is spread evenly over the years in which it serves."""
    service = np.einsum("syb,y->sb", o.standing, o.weight)
    instalment = np.nan_to_num(ratio(o["cost_investment"] + o["cost_salvage"], service))
    capital = np.einsum("syb,sb->sy", o.standing, instalment)
    running = ratio(o["cost_fixed"] + o["cost_variable"] + o["cost_co2"], o.weight)
    bought = np.zeros_like(capital)
    for s in np.flatnonzero(o.input != o.outside).tolist():
        bought[s] = np.nansum(o.flow("Pin", s) * price[o.input[s]], axis=1) * o.step_hours
    return capital + running + bought


def _simultaneous_losses(o: Outcome) -> Array:
    """A store between two commodities is meant to pass energy through, so it has no figure."""
    lost = np.full(o["Eouttot"].shape, np.nan)
    for s in np.flatnonzero(o.storage & (o.input == o.output)).tolist():
        lost[s] = simultaneous_loss(o, s).sum(axis=1)
    return lost


def simultaneous_loss(o: Outcome, store: int) -> Array:
    """By year and step: what the store would not lose if it only moved the net amount."""
    charging, discharging = o["efficiency_charge"][store], o["efficiency"][store]
    drawn = np.nan_to_num(ratio(o.flow("Pout", store), discharging))
    both = np.minimum(o.flow("Pin", store) * charging, drawn)
    lost = both * (1 / charging - discharging) * o.step_hours
    return np.where(both > o.noise, lost, 0)
