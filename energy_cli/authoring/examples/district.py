"""A town's district heat, from one table and one weather file."""

from energy_cli.authoring.draft import Draft, Layer, Section, SubprocessRow
from energy_cli.authoring.examples.parts import demand, plant, store, supply
from energy_cli.authoring.examples.weather import weather_file
from energy_cli.scenario.scenario import Subprocess

SEED = 5
WEATHER = "made_up_weather.csv"

README = [
    Section(
        "What this is",
        [
            "A town builds a heat network for 60,000 MWh a year. What should feed it? The whole "
            "model is the table on subprocesses, and three rows on weather. One year is modelled, "
            "in all its hours, and investments count as annuities. So TOTEX is the yearly cost.",
            ("Costs", "A row that names a technology takes its figures from the catalogue."),
            ("Your own figures", "A number in the row replaces the catalogue's, as for gas."),
            ("Profiles", f"Heat demand, COP and solar output are made from {WEATHER}."),
            ("Run it", "energy run district.xlsx --report"),
            ("Without gas", "energy run district.xlsx --scenario no_gas"),
        ],
    ),
    Section(
        "Where the data comes from",
        [
            "The town, its prices and its weather are made up. For a real place, download a "
            "typical year from PVGIS, and name that file on the sheet weather. The catalogue has "
            "typical European figures from public sources, and is no quotation. The network's "
            "pipes cost the same in every plan, and are left out."
        ],
    ),
]


def _row(subprocess: Subprocess, technology: str, note: str, **values: float) -> SubprocessRow:
    return SubprocessRow(subprocess, note, technology=technology, values=values)


def make_draft() -> Draft:
    power, heat = "electricity", "heat"
    base = Layer(
        years=[2030],
        settings={"accounting": "annuity", "discount_rate": 0.05, "time_zone": "Europe/Berlin"},
        by_year={"co2_price": {2030: 100}},
    )
    base.subprocesses = [
        _row(demand("town", heat, "#8c2f39"), "", "With the network's losses.", demand=60_000),
        _row(
            supply("grid", power, "#8b95a5"), "", "With fees.", opex_cost_energy=130, spec_co2=0.1
        ),
        _row(supply("gas", "gas", "#b0764a"), "natural_gas", "With fees.", opex_cost_energy=50),
        _row(supply("wood", "wood", "#6a994e"), "wood", "What the forest gives.", max_eout=15_000),
        _row(supply("pv", power, "#f2c230"), "pv_ground", "One field.", cap_max=5),
        _row(plant("heat_pump", power, heat, "#4fc1b0"), "heat_pump_air_large", ""),
        _row(plant("chp", "gas", power, "#d1603d"), "gas_chp", "It gives heat too."),
        _row(plant("gas_boiler", "gas", heat, "#e07b39"), "gas_boiler_large", ""),
        _row(plant("wood_boiler", "wood", heat, "#3f7d3a"), "biomass_boiler_large", ""),
        _row(store("tank", heat, "#a84a8c"), "heat_tank", "", storage_max=1000),
    ]
    base.weather = [
        {"subprocess": "town", "model": "heat", "file": WEATHER},
        {
            "subprocess": "heat_pump",
            "model": "cop",
            "file": WEATHER,
            "note": "A low-temperature network.",
        },
        {"subprocess": "pv", "model": "pv", "file": WEATHER, "tilt": 25},
    ]
    draft = Draft("District heat", base, readme=README, files={WEATHER: weather_file(SEED)})
    draft.scenario("no_gas", "No gas is bought.").set("gas", max_eout=0)
    return draft
