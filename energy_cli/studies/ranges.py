"""Near-optimal ranges (MGA): the least and the most capacity among plans that cost little more."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem, UsageError
from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import amount, listed, percent, titled, typable
from energy_cli.report.blocks import Chart, Table, TableCell
from energy_cli.report.colors import PALETTE
from energy_cli.report.traces import INK, as_points, bars
from energy_cli.results.costs import turnover
from energy_cli.scenario.parameters import YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.units import Units
from energy_cli.studies.aims import Extreme
from energy_cli.studies.comparison import publish
from energy_cli.studies.execution.jobs import Job, Run
from energy_cli.studies.execution.runner import Setup, running
from energy_cli.studies.study import Finding, SheetChart, Study, title_of
from energy_cli.studies.targets import Target, chosen_targets

_NOISE = 10 * SAME_RESULT
"""Of the largest capacity in the least-cost plan: less counts as none."""


@dataclass(frozen=True)
class Span:
    """Active capacities. NaN stands for an end that has no optimum, and inf for no end."""

    target: Target
    year: int
    existing: float
    least: float
    least_cost: float
    most: float
    verdict: str

    def to_json(self) -> dict[str, object]:
        figures = {
            name: getattr(self, name) for name in ("existing", "least", "least_cost", "most")
        }
        finite = {name: value for name, value in figures.items() if math.isfinite(value)}
        return {**self.target.to_json(), "year": self.year, **finite, "verdict": self.verdict}


def capacity_ranges(
    scenario: Scenario, slack: float, of: Sequence[str], years: Sequence[int], setup: Setup
) -> Study:
    """The least-cost run comes first, then the least and the most of each target and year."""
    if not 0 <= slack < math.inf:
        raise UsageError(f"--slack {slack} is not a share of 0 or more. For 5 %, give 0.05.")
    problems = []
    if slack >= 1:
        message = f"--slack {slack:g} allows {1 + slack:g} times the least cost."
        problems.append(Problem("warning", message, remedy="For 5 %, give 0.05."))
    setup.warn(problems)
    places = list(product(chosen_targets(scenario.data, of), _years(scenario.data, years)))
    spans, figures = [], {"slack": slack}
    with running(setup, [scenario], 1 + 2 * len(places)) as runner:
        runs = runner.run([Job(scenario.name, scenario)])
        if (cheapest := runs[0].optimum) is not None:
            extra, remarks = _allowance(cheapest, slack, scenario.units.label("money"))
            problems += remarks
            figures["totex_limit"] = budget = float(cheapest["TOTEX"]) + extra
            size = turnover(cheapest)
            aims = [Extreme(*at, most, budget, size) for at in places for most in (False, True)]
            ends = runner.run(_job(scenario, aim, slack) for aim in aims)
            runs += map(_with_aim, ends, aims)
            spans = [_span(cheapest, *at, ends[2 * i : 2 * i + 2]) for i, at in enumerate(places)]
        finding = _finding(spans, slack, scenario.units) if spans else None
        found = {**figures, "ranges": [span.to_json() for span in spans]}
        title = title_of("How firm the plan is", scenario)
        return publish(Study(title, runs, finding, problems, found), runner.folder)


def _allowance(cheapest: xr.Dataset, slack: float, money: str) -> tuple[float, list[Problem]]:
    """The slack is a share of TOTEX without its sign or, where that is zero, of the costs."""
    totex, size = float(cheapest["TOTEX"]), turnover(cheapest)
    costs = (size + totex) / 2
    if abs(totex) >= costs / 10:
        return slack * abs(totex), []
    if abs(totex) <= SAME_RESULT * size:
        message = (
            "Revenues cancel the costs, so --slack is taken as a share of the costs alone: "
            f"{amount(slack * costs, money)}."
        )
        return slack * costs, [Problem("note", message)]
    message = (
        f"Revenues nearly cancel the costs of {amount(costs, money)}, so --slack allows only "
        f"{amount(slack * abs(totex), money)} more."
    )
    remedy = f"For that share of the costs, give --slack {typable(slack * costs / abs(totex), 3)}."
    return slack * abs(totex), [Problem("warning", message, remedy=remedy)]


def _years(data: xr.Dataset, asked: Sequence[int]) -> list[int]:
    modelled: list[int] = data[YEAR].values.tolist()
    for year in asked:
        if year not in modelled:
            known = listed(modelled, None)
            raise UsageError(f"--year {year} is not a modelled year. Those are {known}.")
    return list(dict.fromkeys(asked)) or modelled[-1:]


def _job(scenario: Scenario, aim: Extreme, slack: float) -> Job:
    end, name = "most" if aim.most else "least", aim.target.label
    purpose = (
        f"Not the least-cost plan: the cheapest with the {end} {name} in {aim.year} that "
        f"{percent(slack)} more cost allows. That amount is set as its limit in that year."
    )
    return Job(f"{scenario.name}, {end} {name} {aim.year}", scenario, aim, purpose)


def _with_aim(run: Run, aim: Extreme) -> Run:
    end = "most" if aim.most else "least"
    return replace(run, figures={"extreme": end, **aim.target.to_json(), "year": aim.year})


def _span(cheapest: xr.Dataset, target: Target, year: int, ends: Sequence[Run]) -> Span:
    def capacity(run: Run, without_end: float) -> float:
        if run.optimum is None:
            return without_end if run.status == "unbounded" else math.nan
        return target.amount(run.optimum, year)

    least, most = map(capacity, ends, (-math.inf, math.inf))
    existing, planned = (target.amount(cheapest, year, of) for of in (target.stock.old_max, None))
    noise = _NOISE * float(cheapest[target.stock.active].max())
    if least > existing + noise:
        verdict = "must be built"
    elif most <= existing + noise:
        verdict = "cannot be built"
    else:
        verdict = "unknown" if math.isnan(least) or math.isnan(most) else "may be built"
    return Span(target, year, existing, least, planned, most, verdict)


def _finding(spans: Sequence[Span], slack: float, units: Units) -> Finding:
    power, energy = units.label("power"), units.label("energy")
    rows: list[list[TableCell]] = []
    for s in spans:
        name = titled(f"{s.target.label} {s.year}", energy if s.target.is_size else "")
        rows.append([name, s.verdict, s.existing, s.least, s.least_cost, s.most])
    unit = "" if all(s.target.is_size for s in spans) else power
    header = ["Subprocess", "Verdict", "Existing", "Least", "Cheapest", "Most"]
    title = titled(f"Active capacity within {percent(slack)} of the least cost", unit)
    note = (
        "Each end is a plan of its own: the ends of several subprocesses cannot all be had at "
        "once. To be built is to have more than what exists from before the first year."
    )
    table = Table(title, header, rows, note, text_columns=2, shown=40)
    alike: dict[tuple[int, str], list[Span]] = {}
    for s in spans:
        alike.setdefault((s.year, energy if s.target.is_size else power), []).append(s)
    charts = [_chart(some, slack, its_unit) for (_, its_unit), some in alike.items()]
    bars_of_ends = SheetChart(0, (3, 4, 5), titled("Active capacity", unit))
    return Finding("ranges", table, charts, bars_of_ends, range(6))


def _chart(spans: Sequence[Span], slack: float, unit: str) -> Chart:
    labels = [s.target.label + (" (no most)" if s.most == math.inf else "") for s in spans]
    least, planned, most = np.array([(s.least, s.least_cost, s.most) for s in spans]).T
    what = "Storage size" if spans[0].target.is_size else "Capacity"
    traces = [
        bars("At most", labels, most, "#b9d2f3", unit, horizontal=True),
        bars("At least", labels, least, PALETTE[0], unit, horizontal=True),
        as_points(bars("Least-cost plan", labels, planned, INK, unit, horizontal=True)),
    ]
    return Chart(
        f"{what} in {spans[0].year}, within {percent(slack)} of the least cost",
        traces,
        titled(what, unit),
        note="Every such plan has the dark part. The light part is a matter of choice.",
        layout={"barmode": "overlay", "yaxis": {"type": "category", "autorange": "reversed"}},
        wide=True,
        height=110 + 30 * len(spans),
    )
