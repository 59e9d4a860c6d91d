"""The LP's duals, read back as derivatives of TOTEX in coherent units.

balance (commodity, year, t)    per unit of extra power consumed in that step
reserve (commodity, year, t)    per unit of extra reserve needed in that step
each yearly limit, by its dims  per unit of that parameter: >= 0 for minima, <= 0 for maxima
min_load, ramp_max, charge_ratio, level_min, level_end and the four shares, by their dims: likewise
demand (subprocess, year)       per unit of it, where it is given
Cap_new (subprocess, year)      per unit of new capacity forced in: its reduced cost
out_frac, in_frac (subprocess, year, t)
                                per unit of power by which the subprocess must exceed its share

A limit that the LP has no use for is absent.
"""

from collections.abc import Iterator

import xarray as xr

from energy_cli.basics.tolerances import BINDING_SLACK
from energy_cli.lp.program import Floats
from energy_cli.model.build import Model
from energy_cli.model.formulation import LEAST
from energy_cli.model.primal import spread
from energy_cli.scenario import derived
from energy_cli.scenario.flows import SIDES, by_commodity, commodity_positions
from energy_cli.scenario.parameters import (
    COMMODITY,
    DECLARED,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.stocks import POWER, SIZE, Stock

_CS_Y = (SUBPROCESS, YEAR)


def read_duals(
    model: Model, duals: Floats, solved: xr.Dataset, decisions: xr.Dataset
) -> xr.Dataset:
    """`solved` are the solver's decisions, and `decisions` the plan's, with Cap_active."""
    program, data, scale = model.program, model.data, model.scale
    given = data.variables
    row_duals = duals * (scale.money / scale.power)
    reduced_costs = program.lp.reduced_costs(duals) * (scale.money / scale.power)

    def row(name: str | None, *dims: str) -> xr.Variable:
        return spread(program.rows.get(name or ""), row_duals, data, dims)

    def column(name: str | None, *dims: str) -> xr.Variable:
        return spread(program.columns.get(name or ""), reduced_costs, data, dims)

    found = {}
    for name, limit in model.ledger.limits.items():
        dims = DECLARED[name].dims
        if limit.by_step:  # A minimum binds in other steps than its maximum.
            both = row(name, *dims, STEP) + row(limit.opposite, *dims, STEP)
            net = limit.sign * (limit.sign * both).clip(min=0).sum(STEP)
        else:
            net = row(name, *dims) + row(limit.opposite, *dims) + column(limit.column, *dims)
        net = net * (scale.power / limit.unit)
        found[name] = net.clip(min=0) if limit.sign == LEAST else net.clip(max=0)
    for name, has_room in _unreached(solved, decisions, data):
        if name in found:
            found[name] = found[name].where(~has_room, 0)
    found["demand"] = (found["min_eout"] + found["max_eout"]).where(given["demand"].notnull(), 0)
    found["balance"] = row("balance", COMMODITY, YEAR, STEP)
    if "reserve_balance" in program.rows:
        found["reserve"] = row("reserve_balance", COMMODITY, YEAR, STEP)
    found["Cap_new"] = column("Cap_new", *_CS_Y)

    for side in SIDES:
        name = f"{side}_frac"
        families = [f"{name}_{kind}" for kind in ("min", "max", "fixed")]
        if any(family in program.rows for family in families):
            low, high, fixed = (row(family, *_CS_Y, STEP) for family in families)
            found[name] = low + high + fixed
            totals = by_commodity(decisions, data, side)
            shared = totals[commodity_positions(data, given[f"{side}put"].values)]
            net = (found[name] * shared).sum(STEP, skipna=False)
            found[f"{name}_min"], found[f"{name}_max"] = net.clip(min=0), net.clip(max=0)

    def by_share(family: str, stock: xr.Variable, share: xr.Variable | float = 1.0) -> xr.Variable:
        """Of a parameter that gives, times `share`, the part of a stock that bounds each step."""
        if family not in program.rows:
            return row(None, SUBPROCESS)
        return ((row(family, *_CS_Y, STEP) * share).sum(STEP) * stock).sum(YEAR)

    power = decisions.variables["Cap_active"]
    found["min_load"] = by_share("min_load", power, derived.usable(data))
    found["ramp_max"] = by_share("ramp_up", power, given["dt"])
    found["ramp_max"] += by_share("ramp_down", power, given["dt"])
    found["charge_ratio"] = by_share("charge_limit", power)
    if derived.has(data, *derived.LEAST_LEVELS).any():
        size = derived.store_sizes(decisions.variables, data)["E_storage_level_max"]
        counts = given["level_min"] >= given["level_min_profile"]
        found["level_min"] = by_share("level_min", size, counts)
        found["level_min"] -= by_share("spare_content", size, counts * derived.efficiency(data))
        found["level_end"] = by_share("level_end", size)
    return derived.labelled_like(data, found)


def _unreached(
    solved: xr.Dataset, decisions: xr.Dataset, data: xr.Dataset
) -> Iterator[tuple[str, xr.Variable]]:
    """Maxima that the plan reaches only because idle old capacity is shown as standing.

    The solver stayed clear of them, so their duals are an interior point's crumbs.
    """

    def rose(stock: Stock, with_new: bool) -> xr.Variable:
        before, after = (
            plan.variables[stock.old] + derived.standing(plan[stock.new], data) * with_new
            for plan in (solved, decisions)
        )
        return after - before > BINDING_SLACK * after

    for stock in (POWER, SIZE):
        yield from ((stock.old_max, rose(stock, False)), (stock.most, rose(stock, True)))
    yield SIZE.most, rose(POWER, True) & ~derived.has_own_size(data)
    if "group_factor" in data:
        yield (
            "group_cap_max",
            ((data.variables["group_factor"] > 0) & rose(POWER, True)).any(SUBPROCESS),
        )
