"""A town that leaves gas behind: power and heat over four years and four sample weeks."""

from math import inf

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, plant, store, supply
from energy_cli.authoring.examples.sample_weeks import SEASONS, SEED, STEP_HOURS, STEPS, sample
from energy_cli.authoring.examples.weather import Year, made_up_year
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.units import DEFAULT_UNITS

README = [
    Section(
        "What this is",
        [
            "A town of 40,000 people heats mostly with gas, and must cut its CO2 by nine tenths "
            "between 2030 and 2045. What should it build, and when? Each year is modelled by four "
            "sample weeks, one from each season, in steps of three hours.",
            (
                "Power",
                "Wind, solar, a battery, a gas engine (CHP) and a limited grid connection, whose "
                "price changes with the hour, on opex_cost_energy_profile.",
            ),
            (
                "CHP",
                "Its capacity and its costs refer to its power. The heat that comes with each unit "
                "of power is on extra_output.",
            ),
            (
                "Seasons",
                "Each sample week is a period, on time_steps. So the battery ends a week as full "
                "as it began it, and the report compares the seasons.",
            ),
            (
                "Heat",
                "A home has one heater, so home_gas_boiler and home_heat_pump each follow the "
                "shape of the heat demand, on output_profile. The heat pump's COP falls in the "
                "cold, on efficiency_profile. The heat network can reach only part of the town, "
                "on out_frac_max.",
            ),
            ("Run it", "energy run town.xlsx"),
            ("Run a variant", "energy run town.xlsx --scenario no_new_wind"),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    year = made_up_year(SEED)
    base = Layer(
        years=[2030, 2035, 2040, 2045],
        settings={"accounting": "annuity", "discount_rate": 0.04, "dt": STEP_HOURS},
        time_steps=STEPS,
        step_columns={"period": SEASONS},
        by_year={
            "annual_co2_limit": {2030: 60, 2035: 36, 2040: 18, 2045: 6},
            "co2_price": {2030: 30, 2045: 45},
        },
    )
    draft = Draft(
        "Town: power and heat, 2030 to 2045",
        base,
        units=DEFAULT_UNITS
        | {"energy": "GWh", "money": "MEUR", "cost_power": "EUR/kW", "co2": "kt"},
        commodities={
            OUTSIDE: "",
            "electricity": "#3b7dd8",
            "gas": "#b0764a",
            "wood": "#5c8a3a",
            "district_heat": "#a84a8c",
            "heat": "#d64545",
        },
        steps=STEPS,
        readme=README,
    )
    _add_fuels(draft)
    _add_power(draft, year)
    _add_district_heat(draft)
    _add_home_heat(draft, year)
    _add_scenarios(draft)
    return draft


def _add_fuels(draft: Draft) -> None:
    draft.add(
        supply("gas_supply", "gas", "#b0764a"),
        "Natural gas, with all the CO2 of burning it.",
        opex_cost_energy={2030: 32, 2045: 36},
        spec_co2=0.2,
    )
    draft.add(
        supply("biogas_supply", "gas", "#8fb35b"),
        "Free of CO2, but dear and scarce.",
        opex_cost_energy=90,
        max_eout=90,
    )
    draft.add(
        supply("wood_supply", "wood", "#5c8a3a"),
        "Wood chips from the town's forest.",
        opex_cost_energy=32,
        max_eout=30,
    )


def _add_power(draft: Draft, year: Year) -> None:
    draft.add(
        supply("grid_import", "electricity", "#8b95a5"),
        "Power at the market price, plus fees, and a yearly charge on its peak.",
        opex_cost_energy=45,
        opex_cost_energy_profile=sample(year.market_price, 1),
        opex_cost_power=70,
        spec_co2=0.15,
        cap_max=35,
    )
    draft.add(
        supply("wind", "electricity", "#3b9bd8"),
        "Sites are released step by step.",
        availability_profile=sample(year.wind),
        capex_cost_power={2030: 1500, 2045: 1300},
        opex_cost_power=40,
        technical_lifetime=25,
        cap_res_max={2030: 9, 2035: 9, 2040: 0},
        cap_max={2030: 24, 2045: 66},
    )
    draft.add(
        supply("solar", "electricity", "#f2c230"),
        "On roofs and fields.",
        availability_profile=sample(year.solar),
        capex_cost_power={2030: 700, 2045: 450},
        opex_cost_power=12,
        technical_lifetime=30,
        cap_res_max={2030: 20, 2045: 8},
        cap_max={2030: 60, 2045: 180},
    )
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "Holds four hours of its power. The running cost stands for wear.",
        c_rate=0.25,
        efficiency=0.95,
        efficiency_charge=0.95,
        capex_cost_power={2030: 750, 2045: 450},
        opex_cost_power=10,
        opex_cost_energy=2,
        technical_lifetime=15,
    )
    draft.add(
        demand("electricity_demand", "electricity", "#44546a"),
        "Homes, firms and more and more cars, without heat pumps.",
        demand={2030: 150, 2045: 190},
        output_profile=sample(year.electricity),
    )


def _add_district_heat(draft: Draft) -> None:
    draft.add(
        plant("chp", "gas", "electricity", "#e07b39"),
        "A gas engine. It turns 40 % of its gas into power, and 48 % into heat.",
        efficiency=0.4,
        extra_output={"district_heat": 1.2},
        capex_cost_power=1200,
        opex_cost_power=35,
        opex_cost_energy=9,
        technical_lifetime=20,
        cap_res_min={2030: 11, 2035: 11, 2040: 0},
        cap_res_max={2030: 11, 2035: 11, 2040: 0},
    )
    draft.add(
        plant("wood_boiler", "wood", "district_heat", "#6fa04a"),
        "Feeds the heat network.",
        efficiency=0.85,
        capex_cost_power=500,
        opex_cost_power=15,
        technical_lifetime=25,
    )
    draft.add(
        plant("river_heat_pump", "electricity", "district_heat", "#1f8a8a"),
        "Its efficiency is its coefficient of performance.",
        efficiency=2.8,
        capex_cost_power={2030: 900, 2045: 750},
        opex_cost_power=15,
        technical_lifetime=25,
    )
    draft.add(
        plant("heat_network", "district_heat", "heat", "#a84a8c"),
        "Can grow to serve 45 % of the heat demand.",
        efficiency=0.9,
        capex_cost_power=800,
        opex_cost_power=10,
        technical_lifetime=40,
        cap_res_max=14,
        out_frac_max={2030: 0.25, 2045: 0.45},
    )


def _add_home_heat(draft: Draft, year: Year) -> None:
    shape = sample(year.heat)
    draft.add(
        plant("home_gas_boiler", "gas", "heat", "#c4572e"),
        "Today's boilers wear out by 2045.",
        efficiency=0.92,
        capex_cost_power=400,
        opex_cost_power=15,
        technical_lifetime=20,
        cap_res_max={2030: 60, 2045: 0},
        output_profile=shape,
    )
    draft.add(
        plant("home_heat_pump", "electricity", "heat", "#4fc1b0"),
        "Fitters can install only so many a year.",
        efficiency_profile=sample(year.cop, 2),
        capex_cost_power={2030: 1500, 2045: 1100},
        opex_cost_power=20,
        technical_lifetime=20,
        cap_max={2030: 15, 2045: 75},
        output_profile=shape,
    )
    draft.add(
        demand("heat_demand", "heat", "#8c2f39"),
        "Rooms and hot water. It falls as homes are insulated.",
        demand={2030: 280, 2045: 230},
        output_profile=shape,
    )


def _add_scenarios(draft: Draft) -> None:
    free = draft.scenario("no_co2_limit", "What the town would do with only the price on CO2.")
    free.by_year["annual_co2_limit"] = dict.fromkeys(draft.base.by_year["annual_co2_limit"], inf)
    draft.scenario("dear_gas", "Gas costs twice as much.").set(
        "gas_supply", opex_cost_energy={2030: 64, 2045: 72}
    )
    draft.scenario("no_new_wind", "No sites are released after 2030.").set("wind", cap_max=24)
    draft.scenario(
        "cheap_battery", "As no_new_wind, with batteries at half the price.", "no_new_wind"
    ).set("battery", capex_cost_power={2030: 375, 2045: 225})
