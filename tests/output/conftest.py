from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.output import workbook
from energy_cli.scenario.regions import with_regions
from tests.builders import make_scenario, unit


@pytest.fixture(scope="package")
def results():
    """Two years of four dated hours, with a store, a CO2 limit, and names that invite trouble."""
    scenario = make_scenario(
        {
            "=1+1": unit("Dummy", "gas", opex_cost_energy=30, spec_co2=0.2),
            "<b>plant</b>": unit(
                "gas", "Strom", efficiency=0.5, capex_cost_power=5e5, opex_cost_power=1e4
            ),
            'sun|"ü", 太陽': unit(
                "Dummy",
                "Strom",
                capex_cost_power=3e7,
                technical_lifetime=25,
                availability_profile=[0, 0.8, 0.6, 0],
            ),
            "NA": unit("Strom", "Strom", True, c_rate=0.5, efficiency=0.9, capex_cost_power=1e5),
            "demand": unit("Strom", "Dummy", min_eout=87_600, output_profile=[1, 2, 2, 3]),
        },
        years=(2030, 2040),
        steps=4,
        discount_rate=0.05,
        co2_price=20,
        annual_co2_limit=[np.inf, 5000],
    )
    hours = np.datetime64("2030-03-01T00:00", "ns") + np.arange(4) * np.timedelta64(1, "h")
    scenario = replace(scenario, data=scenario.data.assign_coords(t=hours), title="=A1!B2 Köln")
    return energy_cli.solve(scenario)


@pytest.fixture(scope="package")
def regional():
    """Two regions with lines, and every shape of input that format 1 did not have."""
    plant = {"capex_cost_power": 9e5, "technical_lifetime": 25}
    wind = [[0.9, 0.1, 0.5], [0.8, 0.2, 0.6]]
    market = [[-60, -5, 10], [-70, -5, 0]]
    made = {
        "wind@north": unit("Dummy", "power@north", availability_profile=wind, **plant),
        "wind@süd": unit("Dummy", "power@süd", availability_profile=[0.1, 0.2, 0.1], **plant),
        "gas@süd": unit("Dummy", "power@süd", opex_cost_energy=90, spec_co2=[0.4, 0.3]),
        "capture@north": unit("power@north", "Dummy", spec_co2=-2, demand=100),
        "tank@north": unit("power@north", "power@north", True, efficiency=0.9, storage_max=2),
        "sale@süd": unit("power@süd", "Dummy", opex_cost_energy_profile=market, cap_max=3),
        "demand@north": unit("power@north", "Dummy", demand=4e4, output_profile=[1, 2, 1]),
        "demand@süd": unit("power@süd", "Dummy", demand=6e4, output_profile=[1, 1, 2]),
        "link": unit("power@north", "power@süd", two_way=True, efficiency=0.95, cap_max=6),
        "spur": unit("power@north", "power@süd", efficiency=0.9, cap_max=1),
    }
    groups = {"land": ({"wind@north": 1, "wind@süd": 2}, {"cap_max": [20, np.nan]})}
    settings = {"years": (2030, 2040), "steps": 3, "discount_rate": 0.05, "co2_budget": 2e5}
    scenario = make_scenario(made, accounting="annuity", groups=groups, **settings)
    places = (
        [name.partition("@")[::2] for name in scenario.data[dim].values]
        for dim in ("subprocess", "commodity")
    )
    data = with_regions(scenario.data, {"north": (54, 9), "süd": (np.nan, np.nan)}, *places)
    return energy_cli.solve(replace(scenario, data=data))


@pytest.fixture(scope="package")
def other_results(results):
    return results.assign(Pout=results["Pout"] * 2).assign_attrs(scenario="other")


@pytest.fixture
def large(monkeypatch):
    """Any time series counts as too large for the workbook."""
    monkeypatch.setattr(workbook, "MOST_SERIES_CELLS", 0)
