"""Planning with only a few modelled years in view.

Each window is solved with what was built before it, and only its first year is kept. The last
window, which sees the end, is kept whole.
"""

from dataclasses import replace

import numpy as np
import xarray as xr

from energy_cli.lp.options import Listener, Progress, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment, totex
from energy_cli.model.inputs import Scale, alive, unit_costs
from energy_cli.model.variables import Symbols
from energy_cli.planning.plan import Plan
from energy_cli.planning.run import checked, explained
from energy_cli.problems import Infeasible, Problem, Stopped, UsageError
from energy_cli.results.derive import decisions_of, derive
from energy_cli.results.record import with_problems
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.assembly import completed
from energy_cli.studies.solves import Solves, blanked, duals_of, without_limits
from energy_cli.verify.verdict import verify
from energy_cli.wording import amount, counted, listed, number, percent, span

ROUNDING = 1e-7
"""Of the largest capacity: what was built may exceed a later cap_max by this much."""


def plan_with_foresight(
    scenario: Scenario, in_view: int, options: SolveOptions, progress: Listener | None = None
) -> xr.Dataset:
    """The results hold the plan's true TOTEX, and beside it that of full foresight."""
    if in_view < 1:
        raise UsageError(f"--foresight must be 1 or more modelled years, not {in_view}.")
    solves = Solves(options, Watch(options.time_limit, progress))
    if in_view >= scenario.data.sizes[YEAR]:
        results = solves.explained(scenario).results.assign_attrs(foresight=in_view)
        if results.attrs["status"] == "optimal":
            results.attrs["full_foresight_totex"] = float(results["TOTEX"])
        return results
    scenario = checked(scenario)
    try:
        results = _step_by_step(scenario, in_view, solves)
    except Infeasible:
        solves.explained(scenario)  # a scenario that has no plan at all is no dead end
        raise
    purpose = f"Planned with {counted(in_view, 'modelled year')} in view."
    results = results.assign_attrs(foresight=in_view, purpose=purpose)
    solves.watch.report(Progress("Comparing with full foresight"))
    try:
        least = float(solves.optimum(scenario).results["TOTEX"])
    except Stopped:
        message = "The solve with full foresight was stopped, so there is no comparison with it."
        return with_problems(results, [Problem("warning", message)])
    extra, money = float(results["TOTEX"]) - least, scenario.units.label("money")
    comparison = "It costs no more than with full foresight."
    if extra > max(solves.options.gap, ROUNDING) * least:
        share = f" ({percent(extra / least)})" if least else ""
        comparison = (
            f"It costs {amount(extra, money)}{share} more than the {number(least, 4)} {money} of "
            "full foresight."
        )
    return results.assign_attrs(full_foresight_totex=least, purpose=f"{purpose} {comparison}")


def _step_by_step(scenario: Scenario, in_view: int, solves: Solves) -> xr.Dataset:
    data = scenario.data
    years: list[int] = data[YEAR].values.tolist()
    lives = alive(data)
    built = xr.zeros_like(data["cap_min"])
    decisions, duals, records = [], [], []
    for first in range(len(years) - in_view + 1):
        seen = years[first : first + in_view]
        kept = {YEAR: seen if seen[-1] == years[-1] else seen[:1]}
        solves.watch.report(Progress(f"Planning {span(seen)}"))
        carried = (built.rename({YEAR: "built"}) * lives).sum("built").sel({YEAR: seen})
        window = _window(scenario, carried, in_view)
        plan = _solve(window, scenario, carried, in_view, solves)
        found = decisions_of(plan.results, scenario.units)
        found["Cap_res"] = (found["Cap_res"] - carried * scenario.units.factor("power")).clip(min=0)
        built.loc[kept] = plan.results["Cap_new"].sel(kept)
        decisions.append(found.sel(kept))
        duals.append(duals_of(plan, window).sel(kept))
        records.append(plan.results.attrs)
    derived = derive(scenario, xr.concat(decisions, YEAR))
    if not (verdict := verify(derived, scenario.units)).passed:
        message = f"The plan as a whole failed the independent check: {verdict.worst}."
        raise Stopped([Problem("error", message, remedy="Please report it.")])
    record = max(records, key=lambda attrs: attrs["gap"]) | {"max_violation": verdict.max_violation}
    results = completed(derived, scenario, xr.concat(duals, YEAR), record)
    # A window's duals price its own year, but do not tell what a change would do to later ones.
    return without_limits(blanked(results, "capex_cut_to_build"))


def _window(scenario: Scenario, carried: xr.DataArray, in_view: int) -> Scenario:
    """What is `carried` into it stands there as older capacity that cannot be retired."""
    data = scenario.data.assign(discount_factor=weights.discount_factor(scenario.data))
    data = data.sel({YEAR: carried[YEAR]})
    least = data["cap_res_min"] + carried
    if (excess := least - data["cap_max"] > ROUNDING * least.max()).any():
        causes = [_too_much(scenario, carried, s, y) for s, y in np.argwhere(excess.values)]
        raise _dead_end(scenario, carried, in_view, causes)
    data["cap_res_min"] = least.clip(max=data["cap_max"])
    data["cap_res_max"] = data["cap_res_max"] + carried
    return replace(scenario, data=data)


def _solve(
    window: Scenario, scenario: Scenario, carried: xr.DataArray, in_view: int, solves: Solves
) -> Plan:
    try:
        return solves.optimum(window, _true_weights(window, scenario))
    except Infeasible as bare:
        causes = explained(bare, window, solves.watch).problems
        errors = [problem for problem in causes if problem.severity == "error"]
        raise _dead_end(scenario, carried, in_view, errors) from None


def _true_weights(window: Scenario, scenario: Scenario) -> Amendment:
    """A window's last year stands for all years up to the next, and salvage is counted then."""
    whole, seen = scenario.coherent, {YEAR: window.data[YEAR]}
    years, last = whole[YEAR].values, int(window.data[YEAR][-1])
    end = last + int(whole["year_weight"].sel({YEAR: last})) - 1
    horizon = whole[["technical_lifetime", "discount_rate", "discount_factor"]].reindex(
        {YEAR: sorted({*window.data[YEAR].values, end})}
    )
    with np.errstate(divide="ignore"):
        logarithm = np.log(whole["discount_factor"].values).clip(min=-700)
    horizon["discount_factor"] = YEAR, np.exp(np.interp(horizon[YEAR], years, logarithm))
    data = whole.sel(seen).assign(salvage_factor=weights.salvage_factor(horizon).sel(seen))
    costs = {name: cost.clip(min=0) for name, cost in unit_costs(data).items()}

    def apply(s: Symbols, scale: Scale) -> None:
        s.data = s.data.assign({name: c * scale.power / scale.money for name, c in costs.items()})
        s.model.add_objective(totex(s), overwrite=True)

    # What lasts for ever costs nothing in a window of one year, until it has its true weights.
    overlooked = (costs["cost_new"] > 0) & (unit_costs(window.coherent)["cost_new"] <= 0)
    return Amendment(apply, whole[SUBPROCESS].values[overlooked.any(YEAR).values].tolist())


def _too_much(scenario: Scenario, carried: xr.DataArray, s: int, y: int) -> Problem:
    name, year = str(carried[SUBPROCESS].values[s]), int(carried[YEAR][y])
    data = scenario.data.sel({SUBPROCESS: name, YEAR: year})
    unit, standing = scenario.units.label("power"), float(carried[s, y] + data["cap_res_min"])
    return Problem(
        "error",
        f"In {year}, {standing:.6g} {unit} of '{name}' still stand and cannot be retired, but its "
        f"cap_max is {float(data['cap_max']):.6g} {unit}.",
        scenario.sources.cell("cap_max", name, year),
        f"{float(data['cap_max']):g}",
        f"Raise cap_max to at least {standing:.6g} {unit} in {year}, or lower it in earlier years.",
    )


def _dead_end(
    scenario: Scenario, carried: xr.DataArray, in_view: int, causes: list[Problem]
) -> Infeasible:
    message = (
        f"With {counted(in_view, 'modelled year')} in view, planning meets a dead end in "
        f"{int(carried[YEAR][0])}: after what was decided earlier, no plan is left for "
        f"{listed(carried[YEAR].values.tolist())}. With full foresight there is one."
    )
    remedy = "Give a larger --foresight. In what follows, older capacity includes what was built."
    return Infeasible([Problem("error", message, remedy=remedy), *causes, *scenario.problems])
