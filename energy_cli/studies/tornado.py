"""Which input moves the total cost most, when each is varied alone."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from energy_cli.basics.wording import amount, listed, titled
from energy_cli.report.blocks import Chart, Table, TableCell
from energy_cli.report.traces import bars
from energy_cli.results.certainty import possible_saving
from energy_cli.results.record import units_of
from energy_cli.studies.execution.jobs import Run
from energy_cli.studies.study import Finding, SheetChart
from energy_cli.studies.variations import Variation

_CHEAPER, _DEARER = "#3b7dd8", "#e8883a"


class Swing(NamedTuple):
    """The lowest and highest change of TOTEX, each with the value that causes it."""

    name: str
    low: float
    high: float
    at_low: str
    at_high: str
    missing: int


def tornado(runs: Sequence[Run], variations: Sequence[Variation]) -> Finding:
    """The first run of each scenario is the one with nothing varied."""
    rows: list[list[TableCell]] = []
    charts, money = [], []
    several = len({run.scenario for run in runs}) > 1
    for scenario, (reference, *varied) in groupby(runs, lambda run: run.scenario):
        if reference.optimum is None:
            continue
        totex, unit = float(reference.optimum["TOTEX"]), units_of(reference.optimum)["money"]
        money.append(unit)
        swings = list(_swings(totex, varied, variations))
        # An input that can leave no plan matters more than any that only moves the cost.
        swings.sort(key=lambda s: (not s.missing, s.low - s.high))
        charts.append(_chart(scenario, swings, totex, unit))
        for s in swings:
            name = f"{scenario}: {s.name}" if several else s.name
            rows.append([name, s.at_low, s.at_high, s.low, s.high, s.missing])
    unit = " or ".join(dict.fromkeys(money))
    header = ["Input", "Cheapest at", "Dearest at", "Lowest", "Highest", "Runs missing"]
    note = "Against the run with nothing varied. Runs without an optimum are missing from the bars."
    rough = [run.optimum for run in runs if run.is_rough and run.optimum is not None]
    if savings := list(map(possible_saving, rough)):
        note += f" A change of less than {amount(max(savings), unit)} is within the proven gaps."
    title = titled("Change of total cost", unit)
    table = Table(title, header, rows, note, text_columns=3)
    return Finding("tornado", table, charts, SheetChart(0, (3, 4), title, overlaid=True), range(5))


def _swings(totex: float, runs: Sequence[Run], variations: Sequence[Variation]) -> Iterator[Swing]:
    remaining = iter(runs)
    for variation in variations:
        changes, infeasible = [(0.0, "as given")], []
        for value, run in zip(variation.values, remaining, strict=False):
            shown = f"x {value:g}" if variation.scales else f"{value:g}"
            if run.status == "infeasible":
                infeasible.append(shown)
            elif run.optimum is not None:
                change = float(run.optimum["TOTEX"]) - totex
                noise = max(run.optimum.attrs["gap"] * (not run.is_rough), 1e-9) * abs(totex)
                changes.append((change if abs(change) > noise else 0.0, shown))
        (low, at_low), (high, at_high) = (end(changes, key=lambda c: c[0]) for end in (min, max))
        missing = len(variation.values) + 1 - len(changes)
        if infeasible:
            at_high = f"{at_high}; no plan at {listed(infeasible)}"
        yield Swing(variation.target, low, high, at_low, at_high, missing)


def _chart(scenario: str, swings: Sequence[Swing], totex: float, unit: str) -> Chart:
    labels = [f"{s.name} (incomplete)" if s.missing else s.name for s in swings]
    traces = [
        bars(name, labels, [change for change, _ in ends], color, unit, horizontal=True)
        | {"text": [at if change else "" for change, at in ends], "textposition": "auto"}
        for name, color, ends in (
            ("Cheapest", _CHEAPER, [(s.low, s.at_low) for s in swings]),
            ("Dearest", _DEARER, [(s.high, s.at_high) for s in swings]),
        )
    ]
    return Chart(
        f"What moves the total cost of {scenario}",
        traces,
        x_title=titled("Change of total cost", unit),
        note=f"With nothing varied, it is {amount(totex, unit)}.",
        layout={"barmode": "overlay", "yaxis": {"type": "category", "autorange": "reversed"}},
        wide=True,
        height=110 + 40 * len(swings),
    )
