"""The periods compared: what each costs and emits, and how low the stores run in it."""

from energy_cli.basics.wording import percent, titled
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Case, Chart, Findings, Section, Table, TableCell
from energy_cli.report.periods import ABOUT, ABOUT_LEVELS, Figure, Periods
from energy_cli.report.traces import bars
from energy_cli.scenario.parameters import PERIOD

_USUAL, _WORST = "#6f9fe0", "#d1504f"


def period_sections(run: Run) -> list[Section]:
    if PERIOD not in run.data.dims:
        return []
    periods = Periods(run)
    cases = [Case(_blocks(periods, y, year), year=year) for y, year in enumerate(run.years)]
    return [Section("Periods", cases, f"One plan serves all periods. {ABOUT}")]


def _blocks(periods: Periods, y: int, year: int) -> list[Block]:
    header = ["Period", "Share of the year", *(titled(f.title, f.unit) for f in periods.figures)]
    rows: list[list[TableCell]] = [
        [name, percent(periods.shares[p]), *(figure.values[p, y] for figure in periods.figures)]
        for p, name in enumerate(periods.names)
    ]
    return [
        Findings([("Worst period", periods.verdict(y))]),
        *(_chart(periods, figure, y, year) for figure in periods.figures[:2]),
        Table(f"Periods in {year}", header, rows, ABOUT_LEVELS * ("level" in header[-1]), shown=12),
    ]


def _chart(periods: Periods, figure: Figure, y: int, year: int) -> Chart:
    values, worst = figure.values[:, y], periods.worst(y)
    trace = bars(figure.title, periods.names, values, _USUAL, figure.unit)
    trace["marker"]["color"] = [_WORST if p == worst else _USUAL for p in range(len(values))]
    return Chart(
        f"{figure.title} by period in {year}",
        [trace | {"showlegend": False}] if values.any() else [],
        "Period",
        titled("For a whole year", figure.unit),
        "" if worst is None else "The worst period is red.",
    )
