"""Five regions on one CO2 budget: the wind blows in the north, and the demand is in the south."""

from typing import NamedTuple

import numpy as np

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, line, store, supply
from energy_cli.authoring.examples.sample_weeks import SEED, STEP_HOURS, STEPS, sample
from energy_cli.authoring.examples.weather import Site, made_up_year
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.units import DEFAULT_UNITS


class Region(NamedTuple):
    """Demand in TWh in the first year. Room for wind and sun, and today's gas plants, in GW."""

    coordinates: tuple[float, float]
    site: Site
    demand: float
    wind_sites: float
    solar_sites: float
    gas_plants: float


REGIONS = {
    "coast": Region((53.4, 8.6), Site(wind=1.1, sun=-0.3), 12, 9, 15, 1),
    "plains": Region((52.5, 12.6), Site(wind=0.3, delay=9), 18, 14, 35, 2),
    "city": Region((51.1, 7.0), Site(wind=-0.4, delay=3), 52, 2, 15, 7),
    "hills": Region((50.2, 11.6), Site(wind=-0.3, sun=0.2, delay=15), 13, 4, 20, 1),
    "south": Region((48.5, 9.2), Site(wind=-1.0, sun=0.7, delay=21), 45, 5, 35, 5),
}
LINES = {
    ("coast", "city"): (280, 2.0),
    ("coast", "plains"): (290, 1.0),
    ("plains", "hills"): (270, 1.5),
    ("hills", "south"): (260, 1.5),
    ("city", "south"): (330, 1.0),
}
"""The length in km, and today's capacity in GW."""

README = [
    Section(
        "What this is",
        [
            "A made-up country has its wind in the north, and most of its demand in the city and "
            "the south. From 2030 to 2050 it may emit 330 Mt of CO2 in all, the setting "
            "co2_budget. Should it build lines, or make power where it is used? Each year is "
            "modelled by four sample weeks, in steps of three hours.",
            (
                "Technologies",
                "Each has one row on subprocesses, and exists in every region that the sheet "
                "regions lists. The column regions keeps offshore wind to the coast.",
            ),
            ("Values", "A value for wind holds everywhere, and one for wind@coast only there."),
            (
                "Lines",
                "Each leads from one region's electricity to another's, and is two_way. Its cost "
                "and its losses grow with its length.",
            ),
            ("Groups", "all_solar limits what fitters can install in the whole country."),
            ("Hydro", "The scenario hydro adds a dam, whose river is on inflow_profile."),
            ("Run it, and see the map", "energy run regions.xlsx --report"),
            ("See what lines save", "energy run regions.xlsx --scenario no_new_lines"),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    base = Layer(
        years=[2030, 2040, 2050],
        settings={
            "accounting": "annuity",
            "discount_rate": 0.04,
            "dt": STEP_HOURS,
            "co2_budget": 330,
        },
        regions={name: region.coordinates for name, region in REGIONS.items()},
    )
    units = {"power": "GW", "energy": "TWh", "money": "MEUR", "cost_power": "EUR/kW", "co2": "Mt"}
    draft = Draft(
        "Regions: wind in the north, demand in the south",
        base,
        units=DEFAULT_UNITS | units | {"cost_storage": "EUR/kWh"},
        commodities={OUTSIDE: "", "electricity": "#3b7dd8"},
        steps=STEPS,
        readme=README,
    )
    _add_technologies(draft)
    _add_local_values(base)
    _add_lines(draft)
    draft.scenario("no_wind_in_south", "The south allows no turbines.").set("wind@south", cap_max=0)
    _add_reservoir(draft)
    return draft


def _add_technologies(draft: Draft) -> None:
    year = made_up_year(SEED)
    draft.add(
        supply("wind", "electricity", "#3b9bd8"),
        "Limited by each region's sites.",
        capex_cost_power={2030: 1400, 2050: 1150},
        opex_cost_power=35,
        technical_lifetime=25,
    )
    draft.add(
        supply("offshore_wind", "electricity", "#1f5f9e"),
        "With its connection to the shore.",
        regions=["coast"],
        availability_profile=sample(year.offshore_wind),
        capex_cost_power={2030: 2900, 2050: 2200},
        opex_cost_power=70,
        technical_lifetime=25,
        cap_max={2030: 5, 2050: 30},
    )
    draft.add(
        supply("solar", "electricity", "#f2c230"),
        "Limited by each region's roofs and fields.",
        capex_cost_power={2030: 600, 2050: 380},
        opex_cost_power=10,
        technical_lifetime=30,
    )
    draft.base.groups["all_solar"] = {"solar": 1}
    draft.base.set("all_solar", cap_new_max={2030: 30, 2050: 50})
    draft.add(
        supply("gas_plant", "electricity", "#e07b39"),
        "Its cost and its CO2 include the gas.",
        opex_cost_energy={2030: 62, 2050: 80},
        spec_co2=0.36,
        technical_availability=0.93,
        capex_cost_power=900,
        opex_cost_power=25,
        technical_lifetime=30,
    )
    draft.add(
        supply("hydrogen_plant", "electricity", "#4fc1b0"),
        "Burns imported hydrogen: free of CO2, but dear.",
        opex_cost_energy={2030: 260, 2050: 190},
        technical_availability=0.93,
        capex_cost_power=1000,
        opex_cost_power=25,
        technical_lifetime=30,
    )
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "The plan chooses its size and its power apart.",
        efficiency=0.95,
        efficiency_charge=0.95,
        capex_cost_storage={2030: 140, 2050: 80},
        capex_cost_power={2030: 160, 2050: 110},
        opex_cost_energy=2,
        technical_lifetime=20,
    )
    draft.add(
        demand("demand", "electricity", "#44546a"),
        "Grows by half, as heating and driving turn electric.",
        output_profile=sample(0.85 * year.electricity + 0.15 * year.heat),
    )


def _add_local_values(base: Layer) -> None:
    for name, region in REGIONS.items():
        year = made_up_year(SEED, region.site)
        sites = {2030: region.wind_sites / 2, 2050: region.wind_sites}
        base.set(f"wind@{name}", availability_profile=sample(year.wind), cap_max=sites)
        base.set(
            f"solar@{name}", availability_profile=sample(year.solar), cap_max=region.solar_sites
        )
        base.set(f"gas_plant@{name}", cap_res_max={2030: region.gas_plants, 2050: 0})
        base.set(f"demand@{name}", demand={2030: region.demand, 2050: 1.5 * region.demand})


def _add_reservoir(draft: Draft) -> None:
    river = np.repeat([0.4, 2.2, 1.4, 0.6], len(STEPS) // 4)
    draft.add(
        store("reservoir", "electricity", "#2a9d8f"),
        "A dam without pumps that stands already. Its river is highest in spring.",
        draft.scenario("hydro", "The south has a dam, fed by a river."),
        regions=["south"],
        inflow_profile=river,
        charge_ratio=0,
        c_rate=0.01,
        level_min=0.2,
        cap_res_min=2,
        cap_res_max=2,
        cap_max=2,
    )


def _add_lines(draft: Draft) -> None:
    frozen = draft.scenario("no_new_lines", "The grid stays as it is.")
    for ends, (length, capacity) in LINES.items():
        subprocess = line(*ends, "electricity")
        draft.add(
            subprocess,
            f"{length} km.",
            efficiency=round(1 - length / 12_000, 3),
            capex_cost_power=3 * length,
            opex_cost_energy=0.5,
            technical_lifetime=40,
            cap_res_max=capacity,
            cap_res_min=capacity,
        )
        frozen.set(subprocess.name, cap_max=capacity)
