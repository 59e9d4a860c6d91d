from energy_cli.model.variables import Symbols
from energy_cli.scenario.parameters import STEP, SUBPROCESS


def add_storage_balance(s: Symbols) -> None:
    """level[t] = level[t-1] + (efficiency_charge * Pin - Pout / efficiency) * dt, cyclic."""
    if not (stores := s.those(s.data["storage"])):
        return
    level, dt = s.model.variables["level"], float(stores["dt"])
    charged = s.variable("intake", stores) * stores["efficiency_charge"] * dt
    drawn = s.Pout.sel({SUBPROCESS: stores[SUBPROCESS]}) / stores["efficiency"] * dt
    change = level - level.roll({STEP: 1})
    s.model.add_constraints(change - charged + drawn == 0, name="storage_balance")


def add_storage_limits(s: Symbols) -> None:
    """level <= Cap_active / c_rate, and Pin <= Cap_active."""
    if not (stores := s.those(s.data["storage"] & s.data["sized"])):
        return
    capacity = s.variable("Cap_active", stores)
    size = capacity / stores["c_rate"]
    s.model.add_constraints(s.variable("level", stores) - size <= 0, name="level_limit")
    s.model.add_constraints(s.variable("intake", stores) - capacity <= 0, name="charge_limit")
