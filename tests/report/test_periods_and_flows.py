"""A plan with periods, a CHP plant and a dam, worked out by hand, in all that shows it."""

from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import energy_cli
from energy_cli.output.summary import summary
from energy_cli.report.comparison.inputs import differences
from energy_cli.report.comparison.runs import compared
from energy_cli.report.single import single_page
from tests.report.plans import findings, series, solved, titled, valley, valley_plan

WET, DRY = 2190, 6570
"""Hours."""
COSTS = [5 * 30 * 8760, (20 * 20 + 30) * 8760]
"""Of a whole year like each period."""


def test_the_page_compares_the_periods():
    page = single_page(valley_plan())
    assert titled(page, "Periods in 2030").rows == [
        ["=wet", "25\xa0%", approx(COSTS[0]), 0, approx(10)],
        ["<dry>", "75\xa0%", approx(COSTS[1]), approx(4 * 8760), approx(10)],
    ]
    assert findings(page)["Periods"].replace("\xa0", " ") == (
        "In 2030 the worst period is <dry>: it has 75 % of the hours, and 89.6 % of the running "
        "cost. Emissions are highest in <dry>, with 100 % of the CO₂."
    )


def test_weather_years_are_compared_as_years_and_with_the_limit():
    verdict = findings(single_page(solved(valley(4380, annual_co2_limit=30_000))))["Periods"]
    assert "a year like it costs 613,200\xa0EUR (19.4\xa0%) more" in verdict
    assert "a year like <dry> would exceed it" in verdict


def test_every_flow_is_in_the_charts_and_each_node_of_the_sankey_balances():
    page = single_page(valley_plan())
    heat = {"plant": approx([0, 4 * DRY]), "stove": approx([5 * WET, DRY])}
    assert series(titled(page, "Production of heat")) == heat
    sankey = titled(page, "Energy flows in 2030 (MWh)").traces[0]
    names = [label.split("  ")[0] for label in sankey["node"]["label"]]
    links = pd.DataFrame({end: sankey["link"][end] for end in ("source", "target", "value")})
    out, into = (
        links.groupby(end)["value"].sum().rename(dict(enumerate(names)))
        for end in ("source", "target")
    )
    for commodity, energy in {"power": 87600, "heat": 43800, "fuel": 20 * DRY}.items():
        assert (into[commodity], out[commodity]) == approx((energy, energy))
    assert (out["Inflow to dam"], into["Spill"]) == approx((15 * WET + 2 * DRY, 5 * WET))


def test_the_levelised_cost_credits_the_heat():
    assert valley_plan()["levelised_cost"].loc["plant"].item() == approx(20 / 0.4 - 0.5 * 30)


def test_the_exports_have_periods_spill_and_the_extra_flow(tmp_path):
    answer = summary(valley_plan())
    assert answer["spill"] == {"dam": {"2030": approx(5 * WET)}}
    assert answer["periods"]["<dry>"]["cost"] == {"2030": approx(COSTS[1])}
    iamc = pd.read_csv(energy_cli.write(valley_plan(), tmp_path / "r.iamc.csv"))
    values = iamc.set_index("Variable")["2030"]
    assert values["Production|heat|plant"] == approx(4 * DRY)
    assert values[["Production|heat", "Consumption|heat"]].tolist() == approx([43800] * 2)
    assert values["Spill"] == approx(5 * WET)
    tidy = pd.read_csv(energy_cli.write(valley_plan(), tmp_path / "r.csv"))
    costs = tidy[tidy["variable"] == "period_cost"].set_index("period")["value"]
    assert costs.to_dict() == approx({"'=wet": COSTS[0], "<dry>": COSTS[1]})


@pytest.mark.parametrize("name", ["r.xlsx", "r.nc"])
def test_it_comes_back_whole(tmp_path, name):
    path = energy_cli.write(valley_plan(), tmp_path / name)
    assert energy_cli.read_results(path).identical(valley_plan())


def test_the_workbook_has_the_periods_and_their_names_stay_text(tmp_path):
    book = openpyxl.load_workbook(energy_cli.write(valley_plan(), tmp_path / "r.xlsx"))
    (row,) = (row for row in book["periods"].values if row[0] == "=wet")
    assert row[1:] == approx((2030, 0.25, COSTS[0], 0, 10))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == "=wet"]
    assert len(cells) > 3 and {cell.data_type for cell in cells} == {"s"}


def test_the_workbook_tells_the_period_of_steps_that_weigh_the_same(tmp_path):
    equal = replace(valley(), data=valley().data.assign(w=2190.0))
    book = openpyxl.load_workbook(energy_cli.write(solved(equal), tmp_path / "r.xlsx"))
    assert list(book["inputs_time_steps"].values)[-2] == (3, "<dry>", 1, 2190, 2190)


def test_a_comparison_sees_other_weights():
    other = valley()
    other = replace(other, data=other.data.assign(w=("t", other.data["w"].values[::-1])))
    found = differences(*compared([valley_plan(), solved(other)], None))
    assert "Time steps" in [difference.input for difference in found]
