"""The equations of capacity, power, energy, CO2 and storage, evaluated on a plan.

Each is measured by what it is about: the subprocess's or the commodity's own peak in that year.
`size` is the power of the whole system.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from energy_cli.verify.residuals import CO_T, CS, CS_T, CS_Y, Residual, at_most, equal
from energy_cli.verify.terms import Array, Terms

SMALLEST_SCALE = 2e-3
"""Of the system's size. Smaller flows are judged as if this large, so that solver noise passes."""


def capacity_residuals(v: Terms, size: float) -> Iterator[Residual]:
    floor = SMALLEST_SCALE * size
    new, active, residual = v["Cap_new"], v["Cap_active"], v["Cap_res"]
    for name in ("Cap_new", "Cap_active", "Cap_res"):
        yield Residual(f"{name} is not negative", CS_Y, -v[name], np.maximum(active, floor))
    year, built = v.years[:, None], v.years[None, :]
    standing = (year - v["technical_lifetime"][:, :, None] < built) & (built <= year)
    total = residual + (standing * new[:, None, :]).sum(axis=2)
    yield equal("active capacity", CS_Y, active, total, floor)
    yield at_most("cap_res_max", CS_Y, residual, v["cap_res_max"], floor)
    yield at_most("cap_res_min", CS_Y, v["cap_res_min"], residual, floor)
    yield at_most("cap_max", CS_Y, active, v["cap_max"], floor)
    yield at_most("cap_min", CS_Y, v["cap_min"], active, floor)


def year_residuals(v: Terms, size: float) -> Iterator[Residual]:
    floor = SMALLEST_SCALE * size
    peak_in, peak_out = _peak(v["Pin"], size), _peak(v["Pout"], size)
    yield from _power(v, peak_in, peak_out)
    yield from _energy(v, floor, peak_in, peak_out)
    yield from _commodities(v, size)
    yield from _storage(v, floor, np.maximum(peak_in, peak_out))


def _peak(power: Array, size: float) -> Array:
    """A flow beyond the system's size is the measure in its own step only."""
    peak = power.max(axis=1, keepdims=True)
    return np.maximum(power, peak.clip(SMALLEST_SCALE * size, size))


def _power(v: Terms, peak_in: Array, peak_out: Array) -> Iterator[Residual]:
    power_in, power_out, capacity = v["Pin"], v["Pout"], v["Cap_active"]
    yield Residual("Pin is not negative", CS_T, -power_in, peak_in)
    yield Residual("Pout is not negative", CS_T, -power_out, peak_out)
    rows = np.flatnonzero(~v.storage)
    converted = power_in[rows] * v["efficiency"][rows]
    yield Residual("efficiency", CS_T, abs(power_out[rows] - converted), peak_out[rows], rows)
    yield Residual("output within capacity", CS_T, power_out - capacity, peak_out)
    for name in ("technical_availability", "availability_profile"):
        yield Residual(name, CS_T, power_out - capacity * v[name], peak_out)


def _energy(v: Terms, floor: float, peak_in: Array, peak_out: Array) -> Iterator[Residual]:
    hours = v["dt"] * v["w"]
    least = floor * hours * v["Pout"].shape[1]
    for side, peak in (("in", peak_in), ("out", peak_out)):
        by_step, total = v[f"E{side}time"], v[f"E{side}tot"]
        yield Residual(f"E{side}time", CS_T, abs(by_step - v[f"P{side}"] * hours), peak * hours)
        yield equal(f"E{side}tot", CS, total, by_step.sum(axis=1, keepdims=True), least)
    energy = v["Eouttot"]
    yield at_most("max_eout", CS, energy, v["max_eout"], least)
    yield at_most("min_eout", CS, v["min_eout"], energy, least)

    rows = np.flatnonzero(~np.isnan(v["output_profile"]).all(axis=1))
    shape = v["output_profile"][rows]
    asked = shape / shape.sum(axis=1, keepdims=True) * energy[rows]
    missed = abs(v["Eouttime"][rows] - asked)
    yield Residual("output_profile", CS_T, missed, peak_out[rows] * hours, rows)

    emitted = v["Total_annual_co2_emission"]
    noise = least * v["spec_co2"][energy != 0].max(initial=0)
    yield equal("CO2 emission", (), emitted, (v["spec_co2"] * energy).sum(), noise)
    yield at_most("annual_co2_limit", (), emitted, v["annual_co2_limit"], noise)


def _by_commodity(values: Array, commodity: NDArray[np.intp], count: int) -> Array:
    totals = np.zeros((count + 1, values.shape[1]))
    for row, position in zip(values, commodity, strict=True):
        totals[position] += row
    return totals


def _commodities(v: Terms, size: float) -> Iterator[Residual]:
    made = _by_commodity(v["Pout"], v.output, v.outside)
    used = _by_commodity(v["Pin"], v.input, v.outside)
    peak = np.maximum(_peak(made, size), _peak(used, size))[:-1]
    yield Residual("power balance", CO_T, abs(made - used)[:-1], peak)

    hours = v["dt"] * v["w"]
    for name, side, total, commodity in (
        ("Enetgen", "out", made, v.output),
        ("Enetcons", "in", used, v.input),
    ):
        yield Residual(name, CO_T, abs(v[name] - total[:-1] * hours), peak * hours)
        # Shares of 0 and 1 follow from flows that are not negative.
        for bound, sign, default in (("min", 1, 0), ("max", -1, 1)):
            share = v[f"{side}_frac_{bound}"]
            rows = np.flatnonzero(share != default)
            whole = total[commodity[rows]]
            missed = sign * (share[rows] * whole - v[f"P{side}"][rows])
            yield Residual(f"{side}_frac_{bound}", CS_T, missed, _peak(whole, size), rows)


def _storage(v: Terms, floor: float, peak: Array) -> Iterator[Residual]:
    level, size, dt = v["E_storage_level"], v["E_storage_level_max"], v["dt"]
    rows = np.flatnonzero(~v.storage)
    held = np.maximum(abs(level[rows]), abs(size[rows]))
    yield Residual("only stores hold energy", CS_T, held, peak[rows] * dt, rows)

    rows = np.flatnonzero(v.storage)
    level, size, peak, capacity = level[rows], size[rows], peak[rows], v["Cap_active"][rows]
    charge, discharge = v["Pin"][rows], v["Pout"][rows]
    fullest = np.maximum(level.max(axis=1, keepdims=True), peak * dt)
    yield Residual("E_storage_level is not negative", CS_T, -level, fullest, rows)
    yield Residual("storage level within size", CS_T, level - size, fullest, rows)
    yield Residual("charging within capacity", CS_T, charge - capacity, peak, rows)
    yield equal("c_rate", CS, size, capacity / v["c_rate"][rows], floor * dt)._replace(rows=rows)

    drawn = np.where(discharge == 0, 0, discharge / v["efficiency"][rows])
    change = (v["efficiency_charge"][rows] * charge - drawn) * dt
    missed = abs(level - np.roll(level, 1, axis=1) - change)
    # By the flows, not the content, or a seasonal store could leak unseen.
    yield Residual("storage balance", CS_T, missed, np.maximum(peak * dt, 1e-3 * fullest), rows)
