"""An island with single diesel sets, a small reservoir and reserve: how much sun and battery?"""

import numpy as np

from energy_cli.authoring.draft import Draft, Layer, Section
from energy_cli.authoring.examples.parts import ORIGIN, demand, plant, store, supply
from energy_cli.authoring.examples.weather import Site, made_up_year
from energy_cli.scenario.parameters import OUTSIDE

SEED = 14
WEEKS = {"winter": (13, 0.55), "spring": (104, 0.4), "summer": (195, 0.1), "autumn": (286, 0.3)}
"""Each season's first day, counted from 0, and the river's flow in MW."""

README = [
    Section(
        "What this is",
        [
            "An island has three diesel sets and a small reservoir. How much PV and battery should "
            "it add, if it must always keep some power in reserve? The year is modelled by a week "
            "of each season, hour by hour.",
            (
                "The sets",
                "unit_size makes them single machines, which are either on or off. One that is on "
                "gives at least its stable_load, and burns idle_input beside the fuel for its "
                "output.",
            ),
            (
                "Reserve",
                "The demand and the PV call for it, by reserve_need. Running sets, the dam and the "
                "battery may hold it, by reserve_share.",
            ),
            ("Run it", "energy run island.xlsx --report"),
            ("What the battery adds", "energy appraise island.xlsx --against no_battery"),
        ],
    ),
    ORIGIN,
]


def make_draft() -> Draft:
    year = made_up_year(SEED, Site(sun=1.5))
    days, flows = zip(*WEEKS.values(), strict=True)
    hours = np.add.outer(24 * np.array(days), np.arange(7 * 24)).ravel()
    steps = [year.times[hour] for hour in hours]
    base = Layer(
        years=[2030],
        settings={"accounting": "annuity", "discount_rate": 0.06},
        time_steps=steps,
        step_columns={"period": np.repeat(list(WEEKS), 7 * 24).tolist()},
    )
    draft = Draft(
        "Island: diesel sets, hydro and reserve",
        base,
        commodities={OUTSIDE: "", "electricity": "#3b7dd8", "diesel": "#8c6d4f"},
        steps=steps,
        readme=README,
    )
    draft.add(
        demand("village", "electricity", "#44546a"),
        "A tenth of the load must be held in reserve.",
        demand=10_500,
        output_profile=year.electricity[hours].round(3),
        reserve_need=0.1,
    )
    draft.add(
        supply("fuel", "diesel", "#8c6d4f"),
        "About 0.80 EUR a litre.",
        opex_cost_energy=80,
        spec_co2=0.27,
    )
    draft.add(
        plant("diesel_sets", "diesel", "electricity", "#8c2f39"),
        "Three stand, of 600 kW each. At full load they are 37 % efficient.",
        efficiency=0.42,
        idle_input=0.3,
        unit_size=0.6,
        stable_load=0.3,
        start_cost=20,
        min_up_time=2,
        reserve_share=1,
        cap_res_min=1.8,
        cap_res_max=1.8,
        cap_max=1.8,
    )
    draft.add(
        store("dam", "electricity", "#2a9db5"),
        "The river fills it. It cannot pump.",
        efficiency=0.9,
        charge_ratio=0,
        inflow_profile=np.repeat(flows, 7 * 24),
        reserve_share=1,
        cap_max=0.5,
        storage_max=4,
    )
    draft.add(
        supply("pv", "electricity", "#f2c230"),
        "Clouds can take a quarter of its output within minutes.",
        availability_profile=year.solar[hours].round(3),
        reserve_need=0.25,
        capex_cost_power=1_400_000,
        opex_cost_power=15_000,
        technical_lifetime=25,
    )
    draft.add(
        store("battery", "electricity", "#7a5cc9"),
        "It holds reserve as far as it could keep it up for an hour.",
        efficiency=0.95,
        efficiency_charge=0.95,
        reserve_share=1,
        capex_cost_storage=450_000,
        capex_cost_power=200_000,
        technical_lifetime=15,
    )
    draft.scenario("no_battery", "No battery is built.").set("battery", cap_max=0)
    draft.scenario("dear_fuel", "Diesel costs half as much again.").set(
        "fuel", opex_cost_energy=120
    )
    return draft
