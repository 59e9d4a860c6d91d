"""Myopic planning: with only a few modelled years in view.

Each window is solved with what was built before it, and only its first year is kept. The last
window, which sees the end, is kept whole. Only the two stocks and the budget pass on.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Infeasible, Problem, Stopped, Unbounded, UsageError
from energy_cli.basics.tolerances import PLAN_NOISE, SAME_RESULT
from energy_cli.basics.wording import amount, counted, listed, number, percent, span, typable
from energy_cli.lp.options import Progress
from energy_cli.model.build import Amendment
from energy_cli.planning.plan import Plan
from energy_cli.planning.run import checked, explained
from energy_cli.results.certainty import FINISHED, too_close
from energy_cli.results.costs import turnover
from energy_cli.results.derive import decisions_of, derive, labelled
from energy_cli.results.record import with_problems
from energy_cli.scenario import derived, weights
from energy_cli.scenario.derived import standing
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.stocks import POWER, SIZE, Stock
from energy_cli.studies import scope
from energy_cli.studies.solves import (
    Solves,
    blanked,
    bounding,
    completed,
    priced_only,
    without_limits,
)
from energy_cli.verify.verdict import verify


def plan_myopically(scenario: Scenario, in_view: int, solves: Solves) -> xr.Dataset:
    """The results hold the plan's true TOTEX, and beside it that of full foresight."""
    if in_view < 1:
        raise UsageError(f"--foresight must be 1 or more modelled years, not {in_view}.")
    if in_view >= scenario.data.sizes[YEAR]:
        results = solves.explained(scenario).results.assign_attrs(foresight=in_view)
        if results.attrs["status"] in FINISHED:
            results.attrs["full_foresight_totex"] = float(results["TOTEX"])
        return results
    scenario = checked(scenario)
    scope.refuse_unknown(scenario, "--foresight")
    try:
        results = _window_by_window(scenario, in_view, solves)
    except (Infeasible, Unbounded):
        solves.explained(scenario)  # a scenario that has no plan at all is no dead end
        raise
    purpose = f"Planned with {counted(in_view, 'modelled year')} in view."
    results = results.assign_attrs(foresight=in_view, purpose=purpose)
    solves.watch.report(Progress("Comparing with full foresight"))
    try:
        best = solves.optimum(scenario).results
    except (Stopped, Unbounded) as failure:
        message = f"With full foresight the run is {failure.status}, so there is no comparison."
        return with_problems(results, [Problem("warning", message)])
    least, money = float(best["TOTEX"]), scenario.units.label("money")
    extra = float(results["TOTEX"]) - least
    comparison = "It costs no more than with full foresight."
    if too_close({"this plan": results, "full foresight": best}):
        comparison = "Its cost and that with full foresight are too close to tell apart."
    elif extra > max(results.attrs["gap"], SAME_RESULT) * turnover(best):
        share = f" ({percent(extra / least)})" if least > extra / 10 else ""
        comparison = (
            f"It costs {amount(extra, money)}{share} more than the {number(least, 4)} {money} of "
            "full foresight."
        )
    return results.assign_attrs(full_foresight_totex=least, purpose=f"{purpose} {comparison}")


def _window_by_window(scenario: Scenario, in_view: int, solves: Solves) -> xr.Dataset:
    data, units = scenario.data, scenario.units
    years: list[int] = data[YEAR].values.tolist()
    year_weight, left = scenario.resolved["year_weight"], float(data["co2_budget"])
    built = {stock: xr.zeros_like(data["cap_min"]) for stock in (POWER, SIZE)}
    decisions, duals, records, shares = [], [], [], []
    for first in range(len(years) - in_view + 1):
        seen = years[first : first + in_view]
        kept = {YEAR: seen if seen[-1] == years[-1] else seen[:1]}
        solves.watch.report(Progress(f"Planning {span(seen)}"))
        stands = {stock: new.copy(data=standing(new, data)) for stock, new in built.items()}
        carried = {stock: amounts.sel({YEAR: seen}) for stock, amounts in stands.items()}
        budget = left * float(year_weight.sel({YEAR: seen}).sum() / year_weight[first:].sum())
        plan = _Window(scenario, seen, carried, budget).solve(solves)
        results = plan.results.sel(kept)
        found = decisions_of(results, units)
        for stock, new in built.items():
            own = derived.has_own_size(data) if stock is SIZE else True
            new.loc[kept] = results[stock.new] * own
            older = found[stock.old] - carried[stock] * units.factor(stock.quantity)
            found[stock.old] = older.clip(min=0)
        left -= float((results["Total_annual_co2_emission"] * year_weight).sum())
        decisions.append(found)
        duals.append(plan.duals.assign(co2_budget=plan.duals.get("co2_budget", 0.0)).sel(kept))
        records.append(plan.results.attrs)
        shares.append(f"{amount(budget, units.label('co2'))} for {span(seen)}")
    whole = derive(scenario, xr.concat(decisions, YEAR))
    if not (verdict := verify(whole, scenario)).passed:
        message = f"The plan as a whole failed the independent check: {verdict.worst}."
        raise Stopped([Problem("error", message, remedy="Please report it.")])
    record = max(records, key=lambda attrs: attrs["gap"]) | {"max_violation": verdict.max_violation}
    # A limit that one window has no use for has no dual there.
    joined = xr.concat(duals, YEAR, ["co2_budget"], "minimal", "override", fill_value=0)
    results = _priced(whole, scenario, joined, record)
    if np.isfinite(left):
        message = (
            "Each window got the share of what was left of co2_budget that its years are of all "
            f"years to come: {listed(shares, None)}."
        )
        note = Problem("note", message, scenario.sources.cell("co2_budget"))
        results = with_problems(results, [note])
    # A window's duals price its own year, but do not tell what a change would do to later ones.
    return without_limits(blanked(results, "capex_cut_to_build"))


def _priced(
    whole: xr.Dataset, scenario: Scenario, duals: xr.Dataset, record: dict[str, object]
) -> xr.Dataset:
    """Each window's budget has a shadow price of its own, which acts as a higher CO2 price."""
    if np.isinf(whole["co2_budget"]):
        return completed(whole, scenario, duals.drop_vars("co2_budget"), record)
    worth = abs(duals["co2_budget"]) / scenario.units.factor("co2_price")
    weight = whole["co2_cost_weight"]
    surcharge = (worth * whole["year_weight"] / weight.where(weight > 0)).fillna(0)
    charged = whole.assign(co2_price=whole["co2_price"] + surcharge, co2_budget=np.inf)
    results = completed(charged, scenario, duals.drop_vars("co2_budget"), record)
    price = worth / whole["discount_factor"].where(whole["discount_factor"] > 0)
    results = results.assign(whole[["co2_price", "co2_budget"]]).assign(co2_budget_price=price)
    return labelled(results, scenario.units)


@dataclass(frozen=True)
class _Window:
    """What is `carried` into it stands there as older capacity that cannot be retired."""

    whole: Scenario
    years: list[int]
    carried: dict[Stock, xr.DataArray]
    budget: float

    def solve(self, solves: Solves) -> Plan:
        if causes := [cause for stock in self.carried for cause in self._too_much(stock)]:
            raise self._dead_end(causes)
        try:
            return solves.optimum(self.scenario, self._amended(self._weights()))
        except Infeasible as bare:
            raise self._dead_end(self._causes(bare, solves)) from None
        except Unbounded:
            message = (
                f"With only {listed(self.years)} in view, building pays without limit. With full "
                "foresight it does not."
            )
            remedy = "Give a larger --foresight, or a cap_max to what earns the revenue."
            raise Unbounded([Problem("error", message, remedy=remedy)]) from None

    @cached_property
    def scenario(self) -> Scenario:
        """Without the budget, which needs the true weights."""
        data = self.whole.data
        data = data.assign(discount_factor=weights.discount_factor(data), co2_budget=np.inf)
        data = data.sel({YEAR: self.years})
        least = data["cap_res_min"] + self.carried[POWER]
        data["cap_res_min"] = least.clip(max=data["cap_max"])
        for stock, carried in self.carried.items():
            data[stock.old_max] = data[stock.old_max] + carried
        return replace(self.whole, data=data)

    def _amended(self, overrides: dict[str, xr.Variable]) -> Amendment:
        size = self.carried[SIZE] * self.whole.units.factor("energy")
        return Amendment(bounding(size_res=(size, size * np.nan)), overrides=overrides)

    def _weights(self) -> dict[str, xr.Variable]:
        """The last year in view lasts until the next, and salvage is counted then."""
        whole = self.whole.resolved.drop_dims(STEP)
        seen = whole.sel({YEAR: self.years})
        if whole.attrs["accounting"] == "annuity":
            stretch = seen["year_weight"] / weights.year_weight(seen)
            horizon = seen.assign(discount_factor=seen["discount_factor"] * stretch)
        else:
            end = self.years[-1] + int(seen["year_weight"][-1]) - 1
            horizon = seen.reindex({YEAR: sorted({*self.years, end})})
            with np.errstate(divide="ignore"):
                logarithm = np.log(whole["discount_factor"].values).clip(min=-700)
            factors = np.exp(np.interp(horizon[YEAR], whole[YEAR], logarithm))
            horizon["discount_factor"] = YEAR, factors
        invested = weights.investment_weight(horizon)[:, : len(self.years)]
        return {
            "year_weight": seen.variables["year_weight"],
            "co2_cost_weight": seen.variables["co2_cost_weight"],
            "investment_weight": invested.clip(0),
            "co2_budget": xr.Variable((), self.budget * self.whole.units.factor("co2")),
        }

    def _causes(self, bare: Infeasible, solves: Solves) -> list[Problem]:
        if np.isfinite(self.budget):
            year_weight = self.whole.resolved["year_weight"].sel({YEAR: self.years})
            amendment = self._amended({"co2_cost_weight": year_weight.variable})
            with suppress(Infeasible):
                cleanest = solves.least(priced_only(self.scenario, co2_price=1), amendment)
                return [self._over_budget(cleanest["Total_annual_co2_emission"] @ year_weight)]
        causes = explained(bare, self.scenario, solves.watch).problems
        return [problem for problem in causes if problem.severity == "error"]

    def _over_budget(self, least: xr.DataArray) -> Problem:
        unit = self.whole.units.label("co2")
        message = (
            f"The share of what is left of co2_budget for {span(self.years)} is "
            f"{amount(self.budget, unit)}, but the least in reach is {amount(float(least), unit)}."
        )
        remedy = "Raise co2_budget, or replace it by an annual_co2_limit that falls over the years."
        return Problem("error", message, self.whole.sources.cell("co2_budget"), remedy=remedy)

    def _too_much(self, stock: Stock) -> Iterator[Problem]:
        data, unit = self.whole.data.sel({YEAR: self.years}), self.whole.units.label(stock.quantity)
        stands = self.carried[stock] + (data["cap_res_min"] if stock is POWER else 0)
        for s, y in np.argwhere((stands - data[stock.most] > PLAN_NOISE * stands.max()).values):
            name, year = str(data[SUBPROCESS].values[s]), self.years[y]
            left, limit = typable(float(stands[s, y]), 6), typable(float(data[stock.most][s, y]), 6)
            yield Problem(
                "error",
                f"In {year}, {left} {unit} of '{name}' still stand and cannot be retired, but its "
                f"{stock.most} is {limit} {unit}.",
                self.whole.sources.cell(stock.most, name, year),
                limit,
                f"Raise it to at least {left} {unit} in {year}, or lower it in earlier years.",
            )

    def _dead_end(self, causes: list[Problem]) -> Infeasible:
        is_first = self.years[0] == self.whole.data[YEAR].values[0]
        since = "without the later years" if is_first else "after what was decided earlier"
        message = (
            f"With {counted(len(self.years), 'modelled year')} in view, planning meets a dead end "
            f"in {self.years[0]}: {since}, no plan is left for "
            f"{listed(self.years)}. With full foresight there is one."
        )
        remedy = (
            "Give a larger --foresight. In what follows, older capacity includes what was built."
        )
        return Infeasible([Problem("error", message, remedy=remedy), *causes, *self.whole.problems])
