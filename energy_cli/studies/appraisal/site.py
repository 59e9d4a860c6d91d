"""What a client asks of a site beside the money: how much of its energy is its own, and its CO2."""

from dataclasses import dataclass

import xarray as xr

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.results.balance import yearly_balance
from energy_cli.scenario.flows import with_yearly_totals
from energy_cli.scenario.regions import carrier_of
from energy_cli.scenario.trading import is_outlet, is_purchase


@dataclass
class Supply:
    """Of one carrier, in the first year. What is `given_away` is sold or dumped."""

    bought: float = 0.0
    made: float = 0.0
    used: float = 0.0
    given_away: float = 0.0

    @property
    def self_consumption(self) -> float | None:
        """The share of what the site makes that stays on it."""
        if self.made <= SAME_RESULT * self.used:
            return None
        return max(1 - self.given_away / self.made, 0)

    @property
    def self_sufficiency(self) -> float | None:
        """The share of what the site uses that it does not buy."""
        return max(1 - self.bought / self.used, 0) if self.used else None


def supplies_of(results: xr.Dataset) -> dict[str, Supply]:
    """Of the carriers that can be bought."""
    carrier, outlets = carrier_of(results), is_outlet(results)
    purchases = is_purchase(results, may_stand=True)
    found = {carrier[name]: Supply() for name in results["output"].values[purchases]}
    for flow, item, energy in yearly_balance(with_yearly_totals(results)):
        if (supply := found.get(carrier[flow.commodity])) is None:
            continue
        if item == "production":
            field = "bought" if purchases[flow.subprocess] else "made"
        elif item == "consumption":
            field = "given_away" if outlets[flow.subprocess] else "used"
        else:
            continue
        setattr(supply, field, getattr(supply, field) + float(energy[0]))
    return found
