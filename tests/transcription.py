"""The formulation written out plainly in linopy: one variable per symbol, one row per equation.

It is the yardstick for the compact LP, in tests and benchmarks, so it shares no code with it and
works out its own weights and unit conversion. Everything is in coherent units.
"""

import linopy
import numpy as np
import pandas as pd
import xarray as xr

from energy_cli.scenario.parameters import OUTSIDE, PARAMETERS

CS, Y, T, CO = "subprocess", "year", "t", "commodity"


def build(scenario):
    p = _parameters(scenario)
    with linopy.options as options:
        options(semantics="v1")
        m = linopy.Model(sparse=True)
        v = _variables(m, p)
        for equations in (_costs, _co2, _power, _energy, _fractions, _capacity, _storage):
            equations(m, v, p)
        m.add_objective(v["TOTEX"])
    return m


def solved(scenario, **highs_options):
    model = build(scenario)
    model.solve("highs", io_api="direct", **{"output_flag": False, **highs_options})
    return model


def optimum(scenario, **highs_options):
    """TOTEX in the workbook's money: inf where infeasible, and -inf where unbounded."""
    model = solved(scenario, **highs_options)
    condition = model.termination_condition
    if condition == "optimal":
        return model.objective.value / scenario.units.factor("money")
    return {"infeasible": np.inf, "unbounded": -np.inf}[condition]


def _parameters(scenario):
    p = scenario.data.drop_vars([CO, "commodity_color"])
    p = p.assign({n: p[n] * scenario.units.factor(d.quantity) for n, d in PARAMETERS.items()})
    p["w"] = p.w.fillna(8760 / (p.sizes[T] * p.dt))
    p["discount_factor"] = p.discount_factor.fillna(
        1 / (1 + p.discount_rate) ** (p[Y] - p[Y].values[0])
    )
    commodities = np.array([*scenario.data[CO].values, OUTSIDE], dtype=object)
    return p.assign_coords({CO: commodities})


def _variables(m, p):
    cs, y, t, co = (p.indexes[name] for name in (CS, Y, T, CO))
    # Sums of money are free: a salvage value may exceed the investment, or be negative (literal).
    for name in ("TOTEX", "CAPEX", "OPEX", "TotalSalvageValue"):
        m.add_variables(name=name)
    m.add_variables(coords=[cs, y], name="DiscountedSalvageValue")
    symbols = {
        "Total_annual_co2_emission": [y],
        **dict.fromkeys(["Cap_new", "Cap_active", "Cap_res", "Eouttot", "Eintot"], (cs, y)),
        **dict.fromkeys(["Pin", "Pout", "Eouttime", "Eintime"], (cs, y, t)),
        **dict.fromkeys(["Enetgen", "Enetcons"], (co, y, t)),
    }
    if p.storage.any():
        stores = cs[p.storage.values]
        symbols |= {"E_storage_level": [stores, y, t], "E_storage_level_max": [stores, y]}
    for name, coords in symbols.items():
        m.add_variables(lower=0, coords=list(coords), name=name)
    return {name: variable.to_linexpr() for name, variable in m.variables.items()}


def _add(m, name, constraint, where=None):
    if where is None:
        m.add_constraints(constraint, name=name)
    elif where.any():
        m.add_constraints(constraint, name=name, mask=where)


def _costs(m, v, p):
    years, discount, lifetime = p[Y], p.discount_factor, p.technical_lifetime
    last = years.values[-1]
    gap = (years.shift({Y: -1}) - years).fillna(1)
    left = 1 - (last - years + 1) / lifetime
    charge = v["Total_annual_co2_emission"] * p.co2_price
    if p.attrs["accounting"] == "literal":
        salvage = (left * discount).where(last - years < lifetime, 0)
        capital_co2, running_co2 = charge.sum(), 0
    else:
        salvage = left.clip(min=0) * discount.values[-1]
        capital_co2, running_co2 = 0, (charge * (discount * gap)).sum()
    invested = v["Cap_new"] * p.capex_cost_power
    running = v["Cap_active"] * p.opex_cost_power + v["Eouttot"] * p.opex_cost_energy
    capex = (invested * discount).sum() - v["TotalSalvageValue"] + capital_co2
    _add(m, "totex", v["TOTEX"] - v["CAPEX"] - v["OPEX"] == 0)
    _add(m, "capex", v["CAPEX"] - capex == 0)
    _add(m, "opex", v["OPEX"] - (running * (discount * gap)).sum() - running_co2 == 0)
    _add(m, "salvage", v["DiscountedSalvageValue"] - invested * salvage == 0)
    _add(m, "total_salvage", v["TotalSalvageValue"] - v["DiscountedSalvageValue"].sum() == 0)


def _limit(m, name, variable, limit):
    finite = np.isfinite(limit)
    _add(m, name, variable <= limit.where(finite, 0), finite)


def _co2(m, v, p):
    total = v["Total_annual_co2_emission"]
    _add(m, "annual_co2_emission", total - (v["Eouttot"] * p.spec_co2).sum(CS) == 0)
    _limit(m, "annual_co2_limit", total, p.annual_co2_limit)


def _of(variable, p, side):
    """For each commodity, the sum over the subprocesses that have it as input or output."""
    return variable @ (p[side] == p[CO]).astype(float)


def _power(m, v, p):
    power_in, power_out, capacity = v["Pin"], v["Pout"], v["Cap_active"]
    used, made = _of(power_in, p, "input"), _of(power_out, p, "output")
    _add(m, "power_balance", used - made == 0, p[CO] != OUTSIDE)
    _add(m, "efficiency", power_out - power_in * p.efficiency == 0, ~p.storage)
    _add(m, "max_power_out", power_out - capacity <= 0)
    _add(m, "technical_availability", power_out - capacity * p.technical_availability <= 0)
    profiled = (p.availability_profile < 1).any(T)
    _add(m, "re_availability", power_out - capacity * p.availability_profile <= 0, profiled)


def _energy(m, v, p):
    hours = float(p.dt * p.w)
    _add(m, "eouttime", v["Eouttime"] - v["Pout"] * hours == 0)
    _add(m, "eintime", v["Eintime"] - v["Pin"] * hours == 0)
    _add(m, "energy_powerout", v["Eouttot"] - v["Eouttime"].sum(T) == 0)
    _add(m, "energy_powerin", v["Eintot"] - v["Eintime"].sum(T) == 0)
    _add(m, "nettogen", v["Enetgen"] - _of(v["Eouttime"], p, "output") == 0)
    _add(m, "nettocon", v["Enetcons"] - _of(v["Eintime"], p, "input") == 0)
    _limit(m, "max_energyout", v["Eouttot"], p.max_eout)
    _add(m, "min_energyout", v["Eouttot"] >= p.min_eout, p.min_eout > 0)
    shape = p.output_profile / p.output_profile.sum(T)
    _add(m, "loadshape", v["Eouttime"] - v["Eouttot"] * shape.fillna(0) == 0, shape.notnull())


def _fractions(m, v, p):
    for side, own, column, total in (
        ("out", "Eouttime", "output", "Enetgen"),
        ("in", "Eintime", "input", "Enetcons"),
    ):
        whole = v[total] @ (p[column] == p[CO]).astype(float)
        least, most = p[f"{side}_frac_min"], p[f"{side}_frac_max"]
        _add(m, f"{side}_frac_min", v[own] - whole * least >= 0, least > 0)
        _add(m, f"{side}_frac_max", v[own] - whole * most <= 0, most < 1)


def _capacity(m, v, p):
    _limit(m, "max_cap_res", v["Cap_res"], p.cap_res_max)
    _add(m, "min_cap_res", v["Cap_res"] >= p.cap_res_min, p.cap_res_min > 0)
    built = xr.DataArray(p[Y].values, [pd.Index(p[Y].values, name="built")])
    standing = ((p[Y] - p.technical_lifetime < built) & (built <= p[Y])).astype(float)
    new = (v["Cap_new"].rename({Y: "built"}) * standing).sum("built")
    _add(m, "cap_active", v["Cap_active"] - v["Cap_res"] - new == 0)
    _limit(m, "max_active_cap", v["Cap_active"], p.cap_max)
    _add(m, "min_active_cap", v["Cap_active"] >= p.cap_min, p.cap_min > 0)


def _storage(m, v, p):
    if not p.storage.any():
        return
    stores = {CS: np.flatnonzero(p.storage.values)}
    p, dt = p.isel(stores), float(p.dt)
    level, size = v["E_storage_level"], v["E_storage_level_max"]
    charge, discharge, capacity = (v[name].isel(stores) for name in ("Pin", "Pout", "Cap_active"))
    change = charge * (p.efficiency_charge * dt) - discharge * (dt / p.efficiency)
    _add(m, "storage_energy_limit", level - size <= 0)
    _add(m, "charge_power_limit", charge - capacity <= 0)
    _add(m, "storage_energy_balance", level - level.roll({T: 1}) - change == 0)
    _add(m, "c_rate_relation", size - capacity * (1 / p.c_rate) == 0)
