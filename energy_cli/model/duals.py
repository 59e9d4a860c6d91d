"""The LP's duals, read back as derivatives of TOTEX in coherent units.

balance (commodity, year, t)    per unit of extra power consumed in that step
annual_co2_limit (year)         per unit of that parameter
min_eout, max_eout, cap_min, cap_max, cap_res_min, cap_res_max,
out_frac_min, out_frac_max, in_frac_min, in_frac_max (subprocess, year)
                                per unit of that parameter: >= 0 for minima, <= 0 for maxima
Cap_new (subprocess, year)      per unit of new capacity forced in: its reduced cost
out_frac, in_frac (subprocess, year, t)
                                per unit of power by which the subprocess must exceed its share
"""

import xarray as xr

from energy_cli.lp.program import Floats, Program
from energy_cli.model.inputs import Scale, co2_unit, hours
from energy_cli.model.primal import spread
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR

_CS_Y = (SUBPROCESS, YEAR)


def read_duals(
    program: Program, duals: Floats, decisions: xr.Dataset, data: xr.Dataset, scale: Scale
) -> xr.Dataset:
    per_power = scale.money / scale.power
    row_duals = duals * per_power
    reduced_costs = program.lp.reduced_costs(duals) * per_power

    def row(name: str, *dims: str) -> xr.DataArray:
        return spread(program.rows.get(name), row_duals, data, dims)

    def column(name: str) -> xr.DataArray:
        return spread(program.columns.get(name), reduced_costs, data, _CS_Y)

    found = {
        "balance": row("balance", COMMODITY, YEAR, STEP),
        "annual_co2_limit": row("annual_co2_limit", YEAR) / co2_unit(data),
        "Cap_new": column("Cap_new"),
    }
    energy = row("min_eout", *_CS_Y) + row("max_eout", *_CS_Y) + column("mean_flow")
    two_sided = {
        ("min_eout", "max_eout"): energy / hours(data),
        ("cap_min", "cap_max"): column("Cap_active"),
        ("cap_res_min", "cap_res_max"): column("Cap_res"),
    }
    for (least, most), derivative in two_sided.items():
        found[least], found[most] = derivative.clip(min=0), derivative.clip(max=0)

    for name, power, side in (("out_frac", "Pout", "output"), ("in_frac", "Pin", "input")):
        low, high, fixed = (row(f"{name}_{k}", *_CS_Y, STEP) for k in ("min", "max", "fixed"))
        found[name] = low + high + fixed
        same_commodity = data[side].values[:, None] == data[side].values
        flows = decisions[power].values
        total = (same_commodity @ flows.reshape(len(flows), -1)).reshape(flows.shape)
        net = (found[name] * total).sum(STEP, skipna=False)
        found[f"{name}_min"], found[f"{name}_max"] = net.clip(min=0), net.clip(max=0)
    return xr.Dataset(found)
