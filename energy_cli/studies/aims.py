"""What the runs of a Pareto front and of a range look for.

Where the objective is not cost, a second solve finds the cheapest plan with the same extreme. So
every plan that is handed out is a least-cost one under one more limit.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from linopy import LinearExpression

from energy_cli.model.build import Amendment, totex
from energy_cli.model.constraints.annual import annual_emissions
from energy_cli.model.inputs import Scale, alive, co2_unit, unit_costs
from energy_cli.model.variables import Symbols
from energy_cli.planning.plan import Plan
from energy_cli.problems import Problem, Unbounded
from energy_cli.results.economics import with_economics
from energy_cli.scenario.parameters import STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.jobs import cumulative_emissions
from energy_cli.studies.solves import Solves, duals_of, with_values, without_prices

_CO2_BUDGET = "co2_budget"


@dataclass(frozen=True)
class WithinCO2:
    """The least cost with no more than `budget` of CO2 over all years, in the workbook's unit."""

    budget: float

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        plan = solves.plan(scenario, _co2_budget(scenario, self.budget))
        return _with_budget_price(plan, scenario)


@dataclass(frozen=True)
class LeastCO2:
    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        data = scenario.data
        if not data["spec_co2"].any():
            return solves.explained(scenario).results
        cleanest = solves.finished(
            solves.explained(scenario, Amendment(lambda s, _: _minimise(s, _emissions(s))))
        )
        least = cumulative_emissions(cleanest.results)
        dirtiest = float(cleanest.results["Eouttot"].max() * data["spec_co2"].max())
        units = scenario.units
        size = dirtiest * units.factor("energy") * units.factor("spec_co2") / units.factor("co2")
        plan = solves.at_the_edge(
            lambda margin: solves.plan(scenario, _co2_budget(scenario, least + margin * size))
        )
        return without_prices(plan.results)


@dataclass(frozen=True)
class ExtremeCapacity:
    """The least or the most active capacity that a plan of at most `budget` in TOTEX can have."""

    subprocess: str
    year: int
    most: bool
    budget: float

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        if self.most:
            self._refuse_if_free(scenario)
        extreme = solves.at_the_edge(
            lambda margin: solves.optimum(scenario, self._search(scenario, margin))
        ).results
        found = float(extreme["Cap_active"].loc[self._place])
        size = float(extreme["Pout"].max())
        easing = -size if self.most else size
        return solves.at_the_edge(
            lambda margin: solves.plan(self._holding(scenario, found + margin * easing))
        ).results

    @property
    def _place(self) -> dict[str, str | int]:
        return {SUBPROCESS: self.subprocess, YEAR: self.year}

    def _search(self, scenario: Scenario, margin: float) -> Amendment:
        budget = self.budget * (1 + margin) * scenario.units.factor("money")

        def apply(s: Symbols, scale: Scale) -> None:
            steps = s.data.sizes[STEP]  # dividing by it keeps the row's numbers near 1
            s.model.add_constraints(totex(s) / steps <= budget / scale.money / steps, name="budget")
            capacity = s.model.variables["Cap_active"].sel({k: [v] for k, v in self._place.items()})
            _minimise(s, (capacity * (-1 if self.most else 1)).sum())

        return Amendment(apply, [self.subprocess])

    def _holding(self, scenario: Scenario, capacity: float) -> Scenario:
        data, at = scenario.data, self._place
        lowest = max(float(data[name].loc[at]) for name in ("cap_min", "cap_res_min"))
        name = "cap_min" if self.most else "cap_max"
        limit = data[name].copy()
        limit.loc[at] = np.clip(capacity, lowest, float(data["cap_max"].loc[at]))
        return with_values(scenario, **{name: limit.values})

    def _refuse_if_free(self, scenario: Scenario) -> None:
        data = scenario.coherent.sel({SUBPROCESS: self.subprocess})
        costs, lives, year = unit_costs(data), alive(data), {YEAR: self.year}
        open_ended = (costs["cost_active"] == 0) & np.isinf(data["cap_max"])
        free_to_build = (open_ended | ~lives).all(YEAR).values & (costs["cost_new"] == 0).values
        free_to_keep = (open_ended & np.isinf(data["cap_res_max"])).sel(year)
        if free_to_keep or (free_to_build & lives.sel(year).values).any():
            message = (
                f"Capacity of '{self.subprocess}' in {self.year} costs nothing and has no "
                "cap_max, so there is no most."
            )
            cell = scenario.sources.cell("subprocess", self.subprocess)
            remedy = "Give it a cost or a cap_max, or leave it out of --of."
            raise Unbounded([Problem("error", message, cell, remedy=remedy)])


def _emissions(s: Symbols) -> LinearExpression:
    return (annual_emissions(s) * s.data["year_weight"]).sum()


def _minimise(s: Symbols, yearly: LinearExpression) -> None:
    """Scaled as costs are, so that one flow in one step counts about 1."""
    s.model.add_objective(yearly * s.data.sizes[STEP], overwrite=True)


def _co2_budget(scenario: Scenario, budget: float) -> Amendment:
    coherent = budget * scenario.units.factor("co2")

    def apply(s: Symbols, _: Scale) -> None:
        limit = coherent / float(s.data["co2_unit"])
        s.model.add_constraints(_emissions(s) <= limit, name=_CO2_BUDGET)

    return Amendment(apply)


def _with_budget_price(plan: Plan, scenario: Scenario) -> xr.Dataset:
    """The budget acts on every plant's margin as a higher `co2_price` would."""
    results, scale = plan.results, plan.scale
    dual = abs(float(plan.solution.duals[int(plan.program.rows[_CO2_BUDGET])]))
    coherent = dual * scale.money / (co2_unit(scenario.coherent) * scale.power)
    marginal = coherent / scenario.units.factor("co2_price")
    weight = results["co2_cost_weight"]
    surcharge = (marginal * results["year_weight"] / weight.where(weight > 0)).fillna(0)
    charged = results.assign(co2_price=results["co2_price"] + surcharge)
    priced = with_economics(charged, scenario, duals_of(plan, scenario))
    return priced.assign(co2_price=results["co2_price"]).assign_attrs(
        problems=results.attrs["problems"], marginal_abatement_cost=marginal
    )
