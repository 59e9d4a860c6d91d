"""Keep a built model for the next run, where that differs only in costs and yearly limits.

The LP is then the very one that a fresh build gives, so no result depends on the order of runs.
"""

import linopy
import xarray as xr

from energy_cli.model.build import FAMILIES, Amendment, complete, sparse_semantics
from energy_cli.model.inputs import CAPACITY_LIMITS, ENERGY_LIMITS, Scale, lp_inputs
from energy_cli.model.variables import Symbols

LARGEST_KEPT = 300_000
"""Variables. A larger model takes far longer to solve than to build, and needs the memory."""
_REPLACEABLE = (
    *CAPACITY_LIMITS, *ENERGY_LIMITS, "annual_co2_limit", "spec_co2", "co2_unit", "co2_per_output",
    "opex_cost_energy", "opex_cost_power", "capex_cost_power", "co2_price", "co2_cost_weight",
    "discount_rate", "discount_factor", "salvage_factor", "cost_new", "cost_active", "cost_output",
)  # fmt: skip


class KeptModel:
    """A `Builder` for one thread. Its amendments may add rows and set the objective, no more."""

    def __init__(self) -> None:
        self._symbols: Symbols | None = None
        self._lasting_rows: set[str] = set()

    def __call__(self, data: xr.Dataset, scale: Scale, amendment: Amendment | None) -> linopy.Model:
        inputs = lp_inputs(data, scale, amendment.sized if amendment else ())
        symbols, self._symbols = self._symbols, None
        with sparse_semantics():
            if symbols and _structure(symbols.data).equals(_structure(inputs)):
                model = symbols.model
                model.remove_constraints(list(set(model.constraints) - self._lasting_rows))
                symbols.renew(inputs)
            else:
                symbols = Symbols(inputs)
                for add_family in FAMILIES:
                    add_family(symbols)
                self._lasting_rows = set(symbols.model.constraints)
            complete(symbols, scale, amendment)
        if symbols.model.nvars <= LARGEST_KEPT:
            self._symbols = symbols
        return symbols.model


def _structure(inputs: xr.Dataset) -> xr.Dataset:
    return inputs.drop_vars(_REPLACEABLE)
