"""The running costs before and after, by month and by kind of charge."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import number, titled
from energy_cli.report.blocks import Block, Chart, Section, Table, TableCell
from energy_cli.report.traces import INK, bars, with_net
from energy_cli.results.months import Parts, in_parts, parts_of_year
from energy_cli.scenario.parameters import SUBPROCESS
from energy_cli.scenario.peaks import charged
from energy_cli.scenario.regions import technologies
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.variables import COSTS
from energy_cli.studies.appraisal.case import Appraisal
from energy_cli.studies.appraisal.cash_flow import RUNNING, running_costs
from energy_cli.studies.appraisal.wording import other_name

_COLORS = {cost.name: cost.color for cost in COSTS}
_BEFORE = "#b8bec6"


def case_names(case: Appraisal) -> tuple[str, str]:
    name = other_name(case)
    return f"{name[0].upper()}{name[1:]}", "With the plan"


def bill_section(case: Appraisal) -> Section:
    blocks: list[Block] = []
    parts = [parts_of_year(Timeline(results)) for results in (case.against, case.plan)]
    if parts[0] and parts[1] and parts[0].labels == parts[1].labels:
        blocks += [*_by_month(case, parts[0], parts[1]), *_peaks(case, parts[0], parts[1])]
    return Section(
        "The bill",
        [*blocks, _by_kind(case)],
        f"What running the site costs in {case.flow.years[0]}.",
    )


def _by_month(case: Appraisal, *parts: Parts) -> Iterator[Chart]:
    unit = case.scenario.units.label("money")
    bills = [
        {kind: cost.sum(axis=0) for kind, cost in running_costs(in_parts(results, own)).items()}
        for results, own in zip((case.against, case.plan), parts, strict=True)
    ]
    stacks = np.array([list(bill.values()) for bill in bills])
    span = [
        1.05 * stacks.clip(max=0).sum(axis=1).min(),
        1.05 * stacks.clip(min=0).sum(axis=1).max(),
    ]
    for name, bill in zip(case_names(case), bills, strict=True):
        traces = [
            bars(RUNNING[kind], parts[0].labels, cost, _COLORS[kind], unit)
            for kind, cost in bill.items()
            if abs(cost).max() > SAME_RESULT * abs(stacks).max()
        ]
        title = f"{name}, by {parts[0].kind.lower()}"
        yield Chart(
            title, with_net(traces), "", titled("Cost", unit), layout={"yaxis": {"range": span}}
        )


def _peaks(case: Appraisal, *parts: Parts) -> Iterator[Chart]:
    unit, plan = case.scenario.units.label("power"), case.plan
    for name in plan[SUBPROCESS].values[charged(plan)][:3].tolist():
        if name not in case.against.indexes[SUBPROCESS]:
            continue
        traces = []
        for label, results, own, color in zip(
            case_names(case), (case.against, plan), parts, (_BEFORE, INK), strict=True
        ):
            highest = np.zeros(len(own.labels))
            np.maximum.at(highest, own.of_step, results["Pout"].sel({SUBPROCESS: name}).values[0])
            traces.append(bars(label, own.labels, highest, color, unit))
        title = f"Highest power of {name} in each {parts[0].kind.lower()}"
        yield Chart(
            title,
            traces,
            "",
            titled("Power", unit),
            layout={"barmode": "group"},
            wide=True,
            height=240,
        )


def _by_kind(case: Appraisal) -> Table:
    before, after = map(_items, (case.against, case.plan))
    items = sorted(before | after, key=lambda item: list(RUNNING).index(item[0]))
    sums = {
        f"{RUNNING[k]}: {name}": (before.get((k, name), 0), after.get((k, name), 0))
        for k, name in items
    }
    least = SAME_RESULT * max((abs(cost) for pair in sums.values() for cost in pair), default=0)
    sums = {label: pair for label, pair in sums.items() if max(map(abs, pair)) > least}
    sums["In all"] = sum(before.values()), sum(after.values())
    rows: list[list[TableCell]] = [
        [label, *(number(x if abs(x) > least else 0, 4) for x in (old, new, old - new))]
        for label, (old, new) in sums.items()
    ]
    title = titled("By kind of charge", f"{case.scenario.units.label('money')} a year")
    note = "What is earned counts below zero." if any(k == "cost_revenue" for k, _ in items) else ""
    return Table(title, ["", *case_names(case), "Saved"], rows, note, shown=40)


def _items(results: xr.Dataset) -> dict[tuple[str, str], float]:
    """The first year's costs, by kind and technology."""
    items: dict[tuple[str, str], float] = {}
    for kind, costs in running_costs(results).items():
        for name, cost in zip(technologies(results), costs[:, 0].tolist(), strict=True):
            if cost:
                items[kind, name] = items.get((kind, name), 0) + cost
    return items
