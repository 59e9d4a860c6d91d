"""Solved plans and ways to look into their pages, shared by the tests of the report."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import energy_cli
from energy_cli.report.blocks import Case, Chart, Table
from energy_cli.scenario.regions import with_regions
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


def placed(scenario, **coordinates):
    """With the regions that names such as wind@north tell of."""
    data = scenario.data
    pairs = [
        [name.partition("@")[::2] for name in data[d].values] for d in ("subprocess", "commodity")
    ]
    regions = {
        region: coordinates.get(region, (np.nan, np.nan)) for _, region in pairs[1]
    } | coordinates
    return replace(scenario, data=with_regions(data, regions, *pairs))


def two_regions(gas_price=(100, 50)):
    """Each needs 10 MW. A line that delivers 5 MW carries wind south, and then gas power north."""
    fixed = {"capex_cost_power": 1e9, "technical_lifetime": 20}
    units = {
        "wind@north": unit(
            "Dummy", "power@north", availability_profile=[1, 0], cap_res_max=40, **fixed
        ),
        "link": unit(
            "power@north", "power@south", two_way=True, efficiency=0.8, cap_res_max=5, **fixed
        ),
    }
    for region, price in zip(("north", "south"), gas_price, strict=True):
        units[f"gas@{region}"] = unit("Dummy", f"power@{region}", opex_cost_energy=price)
        units[f"homes@{region}"] = unit(f"power@{region}", "Dummy", demand=87600, output_profile=1)
    return placed(make_scenario(units, steps=2), north=(54, 9), south=(48, 11))


@cache
def two_region_plan():
    return solved(two_regions())


def trader(sale_price=100):
    """Buys 11.5 MW at -20, and sells 10.5 a step later. 0.5 MW go to removing CO2."""
    return make_scenario(
        {
            "buy": unit(
                "Dummy", "power", opex_cost_energy=-20, cap_max=12, availability_profile=[1, 0]
            ),
            "tank": unit("power", "power", True, capex_cost_storage=1000, technical_lifetime=10),
            "sell": unit("power", "Dummy", opex_cost_energy_profile=[0, -sale_price]),
            "capture": unit("power", "Dummy", spec_co2=-2, output_profile=1, unit_size=1),
        },
        steps=2,
        accounting="annuity",
        groups={"grid": ({"buy": 1}, {"cap_max": 11.5})},
        co2_budget=-8760,
    )


@cache
def trader_plan():
    return solved(trader())


def valley(hours=1, **rest):
    """10 MW of power and 5 of heat, in a wet period and in a dry one of thrice the weight.

    In the wet one the dam serves all power and spills 5 MW. In the dry one it has 2 MW, and the
    plant makes the other 8 from gas at 20, with 4 MW of heat.
    """
    dam = {"inflow_profile": [30, 0, 4, 0], "storage_max": 20 * hours, "level_start": 0.5}
    made = {
        "dam": unit("Dummy", "power", True, charge_ratio=0, **dam),
        "gas": unit("Dummy", "fuel", opex_cost_energy=20, spec_co2=0.2),
        "plant": unit("fuel", "power", efficiency=0.4, extra_output={"heat": 0.5}, cap_max=8),
        "stove": unit("Dummy", "heat", opex_cost_energy=30),
        "homes": unit("power", "Dummy", demand=87600, output_profile=1),
        "rooms": unit("heat", "Dummy", demand=43800, output_profile=1),
    }
    times = np.array([1, 1, 3, 3]) * 1095 / hours
    periods = ["=wet", "=wet", "<dry>", "<dry>"]
    return make_scenario(made, steps=4, dt=hours, w=times, period=periods, **rest)


@cache
def valley_plan():
    return solved(valley())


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


def findings(page):
    return dict(page.sections[0].blocks[1].items)
