"""A techmap's units as a workbook's.

A techmap multiplies its numbers by scale factors, whatever its labels say. A workbook has only
labels. Where the two disagree, the numbers must change for the optimum to stay.
"""

import math
from dataclasses import dataclass

from energy_cli.reading.unit_labels import Unit, coherent_size, parse_unit
from energy_cli.scenario.units import DEFAULT_UNITS, Units

_POWER_EXPONENT = {"power": 1, "energy": 1, "cost_energy": -1, "cost_power": -1, "spec_co2": -1}
_STAND_INS = {
    "energy": "{power}h",
    "cost_energy": "{money}/{power}h",
    "cost_power": "{money}/{power}",
    "spec_co2": "{co2}/{power}h",
    "co2_price": "{money}/{co2}",
}


@dataclass(frozen=True)
class Restated:
    """Labels that a workbook accepts, what to multiply by for them, and which ones are new."""

    labels: dict[str, str]
    multipliers: dict[str, float]
    replaced: list[str]


def restate(given: Units) -> Restated:
    units: dict[str, Unit] = {}
    replaced = []
    for quantity in ("power", "money", "co2", *_STAND_INS):
        unit = parse_unit(quantity, given.label(quantity))
        currency = units["money"].currency if "money" in units else None
        if unit is None or (currency and unit.currency not in (None, currency)):
            stand_in = _STAND_INS.get(quantity, DEFAULT_UNITS[quantity])
            unit = parse_unit(quantity, stand_in.format(**{q: u.label for q, u in units.items()}))
            replaced.append(quantity)
        assert unit is not None
        units[quantity] = unit
    sizes = units["power"].size, units["money"].size, units["co2"].size
    multipliers = {}
    for quantity, unit in units.items():
        applied = given.factor(quantity) / given.factor("power") ** _POWER_EXPONENT.get(quantity, 0)
        multiplier = applied / float(unit.size / coherent_size(quantity, *sizes))
        if not math.isclose(multiplier, 1, rel_tol=1e-12):
            multipliers[quantity] = multiplier
    units["cost_storage"] = units["cost_energy"]
    return Restated({q: units[q].label for q in DEFAULT_UNITS}, multipliers, replaced)
