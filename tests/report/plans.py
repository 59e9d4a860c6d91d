"""Solved plans and ways to look into their pages, shared by the tests of the report."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import energy_cli
from energy_cli.report.blocks import Case, Chart, Table
from tests.builders import make_scenario, unit

TOWN = Path(__file__).parents[2] / "scenarios" / "town.xlsx"
ODD_NAMES = ["<b>bold</b>", "</script><!--", "%{x} &amp; $a$", "<img src=x>"]


@cache
def town(scenario="base"):
    return energy_cli.solve(energy_cli.load(TOWN, scenario))


def village(gas_price=40, years=(2030, 2040), sun=(0, 1), **rest):
    """Gas at night and sun by day serve 10 MW. The reactor is too dear to build."""
    return make_scenario(
        {
            "gas": unit("Dummy", "fuel", opex_cost_energy=gas_price, spec_co2=0.2),
            "turbine": unit("fuel", "power", efficiency=0.5, capex_cost_power=1000),
            "solar": unit("Dummy", "power", availability_profile=sun, capex_cost_power=2000),
            "reactor": unit("Dummy", "power", capex_cost_power=1e9),
            "homes": unit("power", "Dummy", min_eout=87600, output_profile=1),
        },
        years=years,
        steps=len(sun),
        **rest,
    )


def solved(scenario, name="base"):
    return energy_cli.solve(replace(scenario, name=name))


@cache
def village_plan():
    return solved(village())


def oddly_named():
    source, store, commodity, demand = ODD_NAMES
    scenario = make_scenario(
        {
            source: unit("Dummy", commodity, opex_cost_energy=50, availability_profile=[1, 0]),
            store: unit(commodity, commodity, True, c_rate=1, capex_cost_power=1, efficiency=0.9),
            demand: unit(commodity, "Dummy", min_eout=8760, output_profile=1),
        },
        steps=2,
    )
    return solved(replace(scenario, title=store), source)


def blocks_of(page):
    def flat(blocks):
        for block in blocks:
            yield from flat(block.blocks) if isinstance(block, Case) else [block]

    return [block for section in page.sections for block in flat(section.blocks)]


def titled(page, title):
    (found,) = (b for b in blocks_of(page) if isinstance(b, Chart | Table) and b.title == title)
    return found


def series(chart):
    return {t["name"]: t["x" if t.get("orientation") == "h" else "y"] for t in chart.traces}
