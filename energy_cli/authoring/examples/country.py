"""A country's power system over three years, with every hour of each."""

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, plant, store, supply
from energy_cli.authoring.examples.weather import Year, made_up_year
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.units import DEFAULT_UNITS

SEED = 7

README = [
    Section(
        "What this is",
        [
            "A country of 20 million people closes its coal plants while heating and driving turn "
            "electric. All 8,760 hours of 2030, 2040 and 2050 are modelled, so the plan must get "
            "through the dark, still days of winter. The same weather serves for each year.",
            ("Run it", "energy run country.xlsx"),
            (
                "With stores",
                "energy run country.xlsx --scenario storage. Stores tie each hour to the next, so "
                "this takes longer.",
            ),
            (
                "A quick look",
                "energy run country.xlsx --scenario sample_weeks models only the four weeks on "
                "time_steps. Compare its plan with that of the whole year.",
            ),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    year = made_up_year(SEED)
    base = Layer(
        years=[2030, 2040, 2050],
        settings={"accounting": "annuity", "discount_rate": 0.04},
        by_year={"annual_co2_limit": {2030: 36, 2040: 15, 2050: 3}},
    )
    units = {"power": "GW", "energy": "TWh", "money": "MEUR", "cost_power": "EUR/kW", "co2": "Mt"}
    draft = Draft(
        "Country: every hour, 2030 to 2050",
        base,
        units=DEFAULT_UNITS | units,
        commodities={OUTSIDE: "", "electricity": "#3b7dd8", "gas": "#b0764a", "coal": "#4d4d4d"},
        steps=year.times,
        readme=README,
    )
    _add_fuels(draft)
    _add_thermal_plants(draft)
    _add_renewables(draft, year)
    _add_demands(draft, year)
    _add_stores(draft, draft.scenario("storage", "Batteries and hydrogen caverns may be built."))
    sample = draft.scenario("sample_weeks", "One week of each season stands for the year.")
    sample.time_steps = [t for t in year.times if t.month % 3 == 1 and 15 <= t.day < 22]
    return draft


def _add_fuels(draft: Draft) -> None:
    draft.add(supply("coal_supply", "coal", "#4d4d4d"), "", opex_cost_energy=12, spec_co2=0.34)
    draft.add(
        supply("gas_supply", "gas", "#b0764a"),
        "Natural gas, with all the CO2 of burning it.",
        opex_cost_energy={2030: 30, 2050: 36},
        spec_co2=0.2,
    )
    draft.add(
        supply("green_gas_supply", "gas", "#8fb35b"),
        "Imported, and free of CO2.",
        opex_cost_energy={2030: 160, 2050: 110},
    )


def _add_thermal_plants(draft: Draft) -> None:
    old_coal = {2030: 6, 2040: 2, 2050: 0}
    draft.add(
        plant("coal_plant", "coal", "electricity", "#6b6b6b"),
        "No new ones: cap_max is what still stands.",
        efficiency=0.42,
        technical_availability=0.9,
        capex_cost_power=1900,
        opex_cost_power=45,
        technical_lifetime=40,
        cap_res_max=old_coal,
        cap_max=old_coal,
    )
    draft.add(
        plant("combined_cycle", "gas", "electricity", "#e07b39"),
        "Efficient, for many hours.",
        efficiency=0.6,
        technical_availability=0.93,
        capex_cost_power=950,
        opex_cost_power=25,
        technical_lifetime=30,
        cap_res_max={2030: 8, 2050: 2},
    )
    draft.add(
        plant("gas_turbine", "gas", "electricity", "#c4372e"),
        "Cheap to build, for the peaks.",
        efficiency=0.4,
        technical_availability=0.95,
        capex_cost_power=500,
        opex_cost_power=10,
        technical_lifetime=30,
    )


def _add_renewables(draft: Draft, year: Year) -> None:
    draft.add(
        supply("onshore_wind", "electricity", "#3b9bd8"),
        "Limited by land.",
        availability_profile=year.wind.round(3),
        capex_cost_power={2030: 1400, 2050: 1150},
        opex_cost_power=35,
        technical_lifetime=25,
        cap_res_max={2030: 10, 2050: 0},
        cap_max={2030: 18, 2050: 40},
    )
    draft.add(
        supply("offshore_wind", "electricity", "#1f5f9e"),
        "With its connection to the shore.",
        availability_profile=year.offshore_wind.round(3),
        capex_cost_power={2030: 3000, 2050: 2200},
        opex_cost_power=70,
        technical_lifetime=25,
        cap_max={2030: 5, 2050: 35},
    )
    draft.add(
        supply("solar", "electricity", "#f2c230"),
        "On roofs and fields.",
        availability_profile=year.solar.round(3),
        capex_cost_power={2030: 600, 2050: 380},
        opex_cost_power=10,
        technical_lifetime=30,
        cap_res_max={2030: 15, 2050: 3},
    )


def _add_demands(draft: Draft, year: Year) -> None:
    draft.add(
        demand("general_demand", "electricity", "#44546a"),
        "Homes, offices and industry.",
        demand={2030: 125, 2050: 150},
        output_profile=year.electricity.round(3),
    )
    draft.add(
        demand("heat_pumps", "electricity", "#8c2f39"),
        "The power that heat pumps draw.",
        demand={2030: 8, 2050: 35},
        output_profile=year.heat.round(3),
    )
    draft.add(
        demand("electric_cars", "electricity", "#1f8a8a"),
        "Charged mostly in the evening.",
        demand={2030: 6, 2050: 30},
        output_profile=year.driving.round(3),
    )


def _add_stores(draft: Draft, scenario: Layer) -> None:
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "Holds four hours of its power.",
        scenario,
        c_rate=0.25,
        efficiency=0.95,
        efficiency_charge=0.95,
        capex_cost_power={2030: 700, 2050: 400},
        opex_cost_power=10,
        opex_cost_energy=2,
        technical_lifetime=20,
    )
    draft.add(
        store("hydrogen_store", "electricity", "#4fc1b0"),
        "Electrolyser, cavern and turbine as one. Holds 500 hours of its power.",
        scenario,
        c_rate=0.002,
        efficiency=0.55,
        efficiency_charge=0.7,
        capex_cost_power={2030: 2600, 2050: 1700},
        opex_cost_power=40,
        opex_cost_energy=2,
        technical_lifetime=30,
    )
