"""Subprocesses that also run from their output to their input, as a line does."""

from energy_cli.model.features.flows import add_free_flow, by_commodity
from energy_cli.model.formulation import Formulation
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import SUBPROCESS


def add_reverse_flows(f: Formulation) -> None:
    """`reverse_flow` counts in Pout and Pin, and so in capacity, costs, energy and emissions."""
    if not (lines := f.those(derived.is_two_way(f.data))):
        return
    given = add_free_flow(f, "reverse_flow", lines)
    taken = given / derived.efficiency(lines)
    f.produced = f.produced + by_commodity(f, given, lines["input"])
    f.consumed = f.consumed + by_commodity(f, taken, lines["output"])
    everyone = {SUBPROCESS: f.data[SUBPROCESS].values}
    f.Pout = f.Pout + given.reindex(everyone).fillna(0)
    f.Pin = f.Pin + taken.reindex(everyone).fillna(0)
