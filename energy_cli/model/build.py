"""Assemble the LP from its features."""

import gc
import threading
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import linopy
import xarray as xr

from energy_cli.lp.program import Program
from energy_cli.model.features import (
    balance,
    capacity,
    commitment,
    emissions,
    energy,
    flows,
    groups,
    operation,
    peaks,
    power_flow,
    reserve,
    shares,
    storage,
    whole_units,
)
from energy_cli.model.formulation import Formulation, Ledger
from energy_cli.model.inputs import Inputs
from energy_cli.model.scale import Scale
from energy_cli.scenario.derived import without_costs

FEATURES = (
    commitment.add_states,
    flows.add_flows,
    flows.add_running_costs,
    peaks.add_peak_charges,
    storage.add_levels,
    balance.add_balance,
    power_flow.add_loops,
    capacity.add_capacity,
    capacity.add_output_limits,
    shares.add_shares,
    storage.add_storage,
    commitment.add_running_limits,
    reserve.add_reserve,
    operation.add_power_limits,
    operation.add_min_load,
    operation.add_ramps,
    whole_units.add_unit_sizes,
    whole_units.add_base_costs,
    energy.add_energy_limits,
    emissions.add_emissions,
    groups.add_groups,
)
_LARGE = 200_000
"""Variables."""
_SETTINGS_LOCK = threading.RLock()


@dataclass(frozen=True)
class Amendment:
    """A study's change to the model.

    `apply` adds rows, or sets other bounds or another objective. `sized` names the subprocesses
    whose capacity it refers to: they get capacity variables even where capacity is free, and keep
    the values that the solver gives them. `overrides` replace arrays of `Scenario.coherent`, but
    only in the LP: the plan's costs and its check know nothing of them.
    """

    apply: Callable[[Formulation], None] | None = None
    sized: Collection[str] = ()
    overrides: Mapping[str, xr.Variable] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    """The LP of the coherent `data`. Unless amended, it minimises TOTEX in `scale.money`."""

    program: Program
    data: xr.Dataset
    scale: Scale
    ledger: Ledger
    lacks_limits: bool
    """Whether maxima were left out as being out of reach."""


def build(
    data: xr.Dataset, scale: Scale, amendment: Amendment | None = None, *, elastic: bool = False
) -> Model:
    """An `elastic` model finds a smallest change of limits that makes the real one feasible."""
    amendment = amendment or Amendment()
    data = data.assign(amendment.overrides) if amendment.overrides else data
    inputs = Inputs(without_costs(data) if elastic else data, scale, amendment.sized)
    with _sparse_semantics():
        formulation = Formulation(inputs, scale, elastic)
        for add in FEATURES:
            add(formulation)
        if amendment.apply:
            amendment.apply(formulation)
        program = Program.of(formulation.finished(), inputs.timeline.starts.tolist())
    ledger = formulation.ledger
    if len(program.lp.cost) > _LARGE:
        # linopy's objects refer to each other, so only this gives their memory back for the solve.
        del formulation
        gc.collect()
    return Model(program, data, scale, ledger, inputs.lacks_limits)


@contextmanager
def _sparse_semantics() -> Iterator[None]:
    """Sparse models need a setting that is global to linopy, so it is lent, and given back."""
    with _SETTINGS_LOCK, linopy.options as options:
        options(semantics="v1")
        yield
