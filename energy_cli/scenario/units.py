"""The units of a scenario, and their factors into one coherent system."""

from collections.abc import Mapping
from dataclasses import dataclass, field

DEFAULT_UNITS = {
    "power": "MW",
    "energy": "MWh",
    "money": "EUR",
    "cost_energy": "EUR/MWh",
    "cost_power": "EUR/MW",
    "cost_storage": "EUR/MWh",
    "co2": "t",
    "spec_co2": "t/MWh",
    "co2_price": "EUR/t",
}


@dataclass(frozen=True)
class Units:
    """A label for each quantity, and the factor that makes its numbers coherent.

    In the coherent system energy is power times one hour, `cost_energy` is money over energy, and
    so on, so the equations apply as they stand. A quantity with no factor is coherent already.
    """

    labels: Mapping[str, str] = field(default_factory=lambda: dict(DEFAULT_UNITS))
    factors: Mapping[str, float] = field(default_factory=dict)

    def label(self, quantity: str | None) -> str:
        """Fixed units, such as "years", are their own label; ratios have none."""
        return self.labels.get(quantity, quantity) if quantity else ""

    def factor(self, quantity: str | None) -> float:
        return self.factors.get(quantity, 1.0) if quantity else 1.0
