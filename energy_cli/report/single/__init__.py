"""The report of one plan."""

from pathlib import PurePath

import xarray as xr

from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Drawing, Page, Section, Table
from energy_cli.report.colors import commodity_colors, process_colors
from energy_cli.report.diagram import system_section
from energy_cli.report.single import economics, yearly
from energy_cli.report.single.sankey import flows_section
from energy_cli.report.single.summary import summary
from energy_cli.report.single.time_series import time_series
from energy_cli.wording import span


def single_page(results: xr.Dataset) -> Page:
    run = Run(results)
    colors, of_commodity = process_colors(results), commodity_colors(results)
    commodities = run.active_commodities or run.commodities
    overview = [yearly.primary_energy(run, colors), yearly.emissions(run, colors)]
    sections = [
        Section("Summary", [*summary(run), *overview]),
        flows_section(run, colors, of_commodity),
        yearly.supply_section(run, commodities, colors),
        Section("Dispatch", [Drawing("dispatch.html")]),
        yearly.cost_section(run),
        economics.price_section(run, of_commodity),
        economics.limit_section(run),
        economics.technology_section(run, colors),
        system_section(results, run.is_used),
        _notes(run),
    ]
    stopped = f"The run stopped early. {record.shortfall(run)} Prices and savings are rough."
    title = run.attrs["title"] or PurePath(run.attrs["input_file"]).stem or "Energy plan"
    alerts = [] if run.is_optimal else [("This plan is not optimal.", stopped)]
    if purpose := run.attrs.get("purpose"):
        alerts.append(("This run is part of a study.", purpose))
    return Page(
        title,
        f"Scenario {run.label} · {span(run.years)} · {record.status(run)}",
        sections,
        alerts=alerts,
        years=run.years,
        year=run.years[-1],
        commodities=sorted(commodities, key=str.casefold),
        commodity=next(iter(commodities), None),
        time_series=time_series(results, run, colors, of_commodity),
    )


def _notes(run: Run) -> Section:
    header = ["Kind", "What to know", "Cell"]
    return Section(
        "Notes",
        [
            Table("Warnings and notes", header, record.remarks(run), text_columns=3, shown=8),
            Table("How this plan was made", [], list(record.facts(run).items()), text_columns=2),
        ],
    )
