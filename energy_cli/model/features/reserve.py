"""Reserve: spare capacity that is held ready, as much as the flows of its commodity call for."""

import numpy as np
import xarray as xr

from energy_cli.model.features.capacity import AVAILABILITY
from energy_cli.model.formulation import EITHER, STEPWISE, Formulation
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import COMMODITY, STEP, YEAR
from energy_cli.scenario.reserve import needs_reserve, reserved_commodity


def add_reserve(f: Formulation) -> None:
    """Pout + Reserve / reserve_share <= usable * Cap_on, which is also the limit on its output."""
    p, holds = f.inputs, f.inputs.holds_reserve
    if not (needers := np.flatnonzero(needs_reserve(p.data))).size:
        return
    reserve, ready = f.add_variable("reserve", "state", holds), f.Cap_on
    ready += f["Cap_active"].of(~p.is_switched)
    excess = f.Pout + reserve / p["reserve_share"] - ready * p.usable
    f.add_rows("spare", STEPWISE, holds, excess, "<=", reserve_share=EITHER, **AVAILABILITY)
    if (stores := holds & p["storage"]).values.any():
        content = (f["level"] - f.size * derived.least_level(p.data)) * p.efficiency
        f.add_rows("spare_content", STEPWISE, stores, reserve - content, "<=", level_min=EITHER)

    commodity, holders = reserved_commodity(p.data), np.flatnonzero(holds.values)
    held = reserve.gathered(COMMODITY, holders, commodity[holders])
    needed = (f.Pout * p["reserve_need"]).gathered(COMMODITY, needers, commodity[needers])
    wanted = xr.Variable(COMMODITY, np.isin(np.arange(p.data.sizes[COMMODITY]), commodity[needers]))
    f.add_rows("reserve_balance", (COMMODITY, YEAR, STEP), wanted, held - needed, ">=")
