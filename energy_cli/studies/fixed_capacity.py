"""Run an earlier plan against other inputs.

If it cannot serve all demand, one solve finds the least unserved energy of each year, and another
the cheapest dispatch that leaves no more. So no made-up penalty enters the costs.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import xarray as xr
from linopy import LinearExpression

from energy_cli.infeasibility.arithmetic import find_conflicts
from energy_cli.lp.options import Listener, Progress, SolveOptions
from energy_cli.lp.program import pick
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment
from energy_cli.model.inputs import Scale, lp_inputs
from energy_cli.model.least_capacity import with_least_capacity
from energy_cli.model.variables import Symbols
from energy_cli.planning.plan import Plan
from energy_cli.planning.run import explained
from energy_cli.problems import Infeasible, Problem
from energy_cli.results.derive import decisions_of, derive, labelled
from energy_cli.results.record import limits_of, with_limits, with_problems
from energy_cli.scenario.parameters import COMMODITY, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.assembly import completed
from energy_cli.studies.holding import Held, hold
from energy_cli.studies.shortfall import Shortfalls, is_demand
from energy_cli.studies.solves import Solves, blanked, duals_of, without_prices
from energy_cli.wording import amount, listed, percent

_BINDS = 1e-4
"""Unserved energy that one unit of a limit causes, both in the LP's units."""


def run_fixed(
    scenario: Scenario,
    earlier: xr.Dataset,
    name: str,
    options: SolveOptions,
    progress: Listener | None = None,
) -> xr.Dataset:
    """`name` tells the reader of the results where the `earlier` ones are."""
    solves = Solves(options, Watch(options.time_limit, progress))
    held = hold(scenario, earlier)
    results = _serving_all(held, solves)
    if results is None:
        solves.watch.report(Progress("Finding the least unserved energy"))
        results = _falling_short(held, solves)
    short = results["unserved"].any()
    outcome = "Some demand is unserved, and costs nothing in TOTEX." if short else "All is served."
    return results.assign_attrs(purpose=f"With the capacities of {name}. {outcome}")


def _serving_all(held: Held, solves: Solves) -> xr.Dataset | None:
    if find_conflicts(held.scenario, with_emissions=False):
        return None
    with suppress(Infeasible):
        results = solves.plan(held.scenario, held.amendment).results
        fixed = set(held.built[SUBPROCESS].values)
        limits = [
            limit
            for limit in limits_of(results)
            if not (limit.parameter.startswith("cap_") and limit.subprocess in fixed)
        ]
        results = with_limits(blanked(results, "capex_cut_to_build"), limits)
        return _with_unserved(results, xr.zeros_like(results["Enetcons"]), held.scenario)
    return None


def _falling_short(held: Held, solves: Solves) -> xr.Dataset:
    shortfalls = Shortfalls.of(held.scenario)
    weights = shortfalls.lacking.sum(COMMODITY)

    def unserved(s: Symbols) -> LinearExpression:
        return s.mean_output.sel({SUBPROCESS: weights[SUBPROCESS]}) @ weights

    def minimise(s: Symbols, scale: Scale) -> None:
        held.fix_new_capacity(s, scale)
        if weights.size:
            s.model.add_objective(unserved(s).sum() * s.data.sizes[STEP], overwrite=True)

    try:
        least = solves.optimum(shortfalls.scenario, Amendment(minimise))
    except Infeasible as bare:
        message = "The fixed capacities cannot meet the limits, even with demand left unserved."
        causes = explained(bare, shortfalls.scenario, solves.watch).problems
        raise Infeasible([Problem("error", message), *causes]) from None
    output = decisions_of(least.results, held.scenario.units)["Pout"].mean(STEP)
    found = output.sel({SUBPROCESS: weights[SUBPROCESS]}) @ weights

    def cheapest(margin: float) -> Plan:
        def no_more(s: Symbols, scale: Scale) -> None:
            held.fix_new_capacity(s, scale)
            most = (found + margin * output.max()) / scale.power
            s.model.add_constraints(unserved(s) <= most, name="unserved")

        return solves.plan(shortfalls.scenario, Amendment(no_more))

    results = _folded(solves.at_the_edge(cheapest), shortfalls)
    return with_problems(results, [*_amounts(results), *_other_causes(least, results, held)])


def _folded(plan: Plan, shortfalls: Shortfalls) -> xr.Dataset:
    """The verified plan, without the subprocesses that only served to let it fall short."""
    found = decisions_of(plan.results, shortfalls.scenario.units)
    scenario, decisions = shortfalls.folded(found)
    data = scenario.coherent
    decisions["sized"] = lp_inputs(data, plan.scale)["sized"]
    derived = derive(scenario, with_least_capacity(decisions, data, plan.scale))
    no_duals = duals_of(replace(plan, program=replace(plan.program, rows={}, columns={})), scenario)
    results = completed(derived, scenario, no_duals, plan.results.attrs)
    return _with_unserved(without_prices(results), shortfalls.unserved(found["Pout"]), scenario)


def _with_unserved(results: xr.Dataset, power: xr.DataArray, scenario: Scenario) -> xr.Dataset:
    """`power` is in coherent units. A commodity that nobody demands has no yearly figures."""
    units, step_hours = scenario.units, float(results["dt"] * results["w"])
    demanded = results[COMMODITY].isin(scenario.data["input"].values[is_demand(scenario.data)])
    added = {
        "unserved": power / units.factor("power"),
        "unserved_energy": power.sum(STEP).where(demanded) * step_hours / units.factor("energy"),
        "unserved_hours": (power > 0).sum(STEP).where(demanded) * step_hours,
    }
    return labelled(results.assign(added), units)


def _amounts(results: xr.Dataset) -> Iterator[Problem]:
    energy, power = results["unserved_energy"], results["unserved"]
    for c, y in np.argwhere(energy.values > 0):
        commodity, lacking = results[COMMODITY].values[c], power.values[c, y]
        demands = is_demand(results) & (results["input"].values == commodity)
        share = energy.values[c, y] / results["Eintot"].values[demands, y].sum()
        yield Problem(
            "warning",
            f"In {results[YEAR].values[y]}, {amount(energy.values[c, y], energy.attrs['units'])} "
            f"of '{commodity}' ({percent(share)} of its demand) go unserved, in "
            f"{amount(results['unserved_hours'].values[c, y], 'h')} of the year. The most is "
            f"{amount(lacking.max(), power.attrs['units'])}, at time step "
            f"{results.indexes[STEP][lacking.argmax()]}.",
        )


def _other_causes(least: Plan, results: xr.Dataset, held: Held) -> Iterator[Problem]:
    """Yearly limits hold as ever, so they too can leave demand unserved."""
    short = (results["unserved_energy"] > 0).any(COMMODITY)
    for name in ("annual_co2_limit", "max_eout"):
        if name not in least.program.rows:
            continue
        duals = abs(pick(least.program.rows[name], least.solution.duals))
        binds = (duals > _BINDS * results.sizes[STEP]) & short
        members = binds[SUBPROCESS].values if SUBPROCESS in binds.dims else [None]
        for member, row in zip(members, np.atleast_2d(binds.transpose(..., YEAR)), strict=True):
            if years := results[YEAR].values[row].tolist():
                limit = f"{name} of '{member}'" if member else name
                yield Problem(
                    "warning",
                    f"In {listed(years)}, demand also goes unserved because {limit} is used up.",
                    held.scenario.sources.cell(name, member, years[0]),
                    remedy="To see what capacity alone leaves unserved, lift that limit.",
                )
