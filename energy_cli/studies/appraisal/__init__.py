"""The business case: what a plan costs and saves, against today or against another scenario."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.problems import InvalidInput, Problem, UsageError
from energy_cli.basics.wording import listed, percent, quoted
from energy_cli.lp.options import Progress
from energy_cli.planning.run import checked
from energy_cli.results.economics.notes import BACKSTOP_REMEDY
from energy_cli.results.record import problems_of
from energy_cli.scenario import derived, weights
from energy_cli.scenario.parameters import COST_PARAMETERS, YEAR
from energy_cli.scenario.regions import carrier_of
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.appraisal import wording
from energy_cli.studies.appraisal.case import Appraisal
from energy_cli.studies.appraisal.cash_flow import CashFlow, rates_of_return
from energy_cli.studies.appraisal.files import Files
from energy_cli.studies.appraisal.today import TODAY, solve_today
from energy_cli.studies.solves import Solves

USUAL_HORIZON, LONGEST_HORIZON = 20, 200


def appraise(
    scenario: Scenario,
    other: Scenario | None,
    horizon: int | None,
    output: Path | None,
    solves: Solves,
) -> Appraisal:
    years = scenario.data[YEAR].values
    span = int(years[-1] - years[0]) + 1
    horizon = min(max(USUAL_HORIZON, span), LONGEST_HORIZON) if horizon is None else horizon
    if not (1 <= horizon <= LONGEST_HORIZON and horizon == int(horizon)):
        raise UsageError(f"--horizon is a whole number of years from 1 to {LONGEST_HORIZON}.")
    scenario, other = checked(scenario), other and checked(other)
    if errors := list(_obstacles(scenario, other)):
        raise InvalidInput(errors)
    files = Files.at(output) if output else None

    solves.watch.report(Progress(f"Solving {other.name if other else TODAY}"))
    if other:
        against = solves.complete(solves.explained(other)).results
    else:
        against = solve_today(scenario, solves).results.assign_attrs(scenario=TODAY, is_today=1)
    plan = solves.explained(scenario).results
    case = Appraisal(plan, against, scenario, CashFlow.of(plan, against, int(horizon)))
    problems = [*problems_of(plan), *_of_the_other(plan, against), *_doubts(case)]
    case = replace(case, problems=problems)
    solves.watch.report(Progress("Writing"))
    return files.write(case) if files else case


def _obstacles(scenario: Scenario, other: Scenario | None) -> Iterator[Problem]:
    for each in filter(None, (scenario, other)):
        if not (factors := weights.discount_factor(each.data).values).all():
            year = int(each.data[YEAR].values[factors.argmin()])
            message = (
                f"The discount_factor of {year} is 0, so that year's costs were never weighed."
            )
            cell = each.sources.cell("discount_factor", None, year)
            yield Problem(
                "error", message, cell, "0", "Give a factor above 0, or leave the year out."
            )
    if other is None:
        if not derived.has(scenario.data, *(n for n in COST_PARAMETERS if "capex" in n)).any():
            yield Problem(
                "error",
                "Nothing has an investment cost, so today cannot be told from the plan.",
                remedy="Give the investments as capex_cost_power, or name a scenario with "
                "--against. A PyPSA network has only yearly costs: write it as a workbook with "
                "'energy convert', and give the investments there.",
            )
        return
    names = f"{quoted(scenario.name)} and {quoted(other.name)}"
    if not scenario.data[YEAR].equals(other.data[YEAR]):
        message = f"The scenarios {names} do not model the same years."
        yield Problem("error", message, other.sources.cell("year"), remedy="Give both the same.")
    if scenario.units.labels != other.units.labels:
        message = f"The scenarios {names} do not have the same units."
        yield Problem("error", message, remedy="Give both the same, on the sheet units.")


def _of_the_other(plan: xr.Dataset, against: xr.Dataset) -> Iterator[Problem]:
    """A gain on paper in either case bends the difference."""
    known = problems_of(plan)
    for problem in problems_of(against):
        # What only a backstop can serve today would count as saved at the backstop's price.
        is_backstop = problem.remedy == BACKSTOP_REMEDY
        if problem not in known and (problem.severity == "warning" or is_backstop):
            where = f"In the case {quoted(against.attrs['scenario'])}"
            yield replace(problem, severity="warning", message=f"{where}: {problem.message}")


def _doubts(case: Appraisal) -> Iterator[Problem]:
    scenario, flow, plan = case.scenario, case.flow, case.plan
    data, cell = scenario.data, scenario.sources.cell
    if not flow.rate:
        message = "discount_rate is 0, so the NPV is the plain sum of the cash."
        remedy = "On the sheet settings, give the rate that the investment must earn, such as 0.06."
        yield Problem("warning", message, cell("discount_rate"), remedy=remedy)
    own_rates = data["interest_rate"].fillna(flow.rate) != flow.rate
    if derived.is_given(data, "discount_factor").any() or own_rates.any():
        yield Problem(
            "note",
            f"The cash is discounted at the discount_rate of {percent(flow.rate)}, though the plan "
            "was chosen with a discount_factor or an interest_rate of its own.",
        )
    if different := _other_demands(plan, case.against):
        yield Problem(
            "warning",
            f"The two cases do not meet the same demand for {listed(map(quoted, different))}. What "
            "that difference is worth is not in the cash.",
            remedy="Give both scenarios the same demand, unless saving energy is the measure.",
        )
    if len(rates := rates_of_return(case.cash)) > 1:
        message = f"The cash is worth nothing at {listed(map(percent, rates))}, so no IRR is given."
        yield Problem("note", message, remedy="Go by the NPV.")
    elif rates and case.begins_with_a_gain:
        message = (
            f"The cash begins with a gain, so its IRR of {percent(rates[0])} is like the interest "
            "on a loan: the lower, the better."
        )
        yield Problem("note", message, remedy="Go by the NPV.")
    if doubt := wording.doubt(case):
        remedy = "Give a smaller --gap, or allow more time."
        yield Problem("warning", doubt, remedy=None if case.status == "feasible" else remedy)


def _other_demands(*cases: xr.Dataset) -> list[str]:
    sums: list[dict[str, np.ndarray]] = [{}, {}]
    for results, own in zip(cases, sums, strict=True):
        carrier, demands = carrier_of(results), derived.is_demand(results).values
        asked = results["input"].values[demands], results["min_eout"].values[demands]
        for name, energy in zip(*asked, strict=True):
            own[carrier[name]] = own.get(carrier[name], 0) + energy
    one, other = sums
    return [name for name in one | other if not np.allclose(one.get(name, 0), other.get(name, 0))]
