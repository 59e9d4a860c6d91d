"""Of each commodity, as much is made as is used, in every step."""

import numpy as np
import xarray as xr

from energy_cli.model.formulation import Formulation
from energy_cli.scenario.parameters import COMMODITY, STEP, YEAR


def add_balance(f: Formulation) -> None:
    """Demands are variables too, so a demand that nobody supplies still has its row."""
    each = xr.Variable(COMMODITY, np.ones(f.inputs.data.sizes[COMMODITY], dtype=bool))
    f.add_rows("balance", (COMMODITY, YEAR, STEP), each, f.produced - f.consumed, "=")
