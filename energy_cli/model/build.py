"""Assemble the LP."""

import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import linopy
import xarray as xr
from linopy import LinearExpression

from energy_cli.model.constraints import annual, balance, capacity, fractions, storage
from energy_cli.model.inputs import Scale, lp_inputs
from energy_cli.model.variables import Symbols

FAMILIES = (
    balance.add_balance,
    capacity.add_capacity_stock,
    capacity.add_output_limits,
    fractions.add_fractions,
    storage.add_storage_balance,
    storage.add_storage_limits,
)
YEARLY_LIMITS = (annual.add_energy_limits, annual.add_co2_limit)
"""These families come last, so that a study can replace them in a model that it has built."""
_SETTINGS_LOCK = threading.RLock()


@dataclass(frozen=True)
class Amendment:
    """A study's change to the finished model: more rows, other bounds or another objective.

    `sized` names the subprocesses whose capacity it refers to. They get capacity variables even
    where capacity is free, and keep the values that the solver gives them.
    """

    apply: Callable[[Symbols, Scale], None]
    sized: Collection[str] = ()


Builder = Callable[[xr.Dataset, Scale, Amendment | None], linopy.Model]


def build(data: xr.Dataset, scale: Scale, amendment: Amendment | None = None) -> linopy.Model:
    """The LP of a scenario's coherent data. Its objective is TOTEX in units of `scale.money`."""
    with sparse_semantics():
        symbols = Symbols(lp_inputs(data, scale, amendment.sized if amendment else ()))
        for add_family in FAMILIES:
            add_family(symbols)
        complete(symbols, scale, amendment)
    return symbols.model


def complete(symbols: Symbols, scale: Scale, amendment: Amendment | None) -> None:
    for add_family in YEARLY_LIMITS:
        add_family(symbols)
    symbols.model.add_objective(totex(symbols), overwrite=True)
    if amendment:
        amendment.apply(symbols, scale)


def totex(s: Symbols) -> LinearExpression:
    """Investment less salvage, and the running and CO2 costs. See `inputs.unit_costs`."""
    cost = (s.mean_output * s.data["cost_output"]).sum()
    if sized := s.those(s.data["sized"]):
        cost += (s.model.variables["Cap_new"] * sized["cost_new"]).sum()
        cost += (s.model.variables["Cap_active"] * sized["cost_active"]).sum()
    return cost


@contextmanager
def sparse_semantics() -> Iterator[None]:
    """Sparse models need a setting that is global to linopy, so it is lent, and given back."""
    with _SETTINGS_LOCK, linopy.options as options:
        options(semantics="v1")
        yield
