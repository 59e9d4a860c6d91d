"""What the runs of a Pareto front and of a near-optimal range look for.

Where the objective is not cost, a second solve finds the cheapest plan with the same extreme. So
every plan that is handed out is a least-cost one under one more limit.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem, Unbounded
from energy_cli.model.build import Amendment
from energy_cli.model.formulation import Formulation
from energy_cli.model.sums import Sum
from energy_cli.planning.plan import Plan
from energy_cli.results.certainty import with_doubt
from energy_cli.results.record import with_problems
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import GROUP_LIMITS, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.stocks import is_free_to_keep
from energy_cli.studies.execution.jobs import cumulative_emissions
from energy_cli.studies.solves import Solves, bounding, priced_only, with_values, without_prices
from energy_cli.studies.targets import Target


@dataclass(frozen=True)
class WithinCO2:
    """The least cost with no more than `budget` of CO2 over all years, in the workbook's unit."""

    budget: float

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        results = solves.plan(with_values(scenario, co2_budget=self.budget)).results
        marginal = float((results["co2_budget_price"] * results["discount_factor"]).max())
        return results.assign_attrs({"marginal_abatement_cost": marginal} if marginal >= 0 else {})


@dataclass(frozen=True)
class LeastCO2:
    """Where removals have no limit there is no least, and net zero stands in if that is a cut."""

    net_zero_is_a_cut: bool

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        if not scenario.data["spec_co2"].any():
            return solves.explained(scenario).results
        try:
            cleanest = solves.least(priced_only(scenario, co2_price=1))
        except Unbounded:
            return self._net_zero(scenario, solves)
        least, size = cumulative_emissions(cleanest), float(abs(cleanest["emissions"]).max())
        size = size or _if_all_emitted(cleanest, scenario)
        plan = solves.with_least_margin(
            lambda margin: solves.plan(with_values(scenario, co2_budget=least + margin * size))
        )
        purpose = "The cheapest of the plans with the least CO2 over all years. It has no prices."
        results = with_doubt(plan.results, cleanest, "the least CO2")
        return without_prices(results).assign_attrs(purpose=purpose)

    def _net_zero(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        message = "Any amount of CO2 can be removed, so no plan emits least"
        remedy = "Give the removals a max_eout or a cap_max."
        if not self.net_zero_is_a_cut:
            raise Unbounded([Problem("error", f"{message}.", remedy=remedy)])
        results = WithinCO2(0.0)(scenario, solves)
        warning = Problem("warning", f"{message}. The front ends at net zero.", remedy=remedy)
        purpose = "The cheapest plan that emits no CO2 over all years, on balance."
        return with_problems(results, [warning]).assign_attrs(purpose=purpose)


def _if_all_emitted(results: xr.Dataset, scenario: Scenario) -> float:
    """The largest flow at the largest emission factor, in the workbook's unit of CO2."""
    factor = scenario.units.factor
    product = float(results["Eouttot"].max() * abs(results["spec_co2"]).max())
    return product * factor("energy") * factor("spec_co2") / factor("co2")


@dataclass(frozen=True)
class Extreme:
    """The least or the most of a target that a plan of at most `budget` in TOTEX can have."""

    target: Target
    year: int
    most: bool
    budget: float
    turnover: float
    """Costs and revenues together, which is what the budget's rounding is a share of."""

    def __call__(self, scenario: Scenario, solves: Solves) -> xr.Dataset:
        try:
            extreme = solves.with_least_margin(
                lambda margin: solves.extreme(scenario, self._search(scenario, margin))
            )
        except Unbounded:
            raise Unbounded([self._no_end(scenario)]) from None
        found = self.target.amount(extreme, self.year)
        size = max(abs(found), float(extreme["Pout"].max()))
        easing = -size if self.most else size
        plan = solves.with_least_margin(
            lambda margin: self._cheapest_with(found + margin * easing, scenario, solves)
        )
        sought = f"the {'most' if self.most else 'least'} of '{self.target.name}'"
        return with_doubt(plan.results, extreme, sought)

    def _search(self, scenario: Scenario, margin: float) -> Amendment:
        budget = (self.budget + margin * self.turnover) * scenario.units.factor("money")
        factors, is_size = self.target.factors(scenario.data), self.target.is_size

        def apply(f: Formulation) -> None:
            # With these factors the row's numbers, and the objective's, are as large as costs are.
            data, steps = f.inputs.data, f.inputs.timeline.count
            totex = sum(f.costs, Sum()) / steps
            f.add_rows(
                "near_optimal",
                (),
                xr.Variable((), True),
                totex,
                "<=",
                budget / f.scale.money / steps,
            )
            weights = factors.reindex_like(data[SUBPROCESS], fill_value=0).variable
            weights = weights / abs(weights).max() * (derived.years(data) == self.year)
            stock = f["size" if is_size else "Cap_active"]
            # Closing what costs nothing to keep is no other plan, so it does not count as less.
            closable = is_free_to_keep(data, self.target.stock) & (
                (weights > 0).any(YEAR) != self.most
            )
            stock = stock - f["size_res" if is_size else "Cap_res"].of(closable)
            f.objective = [stock * weights * float(-steps if self.most else steps)]

        return Amendment(apply, factors[SUBPROCESS].values.tolist())

    def _cheapest_with(self, amount: float, scenario: Scenario, solves: Solves) -> Plan:
        target, data = self.target, scenario.data
        name = "cap_min" if self.most else target.stock.most
        name = GROUP_LIMITS[name] if target.is_group else name
        at = (data[data[name].dims[0]] == target.name) & (data[YEAR] == self.year)
        if target.is_size and self.most:
            least = xr.where(at, amount * scenario.units.factor("energy"), np.nan)
            held = Amendment(bounding(size=(least, least * np.nan)), [target.name])
            return solves.plan(scenario, held)
        held_at = np.clip(amount, *target.limits(data, self.year))
        return solves.plan(with_values(scenario, **{name: data[name].where(~at, held_at)}))

    def _no_end(self, scenario: Scenario) -> Problem:
        target, end = self.target, "most" if self.most else "least"
        message = (
            f"'{target.name}' has no {end} in {self.year}: any amount of it is to be had at no "
            "net cost."
        )
        remedy = f"Give it a cost or a {target.stock.most}, or leave it out of --of."
        cell = scenario.sources.cell(
            "group_factor" if target.is_group else "subprocess", target.name
        )
        return Problem("error", message, cell, remedy=remedy)
