"""The comparison of several runs with the first, from their yearly figures alone."""

from collections.abc import Iterator, Sequence

import xarray as xr

from energy_cli.basics.wording import counted, listed, percent, span
from energy_cli.report import record
from energy_cli.report.blocks import Page, Section
from energy_cli.report.colors import process_colors
from energy_cli.report.comparison import tables
from energy_cli.report.comparison.charts import Charts
from energy_cli.report.comparison.inputs import differences
from energy_cli.report.comparison.runs import Compared, compared
from energy_cli.results.certainty import too_close


def comparison_page(
    results: Sequence[xr.Dataset],
    title: str,
    labels: Sequence[str] | None,
    sections: Sequence[Section],
) -> Page:
    runs = compared(results, labels)
    if not runs:
        return Page(title or "Comparison", "No run has a plan", sections)
    reference = runs[0]
    found = {run: differences(reference, run) for run in runs[1:]}
    charts = Charts(runs, process_colors(*(run.data for run in runs)))
    commodities = list(dict.fromkeys(c for run in runs for c in run.whole.active_commodities))
    common = [year for year in charts.years if all(year in run.years for run in runs)]
    titles = {run.attrs["title"] for run in runs}
    subtitle = f"{counted(len(runs), 'run')} · {span(charts.years)}"
    return Page(
        title or (titles.pop() if len(titles) == 1 else "") or "Comparison",
        f"Comparison of {subtitle} · Reference: {reference.label}",
        [
            *sections,
            tables.summary_section(runs, found),
            *([tables.input_section(reference, found)] if found else []),
            charts.cost_section(),
            charts.emission_section(),
            charts.supply_section(commodities),
            tables.note_section(runs),
        ],
        alerts=list(_alerts(runs)),
        years=charts.years,
        year=(common or reference.years)[-1],
        commodities=sorted(commodities, key=str.casefold),
        commodity=next(iter(commodities), None),
    )


def _alerts(runs: Sequence[Compared]) -> Iterator[tuple[str, str]]:
    reference = runs[0]
    if feasible := [run for run in runs if run.attrs["status"] == "feasible"]:
        gaps = listed(f"{percent(run.attrs['gap'])} for {run.label}" for run in feasible)
        yield "Cheaper plans may exist.", f"The least cost may be lower, by up to {gaps}."
    stopped = [run for run in runs if run.attrs["status"] == "stopped"]
    if len(stopped) == 1:
        text = f"The run stopped early. {record.shortfall(stopped[0])}"
        yield f"{stopped[0].label} is not optimal.", text
    elif stopped:
        names = listed([run.label for run in stopped])
        yield f"{len(stopped)} runs are not optimal.", f"{names} stopped early: see their gaps."
    if close := too_close({run.label: run.data for run in runs if not run.foreign}):
        yield "Some runs cannot be ranked.", close
    if others := [run.label for run in runs if run.years != reference.years]:
        yield (
            "The runs model different years.",
            f"Those of {listed(others)} are not those of {reference.label}, so totals of cost, "
            "CO₂ and new capacity are not like for like.",
        )
    if others := [r.label for r in runs if r.attrs["accounting"] != reference.attrs["accounting"]]:
        yield (
            "The runs count costs differently.",
            f"The accounting of {listed(others)} is not that of {reference.label}, so costs are "
            "not like for like.",
        )
    if foreign := [run for run in runs if run.foreign]:
        units = dict.fromkeys(run.own_units[q] for run in foreign for q in run.foreign)
        yield (
            "Some units cannot be converted.",
            f"Figures and inputs of {listed([run.label for run in foreign])} in "
            f"{listed(list(units))} are left out of the comparison.",
        )
