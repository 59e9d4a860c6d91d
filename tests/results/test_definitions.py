"""Each reported sum and mean against its plain definition, with regions, lines and stores."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import energy_cli
from energy_cli.report.view import views_of
from energy_cli.scenario.variables import COSTS
from tests.builders import make_scenario, unit
from tests.report.plans import placed

STEPS, REGIONS = 6, ("a", "b", "c")
HOURS = 8760 / STEPS


@pytest.fixture(scope="module", params=range(2))
def results(request):
    rng, system = np.random.default_rng(request.param), {}
    built = {"technical_lifetime": 20}
    for r in REGIONS:
        p, shape = f"p@{r}", rng.uniform(0.2, 1, STEPS)
        system |= {
            f"wind@{r}": unit(
                "Dummy",
                p,
                availability_profile=rng.random(STEPS) ** 2,
                capex_cost_power=9e5,
                **built,
            ),
            f"gas@{r}": unit("Dummy", p, opex_cost_energy=rng.uniform(60, 200), spec_co2=0.4),
            f"old@{r}": unit("Dummy", p, opex_cost_energy=20, cap_res_max=1, cap_max=1),
            f"store@{r}": unit(p, p, True, c_rate=1, efficiency=0.9, capex_cost_power=1e5, **built),
            f"homes@{r}": unit(p, "Dummy", demand=rng.uniform(5e4, 2e5), output_profile=shape),
        }
    for a, b, both in (("a", "b", True), ("b", "c", False)):
        limits = {"cap_res_max": 3, "cap_max": 3}
        system[a + b] = unit(f"p@{a}", f"p@{b}", two_way=both, efficiency=0.95, **limits)
    settings = {"accounting": "annuity", "discount_rate": 0.05, "co2_price": 30}
    return energy_cli.solve(placed(make_scenario(system, steps=STEPS, **settings)))


def energy(results, name, side="out"):
    return results[f"P{side}"].loc[name].values[0] * HOURS


def price(results, region):
    return results["price"].loc[f"p@{region}"].values[0]


def bill(results, region):
    return price(results, region) @ energy(results, f"homes@{region}", "in")


def test_mean_prices_are_the_consumers_bills_over_their_energy(results):
    whole, *regions = views_of(results)
    demands = [energy(results, f"homes@{r}").sum() for r in REGIONS]
    bills = [bill(results, r) for r in REGIONS]
    assert [view.mean_price("p")[0] for view in regions] == approx(np.divide(bills, demands))
    assert whole.mean_price("p") == approx([sum(bills) / sum(demands)])


def test_market_value_revenue_and_profit(results):
    for name in (f"{kind}@{r}" for kind in ("wind", "gas", "old", "store") for r in REGIONS):
        prices, made = price(results, name[-1]), energy(results, name)
        bought = prices @ energy(results, name, "in") if "store" in name else 0
        paid = sum(results[cost.name].loc[name].item() for cost in COSTS)
        assert results["revenue"].loc[name].item() == approx(prices @ made)
        assert results["profit"].loc[name].item() == approx(prices @ made - bought - paid, abs=1)
        if made.any():
            assert results["market_value"].loc[name].item() == approx(prices @ made / made.sum())
    assert not results["profit"].loc[[f"wind@{r}" for r in REGIONS]].any()
    assert (results["profit"].loc[[f"old@{r}" for r in REGIONS]] > 0).all()


def test_the_bills_pay_for_all_costs_and_profits(results):
    bills = sum(bill(results, r) for r in REGIONS)
    assert bills == approx(float(results["TOTEX"] + results["profit"].sum()))
    assert results["profit"].loc["ab"].item() == approx(results["congestion_rent"].loc["ab"].item())


def test_production_consumption_and_trade(results, tmp_path):
    iamc = pd.read_csv(energy_cli.write(results, tmp_path / "r.iamc.csv"))
    figures = iamc.set_index(["Region", "Variable"])["2030"]
    whole, *regions = views_of(results)
    for r, view in zip(REGIONS, regions, strict=True):
        made = sum(energy(results, f"{kind}@{r}").sum() for kind in ("wind", "gas", "old"))
        used = energy(results, f"homes@{r}").sum()
        charge, discharge = (energy(results, f"store@{r}", side).sum() for side in ("in", "out"))
        assert view.production("p").sum() == approx(made) == figures[r, "Production|p"]
        assert view.demand("p")[0] == approx(used) == figures[r, "Consumption|p"]
        assert figures[r, "Final Energy"] == approx(used)
        assert view.consumption("p").sum() == approx(used + charge - discharge)
        assert view.net_import("p")[0] == approx(used + charge - discharge - made, abs=1e-6)
        assert figures[r, "Storage Charge|p"] == approx(charge)
    assert whole.production("p").sum() == approx(whole.consumption("p").sum())
    assert whole.primary_energy.sum() == approx(whole.production("p").sum())


def test_a_technologys_figures_are_those_of_its_sums(results):
    whole = views_of(results)[0]
    wind, s = results.sel(subprocess=[f"wind@{r}" for r in REGIONS]), whole.names.index("wind")
    made, capacity = float(wind["Eouttot"].sum()), float(wind["Cap_active"].sum())
    offered = float((wind["Cap_active"] * wind["availability_profile"]).sum()) * HOURS
    expected = {
        "full_load_hours": made / capacity,
        "curtailment": offered - made,
        "market_value": float(wind["revenue"].sum()) / made,
        "levelised_cost": float(wind["cost_investment"].sum()) / made,
    }
    assert {name: whole[name][s, 0] for name in expected} == approx(expected, abs=1e-3)
    stores = sum(results["Cap_new"].loc[f"store@{r}"].item() for r in REGIONS)
    assert whole["built"].sum() == approx(capacity + stores)
