from dataclasses import replace

import numpy as np
import pytest

import energy_cli
from energy_cli.output import workbook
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
def other_results(results):
    return results.assign(Pout=results["Pout"] * 2).assign_attrs(scenario="other")


@pytest.fixture
def large(monkeypatch):
    """Any time series counts as too large for the workbook."""
    monkeypatch.setattr(workbook, "MOST_SERIES_CELLS", 0)
