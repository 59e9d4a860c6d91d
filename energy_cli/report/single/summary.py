"""The few figures and sentences that a reader should see first."""

from collections.abc import Iterator

import numpy as np

from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Findings, KeyFigure, KeyFigures
from energy_cli.report.single.economics import limit_name, limits
from energy_cli.wording import amount, counted, listed, number, percent, span


def summary(run: Run) -> list[Block]:
    return [KeyFigures(list(_figures(run))), Findings(list(_findings(run)))]


def _figures(run: Run) -> Iterator[KeyFigure]:
    units, last = run.units, run.years[-1]
    parts = f"CAPEX {number(float(run['CAPEX']), 4)} · OPEX {number(float(run['OPEX']), 4)}"
    total = number(float(run["TOTEX"]), 4)
    yield KeyFigure("Total cost at present value", total, units["money"], parts)
    yield KeyFigure(f"CO₂ in {last}", number(run.emissions[-1]), units["co2"], _trend(run))
    if run.is_plant.any():
        built = run.by_process(run.clean("Cap_new").sum(axis=1), run.is_plant)
        invested = amount(run.clean("cost_investment").sum(), units["money"])
        label = f"Built, {span(run.years)}"
        detail = f"{invested} invested, at present value"
        yield KeyFigure(label, number(float(sum(built.values()))), units["power"], detail)
    for commodity in run.active_commodities[:1]:
        prices, unit = run.mean_price(commodity), units["cost_energy"]
        if np.isfinite(prices[-1]):
            earlier = len(prices) > 1 and np.isfinite(prices[0])
            detail = f"{amount(prices[0], unit)} in {run.years[0]}" if earlier else ""
            yield KeyFigure(f"Mean price of {commodity}, {last}", number(prices[-1]), unit, detail)


def _trend(run: Run) -> str:
    first, last = run.emissions[0], run.emissions[-1]
    if len(run.years) == 1 or first == 0:
        return ""
    change = round(last / first - 1, 3)
    if change == 0:
        return f"As in {run.years[0]}"
    start = f"{amount(first, run.units['co2'])} in {run.years[0]}"
    return f"{percent(abs(change))} {'below' if change < 0 else 'above'} the {start}"


def _findings(run: Run) -> Iterator[tuple[str, str]]:
    units = run.units
    built = run.by_process(run.clean("Cap_new").sum(axis=1), run.is_plant)
    if built:
        largest = sorted(built, key=lambda process: -float(built[process]))[:3]
        sizes = [f"{name} ({amount(float(built[name]), units['power'])})" for name in largest]
        verb = "additions are" if len(sizes) > 1 else "addition is"
        yield "What is built", f"The largest {verb} {listed(sizes)}."
    shadow = np.nan_to_num(run.optional("co2_shadow_price", "year_weight"), posinf=0)
    binding = [limit.year for limit in limits(run) if limit.parameter == "annual_co2_limit"]
    if binding and shadow.any():
        y = int(shadow.argmax())
        cost = f"{amount(shadow[y], units['co2_price'])} in {run.years[y]}"
        years = listed(sorted(binding))
        if len(binding) > 3:
            years = f"{len(binding)} of the {len(run.years)} years"
        if len(binding) == len(run.years) > 1:
            years = "every year"
        yield "CO₂ limit", f"It binds in {years}. Its shadow price peaks at {cost}."
    for limit in limits(run)[:1]:
        saving = amount(limit.saving, units["money"])
        name = limit_name(limit) + (f" for {limit.subprocess}" if limit.subprocess else "")
        easing = "by 1 %" if limit.value else "a little"
        yield "Costliest limit", f"{name} in {limit.year}: easing it {easing} saves {saving}."
    kinds = [kind.lower() for kind, _, _ in record.remarks(run)]
    if kinds:
        counts = [counted(kinds.count(kind), kind) for kind in dict.fromkeys(kinds)]
        yield "To check", f"See {listed(counts)} at the end of this report."
