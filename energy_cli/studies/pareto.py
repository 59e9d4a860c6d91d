"""Total cost against CO2 over all years, from the cheapest plan to the cleanest."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem, UsageError
from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import amount, titled
from energy_cli.report.blocks import Chart, Table, TableCell
from energy_cli.report.colors import PALETTE
from energy_cli.report.traces import bars, line
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.units import Units
from energy_cli.studies.aims import LeastCO2, WithinCO2
from energy_cli.studies.comparison import publish
from energy_cli.studies.execution.jobs import Job, Run, cumulative_emissions
from energy_cli.studies.execution.runner import Setup, running
from energy_cli.studies.study import Finding, SheetChart, Study, title_of


def pareto(scenario: Scenario, points: int, setup: Setup) -> Study:
    """The points are evenly spaced in CO2."""
    if points < 2:
        raise UsageError(f"--points must be 2 or more, not {points}: a front has two ends.")
    problems = []
    with running(setup, [scenario], points) as runner:
        runs = runner.run([Job(scenario.name, scenario)])
        if (cheapest := runs[0].optimum) is not None:
            most = cumulative_emissions(cheapest)
            aim = LeastCO2(net_zero_is_a_cut=most > _rounding(cheapest))
            runs += runner.run([Job(f"{scenario.name}, least CO2", scenario, aim)])
        if cheapest is not None and (cleanest := runs[-1].optimum) is not None:
            least = cumulative_emissions(cleanest)
            if most - least > _rounding(cheapest):
                runs[1:1] = runner.run(_between(scenario, most, least, points))
            else:
                message = "No plan emits less than the cheapest, so the front is a single point."
                problems.append(Problem("note", message))
        elif len(runs) < points:
            message = "The points between were left out, as an end of the front has no optimum."
            problems.append(Problem("note", message))
        runs = list(_with_abatement_costs(runs, scenario.units))
        title = title_of("The cost of CO₂ cuts", scenario)
        return publish(Study(title, runs, _front(runs, scenario.units), problems), runner.folder)


def _rounding(plan: xr.Dataset) -> float:
    """Of emissions and removals together: a smaller cut is the solver's."""
    return SAME_RESULT * float((abs(plan["emissions"]) * plan["year_weight"]).sum())


def _between(scenario: Scenario, most: float, least: float, points: int) -> Iterator[Job]:
    for point in range(1, points - 1):
        share = point / (points - 1)
        budget = most - share * (most - least)
        limit = amount(budget, scenario.units.label("co2"))
        purpose = f"The cheapest plan that emits at most {limit} of CO2 over all years."
        label = f"{scenario.name}, {100 * share:.4g} % of the cut"
        yield Job(label, scenario, WithinCO2(budget), purpose)


def _with_abatement_costs(runs: Sequence[Run], units: Units) -> Iterator[Run]:
    """The rise in TOTEX per unit of CO2 saved since the optimal point before."""
    to_price = units.factor("money") / units.factor("co2") / units.factor("co2_price")
    before = None
    for run in runs:
        if run.optimum is None:
            yield run
            continue
        cost, emitted = float(run.optimum["TOTEX"]), cumulative_emissions(run.optimum)
        figures = {"cumulative_emissions": emitted}
        if before and (cut := before[1] - emitted) > max(before[2], _rounding(run.optimum)):
            figures["abatement_cost"] = max(cost - before[0], 0) / cut * to_price
        before = cost, emitted, _rounding(run.optimum)
        yield replace(run, figures=figures)


def _front(runs: Sequence[Run], units: Units) -> Finding:
    money, co2, price = map(units.label, ("money", "co2", "co2_price"))
    points = [(run, run.optimum) for run in runs if run.optimum is not None]
    labels = [run.label.removeprefix(f"{run.scenario}, ") for run, _ in points]
    labels[:1] = ["least cost"] if labels else []
    costs = np.array([float(plan["TOTEX"]) for _, plan in points])
    emitted = np.array([run.figures["cumulative_emissions"] for run, _ in points])
    steps = [run.figures.get("abatement_cost", math.nan) for run, _ in points]
    margins = [plan.attrs.get("marginal_abatement_cost", math.nan) for _, plan in points]
    columns = (emitted.tolist(), costs.tolist(), (costs - costs[:1]).tolist(), steps, margins)
    rows: list[Sequence[TableCell]] = list(zip(labels, *columns, strict=True))
    header = ["Point", titled("CO2", co2), titled("TOTEX", money), titled("Extra cost", money)]
    header += [titled("Abatement", price), titled("Marginal", price)]
    note = (
        "CO2 is over all years. Abatement is the extra cost per unit saved since the point before, "
        "and marginal is that of the next unit. All costs are at present value."
    )
    front = Chart(
        "Total cost against CO₂",
        [line("Least cost", emitted.tolist(), costs, PALETTE[0], money)],
        titled("CO₂ over all years", co2),
        titled("Total cost", money),
        "Each point is the cheapest plan for its CO₂. Between points, the true front may sag.",
        {"xaxis": {"type": "linear", "hoverformat": ",.4~r"}, "yaxis": {"rangemode": "normal"}},
    )
    abatement = Chart(
        "What each further cut costs",
        [bars("Abatement cost", labels[1:], steps[1:], PALETTE[1], price)] if labels[1:] else [],
        y_title=price,
        note="Per unit of CO₂ saved since the point before, at present value.",
    )
    table = Table("The cost of CO2 cuts", header, rows, note, shown=25)
    curve = SheetChart(1, (2,), header[2], is_curve=True)
    return Finding("front", table, [front, abatement], curve, (0, 3, 4, 5))
