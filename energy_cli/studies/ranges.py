"""How firm a plan is: the least and the most capacity among the plans that cost little more."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import product

import numpy as np
import xarray as xr

from energy_cli.problems import Problem, UsageError
from energy_cli.reading.names import suggestion
from energy_cli.report.blocks import Chart, Entry, Table
from energy_cli.report.colors import PALETTE
from energy_cli.report.traces import INK, as_points, bars
from energy_cli.scenario.parameters import OUTSIDE, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies import names
from energy_cli.studies.aims import ExtremeCapacity
from energy_cli.studies.comparison import publish
from energy_cli.studies.jobs import Job, Run
from energy_cli.studies.runner import Setup, running
from energy_cli.studies.study import Finding, SheetChart, Study, title_of
from energy_cli.wording import percent, titled

NOISE = 1e-5
"""Of the largest capacity in the least-cost plan: less counts as none."""


@dataclass(frozen=True)
class Span:
    """Active capacities. NaN stands for an end that has no optimum, and inf for no end."""

    subprocess: str
    year: int
    existing: float
    least: float
    least_cost: float
    most: float
    verdict: str

    def to_json(self) -> dict[str, object]:
        fields = asdict(self).items()
        return {k: v for k, v in fields if not isinstance(v, float) or math.isfinite(v)}


def capacity_ranges(
    scenario: Scenario, slack: float, of: Sequence[str], years: Sequence[int], setup: Setup
) -> Study:
    """The least-cost run comes first, then the least and the most of each subprocess and year."""
    if not 0 <= slack < math.inf:
        raise UsageError(f"--slack {slack} is not a share of 0 or more. For 5 %, give 0.05.")
    problems = []
    if slack >= 1:
        message = f"--slack {slack:g} allows {1 + slack:g} times the least cost."
        problems.append(Problem("warning", message, remedy="For 5 %, give 0.05."))
    setup.observer.warnings(problems)
    places = list(product(_chosen(scenario.data, of), _years(scenario.data, years)))
    spans = []
    with running(setup, [scenario], 1 + 2 * len(places)) as runner:
        runs = runner.run([Job(scenario.name, scenario)])
        if (cheapest := runs[0].optimum) is not None:
            budget = (1 + slack) * float(cheapest["TOTEX"])
            aims = [ExtremeCapacity(*at, most, budget) for at in places for most in (False, True)]
            ends = runner.run(_job(scenario, aim, slack) for aim in aims)
            runs += map(_with_aim, ends, aims)
            spans = [_span(cheapest, *at, ends[2 * i : 2 * i + 2]) for i, at in enumerate(places)]
    finding = _finding(spans, slack, scenario.units.label("power")) if spans else None
    figures = {"slack": slack, "ranges": [span.to_json() for span in spans]}
    title = title_of("How firm the plan is", scenario)
    return publish(Study(title, runs, finding, problems, figures), runner.folder)


def _chosen(data: xr.Dataset, patterns: Sequence[str]) -> list[str]:
    known = data[SUBPROCESS].values
    chosen: list[str] = []
    for pattern in patterns:
        if not (found := names.subprocesses(pattern, data)):
            remedy = suggestion(pattern, known)
            raise UsageError(f"--of: there is no subprocess '{pattern}'. {remedy}")
        chosen += found
    if not patterns:
        costs = (data["capex_cost_power"] + data["opex_cost_power"] > 0).any(YEAR)
        chosen = known[(costs & (data["output"] != OUTSIDE)).values].tolist()
    if not chosen:
        raise UsageError("No subprocess has a cost of capacity. Name those to look at with --of.")
    return list(dict.fromkeys(chosen))


def _years(data: xr.Dataset, asked: Sequence[int]) -> list[int]:
    modelled: list[int] = data[YEAR].values.tolist()
    for year in asked:
        if year not in modelled:
            listed = ", ".join(map(str, modelled))
            raise UsageError(f"--year {year} is not a modelled year. Those are {listed}.")
    return list(dict.fromkeys(asked)) or modelled[-1:]


def _job(scenario: Scenario, aim: ExtremeCapacity, slack: float) -> Job:
    end, limit = ("most", "cap_min") if aim.most else ("least", "cap_max")
    purpose = (
        f"Not the least-cost plan: the cheapest with the {end} {aim.subprocess} in {aim.year} that "
        f"{percent(slack)} more cost allows. Its {limit} in that year is set to this capacity."
    )
    return Job(f"{scenario.name}, {end} {aim.subprocess} {aim.year}", scenario, aim, purpose)


def _with_aim(run: Run, aim: ExtremeCapacity) -> Run:
    end = "most" if aim.most else "least"
    return replace(run, figures={"extreme": end, "subprocess": aim.subprocess, "year": aim.year})


def _span(cheapest: xr.Dataset, subprocess: str, year: int, ends: Sequence[Run]) -> Span:
    at = {SUBPROCESS: subprocess, YEAR: year}
    noise = NOISE * float(cheapest["Cap_active"].max())

    def capacity(run: Run) -> float:
        if run.optimum is None:
            return math.inf if run.status == "unbounded" else math.nan
        return float(run.optimum["Cap_active"].loc[at])

    least, most = map(capacity, ends)
    existing, planned = (float(cheapest[name].loc[at]) for name in ("cap_res_max", "Cap_active"))
    if least > existing + noise:
        verdict = "must be built"
    elif most <= existing + noise:
        verdict = "cannot be built"
    else:
        verdict = "unknown" if math.isnan(least) or math.isnan(most) else "may be built"
    return Span(subprocess, year, existing, least, planned, most, verdict)


def _finding(spans: Sequence[Span], slack: float, unit: str) -> Finding:
    years = list(dict.fromkeys(span.year for span in spans))
    rows: list[list[Entry]] = [
        [f"{s.subprocess} {s.year}", s.verdict, s.existing, s.least, s.least_cost, s.most]
        for s in spans
    ]
    header = ["Subprocess", "Verdict", "Existing", "Least", "Cheapest", "Most"]
    title = titled(f"Active capacity within {percent(slack)} of the least cost", unit)
    note = (
        "Each end is a plan of its own: the ends of several subprocesses cannot all be had at "
        "once. To be built is to have more than what exists from before the first year."
    )
    table = Table(title, header, rows, note, text_columns=2, shown=40)
    charts = [_chart([s for s in spans if s.year == year], slack, unit) for year in years]
    bars_of_ends = SheetChart(0, (3, 4, 5), titled("Active capacity", unit))
    return Finding("ranges", table, charts, bars_of_ends, range(6))


def _chart(spans: Sequence[Span], slack: float, unit: str) -> Chart:
    labels = [s.subprocess + (" (no most)" if s.most == math.inf else "") for s in spans]
    least, planned, most = np.array([(s.least, s.least_cost, s.most) for s in spans]).T
    traces = [
        bars("At most", labels, most, "#b9d2f3", unit, horizontal=True),
        bars("At least", labels, least, PALETTE[0], unit, horizontal=True),
        as_points(bars("Least-cost plan", labels, planned, INK, unit, horizontal=True)),
    ]
    return Chart(
        f"Capacity in {spans[0].year}, within {percent(slack)} of the least cost",
        traces,
        titled("Active capacity", unit),
        note="Every such plan has the dark part. The light part is a matter of choice.",
        layout={"barmode": "overlay", "yaxis": {"type": "category", "autorange": "reversed"}},
        wide=True,
        height=110 + 30 * len(spans),
    )
