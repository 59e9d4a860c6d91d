"""A house with a heat pump: how much PV and battery pay, over every hour of one year."""

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, plant, store, supply
from energy_cli.authoring.examples.weather import Year, made_up_year
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.scenario import Subprocess
from energy_cli.scenario.units import DEFAULT_UNITS

SEED = 7

README = [
    Section(
        "What this is",
        [
            "A family house gets a heat pump. Power costs 32 cents a kWh, and what the house feeds "
            "in earns 7. How much PV, and how large a battery, pay? One year is modelled, in all "
            "its hours, and investments count as annuities. So TOTEX is the yearly bill.",
            ("Feed-in", "A revenue is an opex_cost_energy below zero."),
            (
                "Stores",
                "Neither has a c_rate, so the plan chooses their sizes, at capex_cost_storage. "
                "The battery's inverter has a cost of its own. The tank cools, on self_discharge.",
            ),
            ("Heat pump", "Its COP follows the weather, on efficiency_profile."),
            ("Run it", "energy run house.xlsx --report"),
            ("See what PV saves", "energy run house.xlsx --scenario no_pv"),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    year = made_up_year(SEED)
    units = {"power": "kW", "energy": "kWh", "co2": "kg", "spec_co2": "kg/kWh"}
    units |= {"cost_power": "EUR/kW", "cost_energy": "EUR/kWh", "cost_storage": "EUR/kWh"}
    draft = Draft(
        "House: PV, battery and heat pump",
        Layer(years=[2030], settings={"accounting": "annuity", "discount_rate": 0.03}),
        units=DEFAULT_UNITS | units,
        commodities={OUTSIDE: "", "electricity": "#3b7dd8", "heat": "#d64545"},
        steps=year.times,
        readme=README,
    )
    _add_power(draft, year)
    _add_heat(draft, year)
    draft.scenario("no_pv", "The roof stays bare.").set("pv", cap_max=0)
    draft.scenario("no_feed_in", "What is fed in earns nothing.").set("feed_in", opex_cost_energy=0)
    draft.scenario("dynamic_tariff", "Power costs the hour's market price, plus fees.").set(
        "grid_import",
        opex_cost_energy=0.24,
        opex_cost_energy_profile=(year.market_price / 1000).round(4),
    )
    return draft


def _add_power(draft: Draft, year: Year) -> None:
    draft.add(
        supply("grid_import", "electricity", "#8b95a5"),
        "The tariff, with all fees and taxes.",
        opex_cost_energy=0.32,
        spec_co2=0.25,
    )
    draft.add(
        Subprocess("feed_in", "feed_in", "electricity", OUTSIDE, color="#3fa06b"),
        "The surplus is sold.",
        opex_cost_energy=-0.07,
    )
    draft.add(
        supply("pv", "electricity", "#f2c230"),
        "The roof has room for 15 kW.",
        availability_profile=year.solar.round(3),
        capex_cost_power=1400,
        opex_cost_power=15,
        technical_lifetime=25,
        cap_max=15,
    )
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "The cells are priced by the kWh, and the inverter by the kW.",
        efficiency=0.95,
        efficiency_charge=0.95,
        capex_cost_storage=350,
        capex_cost_power=200,
        technical_lifetime=15,
    )
    draft.add(
        demand("household", "electricity", "#44546a"),
        "All but the heating.",
        demand=4500,
        output_profile=year.household.round(3),
    )


def _add_heat(draft: Draft, year: Year) -> None:
    draft.add(
        plant("heat_pump", "electricity", "heat", "#4fc1b0"),
        "Its capacity is the heat that it gives.",
        efficiency_profile=year.cop.round(2),
        capex_cost_power=1500,
        opex_cost_power=25,
        technical_lifetime=20,
    )
    draft.add(
        plant("heating_rod", "electricity", "heat", "#e07b39"),
        "Cheap to buy and dear to run, for the coldest hours.",
        capex_cost_power=60,
        technical_lifetime=20,
    )
    draft.add(
        store("hot_water_tank", "heat", "#a84a8c"),
        "1,000 litres, the most that fit, hold about 25 kWh.",
        self_discharge=0.005,
        capex_cost_storage=60,
        storage_max=25,
        technical_lifetime=25,
    )
    draft.add(
        demand("heat_demand", "heat", "#8c2f39"),
        "Rooms and hot water.",
        demand=15000,
        output_profile=year.heat.round(3),
    )
