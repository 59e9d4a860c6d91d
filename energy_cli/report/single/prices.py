"""The prices of commodities and of CO2."""

from collections.abc import Mapping, Sequence

from energy_cli.basics.wording import titled
from energy_cli.report import record
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Block, Case, Chart, Drawing, Name, Section, Table
from energy_cli.report.traces import bars
from energy_cli.report.view import WHOLE_SYSTEM, View
from energy_cli.scenario.derived import is_integer

_MOST_NARROW_YEARS = 5
_CO2_PRICES = {
    "co2_price": ("CO₂ price, as given", "#7f8b9b"),
    "co2_shadow_price": ("Shadow price of the limit", "#34508f"),
    "co2_budget_price": ("Shadow price of the budget", "#35b0bd"),
}


def price_section(run: Run, views: Sequence[View], colors: Mapping[str, str]) -> Section:
    intro = (
        "A price is what one more unit would cost the system in that year, undiscounted. It "
        "includes the capacity that the unit calls for, so a few tight hours can be very dear."
    )
    if is_integer(run.data).any():
        intro += (
            " This plan has whole-number decisions. Prices come from the LP with those fixed, so "
            "they need not cover what those cost."
        )
    co2 = _co2_prices(run)
    # Without a price on CO2, a narrow table takes the place of that chart.
    wide = bool(co2.traces) or len(run.years) > _MOST_NARROW_YEARS
    means: list[Block] = [Case([_means(view, colors, wide)], region=view.region) for view in views]
    return Section("Prices", [Drawing("duration.html"), *[co2] * wide, *means], intro)


def _means(view: View, colors: Mapping[str, str], wide: bool) -> Table:
    over = " over all regions" if view.region == WHOLE_SYSTEM else ""
    return Table(
        view.title(titled("Mean prices", view.units["cost_energy"])),
        ["Commodity", *map(str, view.years)],
        [[Name(c, colors[c]), *view.mean_price(c)] for c in view.active_commodities],
        f"What consumers pay on average{over}. Lines and stores do not count as consumers.",
        wide=wide,
    )


def _co2_prices(run: Run) -> Chart:
    unit = run.units["co2_price"]
    traces = [
        bars(label, run.years, run[name], color, unit)
        for name, (label, color) in _CO2_PRICES.items()
        if name in run.data and (run[name] > 0).any()
    ]
    return Chart(
        "Price of CO₂",
        traces,
        "Year",
        titled("Price", unit),
        "A shadow price is the further charge that would do the work of the limit or budget.",
        empty="CO₂ has no price, and no limit on it binds."
        if "co2_shadow_price" in run.data
        else record.NOT_WORKED_OUT,
    )
