"""The formulation written out plainly in linopy: one variable per symbol, one row per equation.

It is the yardstick for the compact LP, in tests and benchmarks, so it shares no code with it and
works out its own weights and unit conversion. Everything is in coherent units.
"""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from dateutil.relativedelta import relativedelta

from energy_cli.scenario.parameters import DECLARED, OUTSIDE

CS, Y, T, CO = "subprocess", "year", "t", "commodity"


def build(scenario):
    p = _parameters(scenario)
    with linopy.options as options:
        options(semantics="v1")
        m = linopy.Model(sparse=True)
        v = _variables(m, p)
        for equations in EQUATIONS:
            equations(m, v, p)
        m.add_objective(v["TOTEX"])
    return m


def solved(scenario, **highs_options):
    model = build(scenario)
    exact = {"output_flag": False, "mip_rel_gap": 1e-9}
    model.solve("highs", io_api="direct", **{**exact, **highs_options})
    return model


def optimum(scenario, **highs_options):
    """TOTEX in the workbook's money: inf where infeasible, and -inf where unbounded."""
    data, money = scenario.data, 1.0
    if (data.unit_size > 0).any() or data.capex_cost_base.any():
        # HiGHS holds a MILP's rows to an absolute tolerance, which sums of billions cannot meet.
        money = max(float(data.capex_cost_power.max()) * scenario.units.factor("cost_power"), 1.0)
        costs = [name for name in DECLARED if "cost" in name or name == "co2_price"]
        costs += ["peak_charges"] * ("peak_charges" in data)
        scenario = replace(scenario, data=data.assign({name: data[name] / money for name in costs}))
    model = solved(scenario, **highs_options)
    if model.termination_condition == "unknown":  # HiGHS can lose its way at the edge of a limit.
        model = solved(scenario, **{**highs_options, "presolve": "off"})
    condition = model.termination_condition
    if condition == "optimal":
        return model.objective.value * money / scenario.units.factor("money")
    return {"infeasible": np.inf, "unbounded": -np.inf}[condition]


def _parameters(scenario):
    commodities = np.array([*scenario.data[CO].values, OUTSIDE], dtype=object)
    p, factor = scenario.data.reindex({CO: commodities}, fill_value=0), scenario.units.factor
    p = p.assign({n: p[n] * factor(d.quantity) for n, d in DECLARED.items() if n in p})
    p["efficiency"] = p.efficiency * p.efficiency_profile
    p["usable"] = np.minimum(p.availability_profile, p.technical_availability)
    p["year_weight"] = (p[Y].shift({Y: -1}) - p[Y]).fillna(1)
    built = xr.DataArray(p[Y].values, [pd.Index(p[Y].values, name="built")])
    p["standing"] = ((p[Y] - p.technical_lifetime < built) & (built <= p[Y])).astype(float)
    p["w"] = p.w.fillna(8760 / (p.dt * xr.ones_like(p[T], float)).sum())
    period = p.period.values if "period" in p else np.zeros(p.sizes[T])
    rings = pd.Series(np.arange(len(period))).groupby(period)
    p["first"], p["last"] = ((T, rings.transform(end) == rings.obj) for end in ("first", "last"))
    p["before"] = T, rings.transform(lambda steps: np.roll(steps, 1))
    times = p.stable_load + p.idle_input + p.min_up_time + p.min_down_time
    p["switched"] = times + p.start_cost.sum(Y) > 0
    p["discount_factor"] = p.discount_factor.fillna(
        1 / (1 + p.discount_rate) ** (p[Y] - p[Y].values[0])
    )
    return p


def _before(expression, p):
    return expression.isel({T: p.before.values}).assign_coords({T: p[T]})


def _variables(m, p):
    cs, y, t, co = (p.indexes[name] for name in (CS, Y, T, CO))
    # Sums of money are free: a salvage value may exceed the investment, or be negative (literal).
    for name in ("TOTEX", "CAPEX", "OPEX", "TotalSalvageValue"):
        m.add_variables(name=name)
    m.add_variables(coords=[cs, y], name="DiscountedSalvageValue")
    m.add_variables(coords=[y], name="Total_annual_co2_emission")
    for name, given in (("Units", p.unit_size > 0), ("Builds", p.capex_cost_base > 0)):
        if given.any():
            most = 1 if name == "Builds" else np.inf
            m.add_variables(0, most, coords=[cs, y], name=name, integer=True)
    symbols = {
        **dict.fromkeys(["Cap_new", "Cap_active", "Cap_res", "Eouttot", "Eintot"], (cs, y)),
        **dict.fromkeys(["Pin", "Pout", "Eouttime", "Eintime"], (cs, y, t)),
        **dict.fromkeys(["Enetgen", "Enetcons"], (co, y, t)),
    }
    if p.storage.any():
        symbols["E_storage_level"] = cs[p.storage.values], y, t
        symbols |= dict.fromkeys(["E_storage_level_max", "E_storage_new", "E_storage_res"], (cs, y))
        if p.inflow_profile.any():
            symbols["Spill"] = symbols["E_storage_level"]
    if p.two_way.any():
        symbols |= dict.fromkeys(["Pin_back", "Pout_back"], (cs, y, t))
    if p.switched.any():
        symbols |= dict.fromkeys(["Cap_on", "Start", "Stop"], (cs, y, t))
        if (p.switched & (p.unit_size > 0)).any():
            m.add_variables(0, coords=[cs, y, t], name="Machines", integer=True)
    if p.reserve_need.any():
        symbols["Reserve"] = cs, y, t
    for name, coords in symbols.items():
        m.add_variables(lower=0, coords=list(coords), name=name)
    return {name: variable.to_linexpr() for name, variable in m.variables.items()}


def _add(m, name, constraint, where=None):
    if where is None:
        m.add_constraints(constraint, name=name)
    elif where.any():
        m.add_constraints(constraint, name=name, mask=where)


def _over_life(by_year_built, p):
    return (by_year_built.rename({Y: "built"}) * p.standing).sum("built")


def _costs(m, v, p):
    years, discount, lifetime = p[Y], p.discount_factor, p.technical_lifetime
    last, weight = years.values[-1], discount * p.year_weight
    invested = v["Cap_new"] * p.capex_cost_power
    running = v["Cap_active"] * p.opex_cost_power + v["Eouttot"] * p.opex_cost_energy
    if p.opex_cost_energy_profile.any():
        running += (v["Eouttime"] * p.opex_cost_energy_profile).sum(T)
    if "Builds" in v:
        invested += v["Builds"] * p.capex_cost_base
    if p.start_cost.any():
        running += (v["Start"] * (p.start_cost * p.w)).sum(T)
    if p.storage.any():
        invested += v["E_storage_new"] * p.capex_cost_storage
        running += v["E_storage_level_max"] * p.opex_cost_storage

    left = 1 - (last - years + 1) / lifetime
    charge = v["Total_annual_co2_emission"] * p.co2_price
    capex, opex = (invested * discount).sum(), (running * weight).sum()
    if "peak_charges" in p:
        opex += (_peak_charges(m, v, p) * weight).sum()
    if p.attrs["accounting"] == "literal":
        salvage = (left * discount).where(last - years < lifetime, 0)
        capex += charge.sum()
    else:
        salvage = left.clip(min=0) * discount.values[-1]
        opex += (charge * weight).sum()
    if p.attrs["accounting"] == "annuity":
        rate, salvage = p.interest_rate.fillna(p.discount_rate), 0 * left
        factor = (rate / (1 - (1 + rate) ** -lifetime)).where(rate > 0, 1 / lifetime)
        capex = (_over_life(invested * factor, p) * weight).sum()
    _add(m, "totex", v["TOTEX"] - v["CAPEX"] - v["OPEX"] == 0)
    _add(m, "capex", v["CAPEX"] - capex + v["TotalSalvageValue"] == 0)
    _add(m, "opex", v["OPEX"] - opex == 0)
    _add(m, "salvage", v["DiscountedSalvageValue"] - invested * salvage == 0)
    _add(m, "total_salvage", v["TotalSalvageValue"] - v["DiscountedSalvageValue"].sum() == 0)


def _peak_charges(m, v, p):
    """By year. Random models are in UTC, and last less than a year unless they repeat a month."""
    times, hours, cost = p.indexes[T], (p.dt * p.w * xr.ones_like(p[T], float)).values, 0
    for k, charge in enumerate(p.peak_charge.values):
        own = p.sel(peak_charge=charge, drop=True)
        if own.peak_per == "month":
            bills = [(time.month, time.year) for time in times]
        else:
            bills = [(0, relativedelta(time, times.min()).years) for time in times]
        billed = {bill for bill, picked in zip(bills, own.peak_picks.values, strict=True) if picked}
        lasts = {bill: hours[[bill == other for other in bills]].sum() for bill in billed}
        power = _both_ways(v, p, "out").sel({CS: own.peak_subprocess.item()}, drop=True)
        for bill in sorted(billed):
            peak = m.add_variables(0, coords=[p.indexes[Y]], name=f"peak {k} {bill}")
            picked = own.peak_picks & np.array([bill == other for other in bills])
            _add(m, f"peak {k} {bill}", power - peak <= 0, picked)
            share = lasts[bill] / sum(lasts[other] for other in billed if other[0] == bill[0])
            cost = peak * (own.peak_charges * share) + cost
    return cost


def _limit(m, name, variable, limit):
    finite = np.isfinite(limit)
    _add(m, name, variable <= limit.where(finite, 0), finite)


def _co2(m, v, p):
    total = v["Total_annual_co2_emission"]
    _add(m, "annual_co2_emission", total - (v["Eouttot"] * p.spec_co2).sum(CS) == 0)
    _limit(m, "annual_co2_limit", total, p.annual_co2_limit)
    if np.isfinite(p.co2_budget):
        _add(m, "co2_budget", (total * p.year_weight).sum() <= float(p.co2_budget))


def _of(variable, p, side):
    """For each commodity, the sum over the subprocesses that have it as input or output."""
    return variable @ (p[side] == p[CO]).astype(float)


def _ends(v, p, side):
    """For each commodity, the power put out to it, or taken in from it."""
    own, other = ("output", "input") if side == "out" else ("input", "output")
    total = _of(v[f"P{side}"], p, own)
    if f"extra_{side}put" in p:
        factors = p[f"extra_{side}put"] * (p[f"extra_{side}put_commodity"] == p[CO])
        total += (v["Pout"] * factors.sum("port")).sum(CS)
    return total + _of(v[f"P{side}_back"], p, other) if p.two_way.any() else total


def _both_ways(v, p, side):
    return v[f"P{side}"] + v[f"P{side}_back"] if p.two_way.any() else v[f"P{side}"]


def _power(m, v, p):
    power_out, capacity = _both_ways(v, p, "out"), v["Cap_active"]
    _add(m, "power_balance", _ends(v, p, "in") - _ends(v, p, "out") == 0, p[CO] != OUTSIDE)
    converted = v["Pin"] - v["Cap_on"] * p.idle_input if p.switched.any() else v["Pin"]
    _add(m, "efficiency", v["Pout"] - converted * p.efficiency == 0, ~p.storage)
    if p.idle_input.any():
        _add(m, "idle_input", converted >= 0)
    if p.two_way.any():
        _add(m, "efficiency_back", v["Pout_back"] - v["Pin_back"] * p.efficiency == 0)
        _add(m, "one_way", v["Pin_back"] == 0, ~p.two_way)
    _add(m, "max_power_out", power_out - capacity <= 0)
    _add(m, "technical_availability", power_out - capacity * p.technical_availability <= 0)
    profiled = (p.availability_profile < 1).any(T)
    _add(m, "re_availability", power_out - capacity * p.availability_profile <= 0, profiled)


def _power_flow(m, v, p):
    """By angles, where the model goes by loops."""
    if (tied := p.reactance.notnull() & (p.cap_max > 0)).any():
        angle = m.add_variables(coords=[p.indexes[n] for n in (CO, Y, T)], name="Angle")
        across = angle.to_linexpr() @ ((p.input == p[CO]) * 1.0 - (p.output == p[CO]))
        drop = (v["Pout"] - v["Pout_back"]) * (p.reactance / p.reactance.max()).fillna(0)
        _add(m, "power_flow", drop - across == 0, tied)


def _operation(m, v, p):
    power, capacity = v["Pout"], v["Cap_active"]
    if p.min_load.any():
        _add(m, "min_load", power - capacity * (p.min_load * p.usable) >= 0, p.min_load > 0)
    if (ramps := np.isfinite(p.ramp_max)).any():
        # Random models count their steps in ones, or date them without a gap in a period.
        follows = p[T].dtype.kind == "M" or p[T] - p[T].roll({T: 1}) == 1
        applies = ramps & follows & ~p["first"]
        rise, most = power - power.roll({T: 1}), capacity * (p.ramp_max.where(ramps, 0) * p.dt)
        up, down = (most + v[n] * p.stable_load if n in v else most for n in ("Start", "Stop"))
        _add(m, "ramp_up", rise - up <= 0, applies)
        _add(m, "ramp_down", rise + down >= 0, applies)
    _limit(m, "power_max", _both_ways(v, p, "out"), p.power_max)
    _add(m, "power_min", _both_ways(v, p, "out") >= p.power_min, p.power_min > 0)


def _window(p, hours):
    """By subprocess, step and earlier step: whether that one counts, as the format describes it."""
    dt, before = np.broadcast_to(p.dt, p.sizes[T]), p.before.values
    counts = np.zeros((len(hours), len(dt), len(dt)))
    for s, t in np.ndindex(counts.shape[:2]):
        u, since = t, 0
        while not counts[s, t, u] and (u == t or since < hours.values[s] - 1e-9):
            counts[s, t, u], u = 1, before[u]
            since += dt[u]
    return xr.DataArray(counts, [p.indexes[CS], p.indexes[T], p.indexes[T].rename("u")])


def _on_and_off(m, v, p):
    if not p.switched.any():
        return
    on, start, stop = v["Cap_on"], v["Start"], v["Stop"]
    _add(m, "always_on", on - v["Cap_active"] == 0, ~p.switched)
    _add(m, "stable_load", v["Pout"] - on * p.stable_load >= 0)
    _add(m, "output_of_on", v["Pout"] - on * p.usable <= 0)
    _add(m, "switching", on - _before(on, p) - start + stop == 0)
    started = (start.rename({T: "u"}) * _window(p, p.min_up_time)).sum("u")
    stopped = (stop.rename({T: "u"}) * _window(p, p.min_down_time)).sum("u")
    _add(m, "min_up_time", started - on <= 0)
    _add(m, "min_down_time", stopped + on - v["Cap_active"] <= 0)
    if "Machines" in v:
        whole = p.switched & (p.unit_size > 0)
        _add(m, "machines", on - v["Machines"] * p.unit_size.fillna(0) == 0, whole)


def _reserve(m, v, p):
    if "Reserve" not in v:
        return
    held, output = v["Reserve"], _both_ways(v, p, "out")
    spare = v.get("Cap_on", v["Cap_active"]) * p.usable - output
    _add(m, "spare", held - spare * p.reserve_share <= 0)
    if p.storage.any():
        stores = {CS: np.flatnonzero(p.storage.values)}
        least = v["E_storage_level_max"] * np.maximum(p.level_min, p.level_min_profile)
        content = (v["E_storage_level"] - least.isel(stores)) * p.efficiency.isel(stores)
        _add(m, "spare_content", held.isel(stores) - content <= 0)
    p = p.assign(needs=p.output.where(p.output != OUTSIDE, p.input))
    enough = _of(held, p, "output") - _of(output * p.reserve_need, p, "needs") >= 0
    _add(m, "reserve", enough, p[CO] != OUTSIDE)


def _energy(m, v, p):
    hours = p.dt * p.w
    _add(m, "eouttime", v["Eouttime"] - _both_ways(v, p, "out") * hours == 0)
    _add(m, "eintime", v["Eintime"] - _both_ways(v, p, "in") * hours == 0)
    _add(m, "energy_powerout", v["Eouttot"] - v["Eouttime"].sum(T) == 0)
    _add(m, "energy_powerin", v["Eintot"] - v["Eintime"].sum(T) == 0)
    _add(m, "nettogen", v["Enetgen"] - _ends(v, p, "out") * hours == 0)
    _add(m, "nettocon", v["Enetcons"] - _ends(v, p, "in") * hours == 0)
    _limit(m, "max_energyout", v["Eouttot"], p.max_eout)
    _add(m, "min_energyout", v["Eouttot"] >= p.min_eout, p.min_eout > 0)
    _add(m, "demand", v["Eouttot"] == p.demand.fillna(0), p.demand.notnull())
    shape = p.output_profile * hours / (p.output_profile * hours).sum(T)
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
    new = v["Cap_new"]
    _limit(m, "max_cap_res", v["Cap_res"], p.cap_res_max)
    _add(m, "min_cap_res", v["Cap_res"] >= p.cap_res_min, p.cap_res_min > 0)
    _add(m, "cap_active", v["Cap_active"] - v["Cap_res"] - _over_life(new, p) == 0)
    _limit(m, "max_active_cap", v["Cap_active"], p.cap_max)
    _add(m, "min_active_cap", v["Cap_active"] >= p.cap_min, p.cap_min > 0)
    _limit(m, "max_new_cap", new, p.cap_new_max)
    _add(m, "min_new_cap", new >= p.cap_new_min, p.cap_new_min > 0)
    if "Units" in v:
        _add(m, "whole_units", new - v["Units"] * p.unit_size.fillna(0) == 0, p.unit_size > 0)
    if "Builds" in v:
        most = np.minimum(p.cap_max, p.cap_new_max).where(p.capex_cost_base > 0, 0)
        _add(m, "builds", new - v["Builds"] * most <= 0, p.capex_cost_base > 0)


def _storage(m, v, p):
    if not p.storage.any():
        return
    size, new, old = (v[f"E_storage_{name}"] for name in ("level_max", "new", "res"))
    tied, hours = p.storage & p.c_rate.notnull(), (1 / p.c_rate).fillna(0)
    _add(m, "c_rate_relation", size - v["Cap_active"] * hours == 0, tied)
    _add(m, "c_rate_of_new", new - v["Cap_new"] * hours == 0, tied)
    _add(m, "size_active", size - old - _over_life(new, p) == 0, ~tied)
    _limit(m, "max_size_res", old, p.storage_res_max.where(~tied, np.inf))
    _limit(m, "max_size", size, p.storage_max)

    stores = {CS: np.flatnonzero(p.storage.values)}
    p, dt, level, size = p.isel(stores), p.dt, v["E_storage_level"], size.isel(stores)
    charge, discharge, capacity = (v[name].isel(stores) for name in ("Pin", "Pout", "Cap_active"))
    change = charge * (p.efficiency_charge * dt) - discharge * (dt / p.efficiency)
    if "Spill" in v:
        _add(m, "spill_limit", v["Spill"] <= p.inflow_profile)
        change -= v["Spill"] * dt
    kept, starts = (1 - p.self_discharge) ** dt, p["first"] & p.level_start.notnull()
    carried = _before(level, p) * (kept * ~starts)
    if starts.any():
        carried += size * (kept * starts * p.level_start.fillna(0))
        end = p.level_end.fillna(p.level_start)
        _add(m, "level_end", level - size * end.fillna(0) >= 0, p["last"] & end.notnull())
    for name in ("level_min", "level_min_profile"):
        if p[name].any():
            _add(m, name, level - size * p[name] >= 0)
    _add(m, "storage_energy_limit", level - size * p.level_max_profile <= 0)
    _add(m, "charge_power_limit", charge - capacity * p.charge_ratio <= 0)
    _add(m, "storage_energy_balance", level - carried - change == p.inflow_profile * dt)


def _groups(m, v, p):
    if "group" not in p.dims:
        return
    for summed, least, most in (
        ("Cap_active", p.group_cap_min, p.group_cap_max),
        ("Cap_new", p.group_cap_new_min, p.group_cap_new_max),
        ("Eouttot", p.group_min_eout, p.group_max_eout),
        ("Pout", p.group_power_min, p.group_power_max),
    ):
        total = (_both_ways(v, p, "out") if summed == "Pout" else v[summed]) @ p.group_factor
        _limit(m, f"group_most_{summed}", total, most)
        _limit(m, f"group_least_{summed}", -total, -least)


EQUATIONS = (_costs, _co2, _power, _operation, _energy, _fractions, _capacity, _storage, _groups)
EQUATIONS += (_on_and_off, _reserve, _power_flow)
