"""The formats for other tools: JSON, tidy CSV and IAMC."""

import json
from functools import partial

import numpy as np
import pandas as pd
import pytest

from energy_cli import write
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
