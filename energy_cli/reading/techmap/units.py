"""The sheet Units. Its factors count as given; its labels only tell whether they look right."""

import math
from fractions import Fraction

from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, suggestion
from energy_cli.reading.table import Row, Table
from energy_cli.reading.unit_labels import Unit, coherent_size, parse_unit
from energy_cli.scenario.parameters import POSITIVE, Parameter
from energy_cli.scenario.units import DEFAULT_UNITS, Units

_QUANTITIES = {
    **{name: name for name in ("power", "energy", "cost_energy", "cost_power", "money")},
    **{"co2_emissions": "co2", "co2_spec": "spec_co2"},
}
_SCALED = ("power", "energy", "cost_energy", "cost_power", "spec_co2")
_SCALE_FACTOR = Parameter("scale_factor", (), 1, POSITIVE, None, "")


def read_units(table: Table, findings: Findings) -> Units:
    rows = _rows(table, findings)
    labels, factors = dict(DEFAULT_UNITS), {}
    units: dict[str, Unit] = {}
    for quantity, row in rows.items():
        # Money and CO2 are never scaled, so their numbers are in the output unit.
        order = ("input", "units") if quantity in _SCALED else ("output", "input", "units")
        column = next((name for name in order if row.has(name)), "input")
        if text := row.read(column, cells.name, "warning"):
            unit = parse_unit(quantity, text)
            labels[quantity] = unit.label if unit else text
            units.update({quantity: unit} if unit else {})
        if quantity in _SCALED:
            row.insist_on("scale_factor")
            if factor := row.parameter("scale_factor", _SCALE_FACTOR):
                factors[quantity] = factor
        elif row.read("scale_factor", cells.number, "warning") not in (None, 1):
            findings.warn(
                row.cell("scale_factor"),
                f"The scale_factor of {quoted(row.raw('quantity'))} has no effect, as in CESM.",
                "Set it to 1.",
                row.raw("scale_factor"),
            )
    labels["co2_price"] = _co2_price_label(labels, units)
    _warn_of_contradictions(rows, units, factors)
    # A techmap has no unit for the cost of a store's size, which is money over energy too.
    labels["cost_storage"] = labels["cost_energy"]
    factors["cost_storage"] = factors.get("cost_energy", 1)
    return Units(labels, {quantity: f for quantity, f in factors.items() if f != 1})


def _rows(table: Table, findings: Findings) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    seen: dict[str, int] = {}
    for row in table.rows(findings):
        name = row.read("quantity", cells.name)
        if name is None or row.is_repeat(key(name), seen, "quantity", quoted(name)):
            continue
        if key(name) in _QUANTITIES:
            rows[_QUANTITIES[key(name)]] = row
        else:
            message = f"The quantity {quoted(name)} is unknown, and is ignored."
            findings.warn(row.cell("quantity"), message, suggestion(name, _QUANTITIES), name)
    for name, quantity in _QUANTITIES.items():
        if quantity in _SCALED and quantity not in rows:
            message = f"There is no row for {quoted(name)}."
            findings.error(table.header("quantity"), message, "Add one, with its scale_factor.")
    return rows


def _co2_price_label(labels: dict[str, str], units: dict[str, Unit]) -> str:
    money, co2 = units.get("money"), units.get("co2")
    if money and co2 and money.size == co2.size:
        return f"{money.currency}/t"
    return f"{labels['money']}/{labels['co2']}"


def _warn_of_contradictions(
    rows: dict[str, Row], units: dict[str, Unit], factors: dict[str, float]
) -> None:
    if "power" not in units or "power" not in factors:
        return
    output = parse_unit("power", str(rows["power"].raw("output")))
    power = output.size if output else units["power"].size / Fraction(factors["power"])
    money, co2 = units.get("money"), units.get("co2")
    for quantity, factor in factors.items():
        base = {"cost_energy": money, "cost_power": money, "spec_co2": co2}.get(
            quantity, units["power"]
        )
        if quantity not in units or base is None:
            continue
        ratio = units[quantity].size / coherent_size(quantity, power, base.size, base.size)
        expected = float(min(ratio, Fraction(10**300)))
        if not math.isclose(factor, expected, rel_tol=1e-6):
            row = rows[quantity]
            row.findings.warn(
                row.cell("scale_factor"),
                f"The scale_factor {factor:.12g} of {quoted(row.raw('quantity'))} contradicts the "
                f"unit labels: {units[quantity].label} with {base.label} needs {expected:.12g}. "
                "It is used as given, as in CESM.",
                "Correct the factor or the labels, or results are not in the units shown.",
                factor,
            )
