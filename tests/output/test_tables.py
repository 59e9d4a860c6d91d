"""The formats for other tools: JSON, tidy CSV and IAMC."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest

from energy_cli import write
from energy_cli.output.delivery import export_results
from energy_cli.output.summary import summary


def test_the_summary_is_strict_json_without_what_does_not_apply(results):
    answer = json.loads(json.dumps(summary(results), allow_nan=False))
    assert answer["totex"] == pytest.approx(answer["capex"] + answer["opex"])
    assert answer["emissions"]["2040"] == pytest.approx(5000)
    assert answer["energy_out"]["demand"] == pytest.approx({"2030": 87_600, "2040": 87_600})
    assert answer["price"]["gas"]["2030"] == pytest.approx(30 + 0.2 * 20)
    assert list(answer["storage_cycles"]) == ["NA"]
    limit = next(x for x in answer["binding_limits"] if x["parameter"] == "annual_co2_limit")
    assert (limit["year"], limit["cell"], "subprocess" in limit) == (2040, "B2", False)


def test_the_csv_holds_every_number_exactly(results, tmp_path):
    path = write(results, tmp_path / "r.csv")
    table = pd.read_csv(path, keep_default_na=False, converters={"value": float})
    power = table[table["variable"] == "Pout"]
    assert power["value"].tolist() == results["Pout"].values.ravel().tolist()
    assert power["subprocess"].unique().tolist() == ["'=1+1", *results["subprocess"].values[1:]]
    assert power.iloc[1, :-1].tolist() == [
        *("base", "Pout", "MW", "'=1+1", "", "2030", "2030-03-01 01:00:00")
    ]
    assert table[table["variable"] == "TOTEX"]["value"].item() == results["TOTEX"].item()
    assert np.isfinite(table["value"]).all()


@pytest.mark.parametrize(
    ("ending", "read"), [("csv", pd.read_csv), ("xlsx", partial(pd.read_excel, engine="openpyxl"))]
)
def test_iamc_levels_add_up(results, tmp_path, ending, read):
    table = read(write(results, tmp_path / f"r.iamc.{ending}")).rename(columns=str)
    assert list(table) == ["Model", "Scenario", "Region", "Variable", "Unit", "2030", "2040"]
    values = table.set_index("Variable")[["2030", "2040"]]
    assert values.index.is_unique
    sums = values.groupby(lambda name: name.rpartition("|")[0]).sum()
    totals = sums.index.intersection(values.index)
    assert {"Capacity|Strom", "Primary Energy", "Emissions|CO2"} <= set(totals)
    np.testing.assert_allclose(values.loc[totals], sums.loc[totals])
    assert values.loc["Discounted Cost"].sum() == pytest.approx(results["TOTEX"].item())


def test_the_summary_tells_of_revenues_stores_lines_and_groups(regional):
    answer = json.loads(json.dumps(summary(regional), allow_nan=False))
    assert answer["costs"]["revenue"] < 0
    assert sum(answer["costs"].values()) == pytest.approx(answer["totex"])
    assert answer["storage_size"] == {"tank@north": pytest.approx({"2030": 2, "2040": 2})}
    assert list(answer["congestion_rent"]) == ["link", "spur"]
    assert answer["instances"]["wind@süd"] == {"technology": "wind", "region": "süd"}
    (limit,) = (x for x in answer["binding_limits"] if "group" in x)
    assert (limit["parameter"], limit["group"], limit["year"]) == ("cap_max", "land", 2030)


def test_the_csv_has_regions_also_in_a_selection(regional, tmp_path):
    stored = write(regional, tmp_path / "r.nc")
    chosen = ["Cap_active", "price", "group_factor", "latitude"]
    table = pd.read_csv(export_results(stored, tmp_path / "r.csv", chosen)[0])
    assert list(table)[7:] == ["value", "technology", "region", "carrier", "group"]
    rows = dict(list(table.groupby("variable")))
    wind = rows["Cap_active"].query("technology == 'wind'")["value"].sum()
    assert wind == pytest.approx(regional["Cap_active"][:2].sum())
    assert set(rows["price"]["region"]) == {"north", "süd"}
    assert rows["group_factor"].query("group == 'land'")["value"].sum() == 3
    assert rows["latitude"][["region", "value"]].values.tolist() == [["north", 54]]


def test_iamc_regions_balance_and_add_up_to_the_world(regional, tmp_path):
    table = pd.read_csv(write(regional, tmp_path / "r.iamc.csv"))
    values = table.set_index(["Region", "Variable"])[["2030", "2040"]]
    assert values.index.is_unique
    assert table["Region"].unique().tolist() == ["World", "north", "süd", "north>süd"]
    assert not table["Variable"].str.contains("@").any()
    amounts = values[~table["Variable"].str.contains("Price").values]
    sums = amounts.drop("World", level="Region").groupby("Variable").sum()
    np.testing.assert_allclose(amounts.loc["World"].loc[sums.index], sums)
    for region in ("north", "süd"):
        kinds = ("Production", "Imports", "Consumption", "Exports")
        made, bought, used, sold = (values.loc[region, f"{kind}|power"] for kind in kinds)
        if region == "north":
            used += values.loc[region, "Storage Charge|power"]
            used -= values.loc[region, "Storage Discharge|power"]
        np.testing.assert_allclose(made + bought, used + sold)
    assert values.loc["north", "Storage Capacity|power|tank"].tolist() == pytest.approx([2, 2])
    assert ("north", "Capacity|power|tank") not in values.index
    assert values.loc["World", "Discounted Cost"].sum() == pytest.approx(regional["TOTEX"].item())
