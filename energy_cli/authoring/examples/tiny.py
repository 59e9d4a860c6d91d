"""One year, a day and a night: small enough to solve on paper."""

import numpy as np

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import demand, plant, supply
from energy_cli.scenario.parameters import OUTSIDE

README = [
    Section(
        "What this is",
        [
            "Solar panels and a gas plant meet one demand in one year, which has two time steps: "
            "1 is the day and 2 is the night. Each stands for 4,380 hours. All numbers are made "
            "up, and chosen to keep the arithmetic easy."
        ],
    ),
    Section(
        "The answer, by hand",
        [
            ("Demand", "131,400 MWh in the shape 2 to 1 is 20 MW by day and 10 MW at night."),
            ("Power from gas", "Gas at 30 EUR/MWh and an efficiency of 0.5 make 60 EUR/MWh."),
            (
                "Power from the sun",
                "1 MW costs 1,000,000 EUR and lasts 20 years. 19 of them are left at the end and "
                "are paid back as salvage, so the year costs 50,000 EUR. It gives 0.5 x 4,380 = "
                "2,190 MWh, at 22.83 EUR/MWh. That beats gas, so the sun serves the whole day.",
            ),
            ("Capacity", "Solar: 20 / 0.5 = 40 MW. Gas plant, for the night: 10 MW."),
            ("Investment", "40 x 1,000,000 + 10 x 600,000 = 46,000,000 EUR"),
            ("Salvage", "40,000,000 x 19/20 + 6,000,000 x 29/30 = 43,800,000 EUR"),
            ("CAPEX", "46,000,000 - 43,800,000 = 2,200,000 EUR"),
            ("OPEX", "10 MW x 4,380 h / 0.5 = 87,600 MWh of gas, x 30 = 2,628,000 EUR"),
            ("TOTEX", "2,200,000 + 2,628,000 = 4,828,000 EUR"),
            ("Emissions", "87,600 MWh x 0.2 = 17,520 t"),
            (
                "Scenario co2_tax",
                "100 EUR/t changes no capacity, as only gas can serve the night. It adds "
                "17,520 x 100 = 1,752,000 EUR, so TOTEX is 6,580,000 EUR.",
            ),
        ],
    ),
]


def make_draft() -> Draft:
    draft = Draft(
        "Tiny: sun by day, gas by night",
        Layer(years=[2030], settings={"dt": 12}),
        commodities={OUTSIDE: "", "gas": "#b0764a", "electricity": "#3b7dd8"},
        steps=[1, 2],
        readme=README,
    )
    draft.add(
        supply("gas_supply", "gas", "#b0764a"),
        "Gas from outside, with its price and its CO2.",
        opex_cost_energy=30,
        spec_co2=0.2,
    )
    draft.add(
        plant("gas_plant", "gas", "electricity", "#d1603d"),
        "Runs whenever it is needed.",
        efficiency=0.5,
        capex_cost_power=600_000,
        technical_lifetime=30,
    )
    draft.add(
        supply("solar", "electricity", "#f2c230"),
        "Gives half its capacity by day, and nothing at night.",
        availability_profile=np.array([0.5, 0]),
        capex_cost_power=1_000_000,
        technical_lifetime=20,
    )
    draft.add(
        demand("demand", "electricity", "#44546a"),
        "Twice as high by day as at night.",
        min_eout=131_400,
        output_profile=np.array([2.0, 1.0]),
    )
    draft.scenario("co2_tax", "Each tonne of CO2 costs 100 EUR.").by_year["co2_price"] = {2030: 100}
    return draft
