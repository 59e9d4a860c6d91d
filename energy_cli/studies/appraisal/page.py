"""The business case as a page for a client."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics.wording import amount, counted, listed, number, percent, titled
from energy_cli.report.blocks import (
    Block,
    Chart,
    Findings,
    KeyFigure,
    KeyFigures,
    Name,
    Page,
    Section,
    Table,
    TableCell,
)
from energy_cli.report.colors import process_colors
from energy_cli.report.traces import INK, bars, line
from energy_cli.scenario.parameters import SUBPROCESS
from energy_cli.studies.appraisal import wording
from energy_cli.studies.appraisal.assumptions import assumption_section
from energy_cli.studies.appraisal.bill import bill_section, case_names
from energy_cli.studies.appraisal.case import Appraisal
from energy_cli.studies.appraisal.week import week_section
from energy_cli.studies.appraisal.wording import rounded

_ENERGIES = {
    "Used": "used",
    "Bought": "bought",
    "Made on site": "made",
    "Sold or let go": "given_away",
}
_GAIN, _OUTLAY, _DISCOUNTED = "#6dba8e", "#34508f", "#e8883a"


def client_page(case: Appraisal) -> Page:
    colors = process_colors(case.plan, case.against)
    figures = KeyFigures([KeyFigure(*figure) for figure in wording.key_figures(case)])
    sections = [
        Section(
            "Summary", [figures, Findings(list(_findings(case))), _what_to_build(case, colors)]
        ),
        Section("Cash", [] if case.is_the_same else [_cash_chart(case), _what_ifs(case)]),
        bill_section(case),
        week_section(case, colors),
        Section("Own supply", list(_own_supply(case))),
        assumption_section(case),
    ]
    name = case.plan.attrs["scenario"]
    subject = "Business case" + (f" of the scenario {name}" if name != "base" else "")
    subtitle = f"{subject}, against {wording.other_name(case)} · from {case.flow.years[0]}"
    return Page(
        wording.title_of(case), subtitle, [s for s in sections if s.blocks], list(_alerts(case))
    )


def _alerts(case: Appraisal) -> Iterator[tuple[str, str]]:
    if case.status == "feasible" and (doubt := wording.doubt(case)):
        yield "These figures are not exact.", doubt
    if case.status == "stopped":
        yield "This is a first result.", "The search was stopped early, so a better plan may exist."
    if count := sum(problem.severity == "warning" for problem in case.problems):
        text = "The workbook that comes with this page has the details, on its sheet notes."
        yield f"These figures come with {counted(count, 'warning')}.", text


def _findings(case: Appraisal) -> Iterator[tuple[str, str]]:
    yield "Verdict", wording.verdict(case)
    if case.is_the_same:
        return
    if built := wording.what_to_build(case):
        yield "What to build", f"At the start: {built}."
    before, after = (
        sum(costs[0] for costs in side.values()) for side in (case.flow.before, case.flow.after)
    )
    ends = f"from {wording.money(case, before)} to {wording.money(case, after)} a year"
    share = f", by {percent(abs(case.saving) / before)}" if before > 0 and after >= 0 else ""
    if case.saving:
        yield (
            "What it saves",
            f"Running costs {'fall' if case.saving > 0 else 'rise'} {ends}{share}.",
        )
    swings = [each for each in case.what_ifs if each.changed != "discount_rate"]
    if case.npv > 0:
        worst = min(swings, key=lambda each: each.npv)
        change = wording.change_of(worst).replace("The", "the", 1)
        outcome = "It still pays" if worst.npv > 0 else "It no longer pays"
        yield (
            "How firm it is",
            f"{outcome} if {change}: the NPV is then {wording.money(case, worst.npv)}.",
        )


def _what_to_build(case: Appraisal, colors: dict[str, str]) -> Table:
    flow, rows = case.flow, list[list[TableCell]]()
    for each in flow.investments:
        results = case.against if each.is_avoided else case.plan
        process = str(results["process"].sel({SUBPROCESS: each.name}).item())
        name = each.name + f", in {wording.other_name(case)} instead" * each.is_avoided
        again = listed(flow.years[0] + int(time + 1e-9) for time in each.purchases[1:])
        price = rounded(-each.sign * each.amount)
        life = each.lifetime if np.isfinite(each.lifetime) else None
        rows.append(
            [
                Name(name, colors[process]),
                wording.size_of(case, each),
                each.year,
                number(price, 4),
                life,
                again or None,
            ]
        )
    price_title = titled("Investment", case.scenario.units.label("money"))
    header = ["What", "Size", "Built in", price_title, "Life (years)", "Bought again in"]
    return Table("What to build", header, rows, text_columns=2, shown=40, empty="Nothing.")


def _cash_chart(case: Appraisal) -> Chart:
    flow, unit = case.flow, case.scenario.units.label("money")
    times = list(range(flow.horizon + 1))
    traces = [
        bars("Investments, and their worth at the end", times, flow.capital, _OUTLAY, unit)
        | {"x": times},
        bars("Savings", times, flow.savings, _GAIN, unit) | {"x": times},
        line("Summed cash", times, flow.cash.cumsum(), INK, unit),
        line(
            "Summed cash, after interest",
            times,
            flow.discounted(flow.cash).cumsum(),
            _DISCOUNTED,
            unit,
            "dot",
        ),
    ]
    note = (
        "The plan has paid back where the summed cash stays above zero. The dotted line ends at "
        "the NPV."
    )
    return Chart(
        "Summed cash",
        traces,
        "Years from the start",
        titled("Cash", unit),
        note,
        wide=True,
        height=340,
    )


def _what_ifs(case: Appraisal) -> Table:
    unit = case.scenario.units.label("money")
    rows: list[list[TableCell]] = [
        ["As assumed", number(rounded(case.npv), 4), wording.years(case.payback)]
    ]
    rows += [
        [wording.change_of(each), number(rounded(each.npv), 4), wording.years(each.payback)]
        for each in case.what_ifs
    ]
    note = "One thing changes at a time, and what is built stays the same."
    return Table("How firm it is", ["If", titled("NPV", unit), "Payback"], rows, note)


def _own_supply(case: Appraisal) -> Iterator[Block]:
    units, rows = case.scenario.units, list[list[TableCell]]()
    for carrier, pair in case.supplies.items():
        for label, field in _ENERGIES.items():
            title = titled(f"{label}: {carrier}", units.label("energy"))
            rows.append([title, *(getattr(supply, field) for supply in pair)])
        for label, field in (
            ("Self-consumption", "self_consumption"),
            ("Self-sufficiency", "self_sufficiency"),
        ):
            shares = (getattr(supply, field) for supply in pair)
            rows.append(
                [
                    f"{label}: {carrier}",
                    *(None if x is None else percent(round(x, 3)) for x in shares),
                ]
            )
    emitted = [float(r["Total_annual_co2_emission"][0]) for r in (case.against, case.plan)]
    if any(emitted):
        rows.append(["CO₂", *(amount(value, units.label("co2")) for value in emitted)])
    note = (
        "Self-consumption is the share of what the site makes that stays on it. Self-sufficiency "
        "is the share of what it uses that it does not buy."
    )
    if rows:
        title = f"Energy and CO₂ in {case.flow.years[0]}"
        yield Table(title, ["", *case_names(case)], rows, note * bool(case.supplies), shown=40)
