"""The few figures and sentences that a reader should see first."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import (
    amount,
    counted,
    listed,
    number,
    percent,
    quoted,
    size,
    span,
    suited,
)
from energy_cli.report import record
from energy_cli.report.annual import Array, Run
from energy_cli.report.blocks import Block, Findings, KeyFigure, KeyFigures
from energy_cli.report.lines import Line
from energy_cli.report.periods import Periods
from energy_cli.report.regional import Regional
from energy_cli.report.single.limits import limit_name, limit_subject, limits
from energy_cli.report.view import View
from energy_cli.scenario.parameters import PERIOD

Finding = tuple[str, str]


def summary(regional: Regional, whole: View, lines: Sequence[Line]) -> list[Block]:
    run = regional.run
    findings = [
        *_what_is_built(whole),
        *_revenues(whole),
        *_regions(whole, regional),
        *_lines(run, lines),
        *_periods(run),
        *_carbon(run),
        *_to_heed(run),
    ]
    return [KeyFigures([*_demand_met(run), *_figures(whole)]), Findings(findings)]


def _demand_met(run: Run) -> Iterator[KeyFigure]:
    """With fixed capacities this comes first: what goes unserved costs nothing."""
    if "unserved_energy" in run.data:
        by_year = np.nansum(run["unserved_energy"], axis=0)
        worst = (
            f"{size(by_year.max(), run.units['energy'])} unserved in {run.years[by_year.argmax()]}"
        )
        short = by_year.any()
        yield KeyFigure("Demand", "Not met" if short else "Met", "", worst if short else "In full")


def _figures(view: View) -> Iterator[KeyFigure]:
    units, last = view.units, view.years[-1]
    total, revenues = float(view["TOTEX"]), -view.clean("cost_revenue").sum()
    is_annuity = view.attrs["accounting"] == "annuity"
    is_yearly = is_annuity and (view["discount_factor"] * view["year_weight"]).tolist() == [1]
    years = f"of {span(view.years)}, " * (len(view.years) > 1)
    when = "a year" if is_yearly else f"{years}at present value"
    label = f"{'Net' if revenues else 'Total'} cost {when}"
    if revenues:
        parts = f"Costs {number(total + revenues, 4)} · revenues {number(revenues, 4)}"
    else:
        parts = f"CAPEX {number(float(view['CAPEX']), 4)} · OPEX {number(float(view['OPEX']), 4)}"
    yield KeyFigure(label, number(total, 4), units["money"], parts)
    yield KeyFigure(f"CO₂ in {last}", number(view.emissions[-1]), units["co2"], _trend(view))
    if view["is_plant"].any() and (view["built"].any() or not view["cost_investment"].any()):
        detail = _investment(view, is_annuity, is_yearly)
        built = float(view.clean("built").sum())
        factor, unit = suited(built, units["power"])
        yield KeyFigure(f"Built, {span(view.years)}", number(built * factor), unit, detail)
    for commodity in view.active_commodities[:1]:
        prices, unit = view.mean_price(commodity), units["cost_energy"]
        if np.isfinite(prices[-1]):
            earlier = len(prices) > 1 and np.isfinite(prices[0])
            detail = f"{amount(prices[0], unit)} in {view.years[0]}" if earlier else ""
            yield KeyFigure(f"Mean price of {commodity}, {last}", number(prices[-1]), unit, detail)


def _investment(view: View, is_annuity: bool, is_yearly: bool) -> str:
    """Results of earlier formats do not say what was invested."""
    money = view.units["money"]
    if not view["cost_investment"].any() and view["built"].any():
        return "Paid for through its fixed costs" if view["cost_fixed"].any() else ""
    paid = amount(view.clean("cost_investment").sum(), money)
    if is_annuity:
        paid += " a year in annuities" if is_yearly else f" in annuities up to {view.years[-1]}"
    paid += "" if is_yearly else ", at present value"
    if "invested" not in view.data:
        return paid
    invested = f"{amount(view.clean('invested').sum(), money)} invested"
    return invested if len(view.years) == 1 and not is_annuity else f"{invested}: {paid}"


def _trend(run: Run) -> str:
    first, last = run.emissions[0], run.emissions[-1]
    start = f"{amount(first, run.units['co2'])} in {run.years[0]}"
    if last < 0:
        return "A net removal" + (f", after {start}" if len(run.years) > 1 else "")
    if len(run.years) == 1 or first == last == 0:
        return ""
    if first <= 0:
        return f"After {start}"
    change = round(last / first - 1, 3)
    if change == 0:
        return f"As in {run.years[0]}"
    return f"{percent(abs(change))} {'below' if change < 0 else 'above'} the {start}"


def _largest(sizes: Mapping[str, Array], unit: str) -> list[str]:
    names = sorted(sizes, key=lambda name: -float(sizes[name]))[:3]
    return [f"{name} ({size(float(sizes[name]), unit)})" for name in names]


def _what_is_built(view: View) -> Iterator[Finding]:
    built = view.by_process(view.clean("built").sum(axis=1), ~view["storage"])
    if plants := _largest(built, view.units["power"]):
        verb = "additions are" if len(plants) > 1 else "addition is"
        yield "What is built", f"The largest {verb} {listed(plants)}."
    sizes = view.by_process(view.clean("E_storage_level_max")[:, -1], view["storage"])
    if stores := _largest(sizes, view.units["energy"]):
        mostly = "mostly " * (len(sizes) > len(stores))
        yield "Storage", f"In {view.years[-1]} energy is stored {mostly}in {listed(stores)}."


def _revenues(view: View) -> Iterator[Finding]:
    earned = view.by_process(-view.clean("cost_revenue").sum(axis=1))
    if earners := _largest(earned, view.units["money"]):
        text = f"They come {'mostly ' * (len(earned) > len(earners))}from {listed(earners)}."
        if (total := float(view["TOTEX"])) < 0:
            text += f" They exceed all costs by {amount(-total, view.units['money'])}."
        yield "Revenues", text


def _regions(whole: View, regional: Regional) -> Iterator[Finding]:
    for commodity in whole.active_commodities[:1] if regional.names else ():
        by_region = zip(regional.of(commodity).mean_price[:, -1], regional.names, strict=True)
        prices = sorted(pair for pair in by_region if np.isfinite(pair[0]))
        if len(prices) > 1:
            unit = whole.units["cost_energy"]
            low, high = (f"{amount(p, unit)} in {name}" for p, name in (prices[0], prices[-1]))
            same = number(prices[0][0]) == number(prices[-1][0])
            what = "is the same everywhere" if same else f"ranges from {low} to {high}"
            yield "Regions", f"In {whole.years[-1]} the mean price of {commodity} {what}."


def _lines(run: Run, lines: Sequence[Line]) -> Iterator[Finding]:
    full = [line for line in lines if line.congested_hours[-1] > 0 and line.rent[-1] > 0]
    if line := max(full, key=lambda line: line.rent[-1], default=None):
        hours, rent = line.congested_hours[-1], amount(line.rent[-1], run.units["money"])
        yield (
            "Lines",
            f"In {run.years[-1]} the line {quoted(line.name)} earns the highest congestion rent, "
            f"{rent}. It is full for {amount(hours, 'h')}.",
        )


def _periods(run: Run) -> Iterator[Finding]:
    if PERIOD in run.data.dims:
        yield "Periods", Periods(run).verdict(-1)


def _carbon(run: Run) -> Iterator[Finding]:
    unit = run.units["co2_price"]
    shadow = np.nan_to_num(run.optional("co2_shadow_price", "year_weight"), posinf=0)
    binding = sorted(b.year or 0 for b in limits(run) if b.parameter == "annual_co2_limit")
    if binding and shadow.any():
        y = int(shadow.argmax())
        years = listed(binding)
        if len(binding) > 3:
            years = f"{len(binding)} of the {len(run.years)} years"
        if len(binding) == len(run.years) > 1:
            years = "every year"
        peak = f"{amount(shadow[y], unit)} in {run.years[y]}"
        yield "CO₂ limit", f"It binds in {years}. Its shadow price peaks at {peak}."
    if np.isfinite(budget := float(run["co2_budget"])):
        emitted, whole = run.cumulative_emissions, amount(budget, run.units["co2"])
        text = f"The plan emits {amount(emitted, run.units['co2'])}, of {whole} allowed."
        if emitted >= budget - SAME_RESULT * abs(run.emissions) @ run["year_weight"]:
            text = f"The plan uses all {whole}."
        price = run.optional("co2_budget_price", "year_weight")
        if (price > 0).any():
            ends = dict.fromkeys(f"{amount(price[y], unit)} in {run.years[y]}" for y in (0, -1))
            text += f" Its shadow price is {listed(ends)}."
        yield "CO₂ budget", text


def _to_heed(run: Run) -> Iterator[Finding]:
    for limit in limits(run)[:1]:
        name = limit_name(limit) + (f" for {limit_subject(limit)}" if limit.subject else "")
        name += f" in {limit.year}" if limit.year else ""
        easing = "by 1 %" if limit.value else "a little"
        saving = amount(limit.saving, run.units["money"])
        yield "Costliest limit", f"{name}: easing it {easing} saves {saving}."
    kinds = [kind.lower() for kind, _, _ in record.remarks(run)]
    if kinds:
        counts = [counted(kinds.count(kind), kind) for kind in dict.fromkeys(kinds)]
        yield "To check", f"See {listed(counts)} at the end of this report."
