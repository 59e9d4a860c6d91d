"""The report of one plan."""

from pathlib import PurePath

import xarray as xr

from energy_cli.basics.wording import counted, span
from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Drawing, Page, Section, Table
from energy_cli.report.catalogue import catalogue_tables
from energy_cli.report.colors import commodity_colors, process_colors
from energy_cli.report.diagram import system_section
from energy_cli.report.lines import lines_of
from energy_cli.report.pooling import INFLOW, OUTFLOW
from energy_cli.report.regional import Regional
from energy_cli.report.single import yearly
from energy_cli.report.single.costs import cost_section
from energy_cli.report.single.indicators import technology_section
from energy_cli.report.single.limits import limit_section
from energy_cli.report.single.network import line_section, region_section
from energy_cli.report.single.operation import operation_sections
from energy_cli.report.single.periods import period_sections
from energy_cli.report.single.prices import price_section
from energy_cli.report.single.sankey import flows_section
from energy_cli.report.single.summary import summary
from energy_cli.report.single.time_series import packed_series
from energy_cli.report.view import months_of, views_of
from energy_cli.results.record import catalogue_inputs_of, units_of

_EXCHANGE_COLORS = {INFLOW: "#9db0c8", OUTFLOW: "#c2ccd9"}


def single_page(results: xr.Dataset) -> Page:
    run, months = Run(results), months_of(results)
    regional = Regional(run)
    views = [view.with_parts(months) for view in views_of(results, regional.detailed)]
    whole, *regions = views
    lines = lines_of(run)
    colors, of_commodity = _EXCHANGE_COLORS | process_colors(results), commodity_colors(results)
    commodities = whole.charted_commodities
    overview = [yearly.primary_energy(whole, colors), yearly.emissions(whole, colors)]
    sections = [
        Section("Summary", [*summary(regional, whole, lines), *overview]),
        *([region_section(regional, lines, commodities, colors)] if regions else []),
        flows_section(views, colors, of_commodity),
        yearly.supply_section(views, commodities, colors),
        Section("Dispatch", [Drawing("dispatch.html")]),
        *([line_section(views, lines)] if lines else []),
        *operation_sections(results, run),
        *period_sections(run),
        cost_section(views),
        price_section(run, views, of_commodity),
        limit_section(run),
        technology_section(views, colors),
        system_section(results, run.is_used),
        _notes(run, results),
    ]
    title = run.attrs["title"] or PurePath(run.attrs["input_file"]).stem or "Energy plan"
    alerts = [] if run.is_optimal else [record.alert(run)]
    if purpose := run.attrs.get("purpose"):
        verdict, _, rest = purpose.partition(". ")
        is_fixed = "unserved_energy" in results
        alerts.append(
            (f"{verdict}.", rest) if is_fixed else ("This run is part of a study.", purpose)
        )
    extent = [span(run.years), *([counted(len(regional.names), "region")] if regions else [])]
    return Page(
        title,
        " · ".join([f"Scenario {run.label}", *extent, record.status(run)]),
        sections,
        alerts=alerts,
        years=run.years,
        year=run.years[-1],
        commodities=sorted(commodities, key=str.casefold),
        commodity=next(iter(commodities), None),
        time_series=packed_series(results, views, lines, colors, of_commodity),
        regions=[str(view.region) for view in regions],
    )


def _notes(run: Run, results: xr.Dataset) -> Section:
    header = ["Kind", "What to know", "Cell"]
    return Section(
        "Notes",
        [
            Table("Warnings and notes", header, record.remarks(run), text_columns=3, shown=8),
            *catalogue_tables(results, catalogue_inputs_of(results), units_of(results)),
            Table("How this plan was made", [], list(record.facts(run).items()), text_columns=2),
        ],
    )
