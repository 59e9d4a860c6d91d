from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest
from xlsxwriter.worksheet import Worksheet

from energy_cli import write
from energy_cli.output.workbook import grid, number_sheet, series, stacks
from energy_cli.output.workbook.grid import number_format
from energy_cli.report.colors import process_colors
from energy_cli.report.pooling import by_technology
from energy_cli.scenario.variables import PLAN

SUN = 'sun|"ü", 太陽'


@pytest.fixture(scope="module")
def book(results, tmp_path_factory):
    return openpyxl.load_workbook(write(results, tmp_path_factory.mktemp("book") / "r.xlsx"))


@pytest.fixture(scope="module")
def regional_book(regional, tmp_path_factory):
    return openpyxl.load_workbook(write(regional, tmp_path_factory.mktemp("book") / "r.xlsx"))


def charts_of(results):
    return {stack.title: stack for stack in stacks.stacks_of(results, by_technology(results))}


def table(sheet, first_header):
    rows = list(sheet.values)
    top = next(number for number, row in enumerate(rows) if row[0] == first_header)
    return pd.DataFrame(rows[top + 1 :], columns=rows[top])


def test_it_opens_on_native_charts_in_the_colours_of_the_report(book, results):
    assert book.active.title == "dashboard"
    charts = book.active._charts
    assert len(charts) == 7
    assert charts[0].y_axis.scaling.min == 0
    fills = [s.graphicalProperties.solidFill.srgbClr.lower() for s in charts[0].series]
    colors = process_colors(results)
    assert fills == [colors[name][1:] for name in ("<b>plant</b>", SUN, "NA")]


def test_no_chart_counts_anything_twice(results):
    heights = {
        s.title: sum(layer.values for layer in s.layers) for s in charts_of(results).values()
    }
    energy = results["Eouttot"]
    made = energy.sel(subprocess=["<b>plant</b>", SUN]).sum("subprocess")
    assert energy.sel(subprocess="NA").sum() > 0
    np.testing.assert_allclose(heights["Supply: Strom"], made)
    from_outside = energy.sel(subprocess=["=1+1", SUN]).sum("subprocess")
    np.testing.assert_allclose(heights["Energy from outside the system"], from_outside)
    np.testing.assert_allclose(heights["CO2 emissions"], results["Total_annual_co2_emission"])
    costs = heights["Costs of the years in each column, at present value"]
    assert costs.sum() == pytest.approx(results["TOTEX"].item())


def test_what_a_legend_has_no_room_for_is_summed(results, monkeypatch):
    monkeypatch.setattr(stacks, "MOST_LAYERS", 2)
    layers = charts_of(results)["Capacity: Strom"].layers
    assert [layer.name for layer in layers] == [SUN, "others"]
    total = results["Cap_active"].where(results["output"] == "Strom").sum("subprocess")
    np.testing.assert_allclose(sum(layer.values for layer in layers), total)


def test_costs_add_up_to_totex(book, results):
    costs = table(book["costs"], "subprocess")
    rows, totex = costs[costs["year"].notna()], results["TOTEX"].item()
    assert len(rows) == 10
    assert rows[["investment", "salvage", "fixed", "variable", "CO2"]].sum().sum() == pytest.approx(
        totex
    )
    assert [rows["total"].sum(), costs["total"].iloc[-1]] == pytest.approx([totex, totex])
    assert next(r[1] for r in book["summary"].values if r[0] == "TOTEX") == pytest.approx(totex)


def test_each_variable_has_a_sheet_with_its_unit(book, results):
    for variable in (v for v in PLAN if v.dims):
        assert book[variable.name]["A3"].value == f"Unit: {results[variable.name].attrs['units']}"
    capacity = table(book["Cap_active"], "subprocess")
    np.testing.assert_allclose(capacity[[2030, 2040]], results["Cap_active"])


def test_series_sheets_hold_every_number(book, results):
    for name, dim in (("Pout", "subprocess"), ("price", "commodity")):
        found = table(book[name], "year").set_index(["year", "t"])
        expected = results[name].to_series().unstack(dim)
        assert found.index[1] == (2030, datetime(2030, 3, 1, 1))
        np.testing.assert_allclose(found.astype(float), expected[found.columns], rtol=1e-15)
    assert list(table(book["E_storage_level"], "year")) == ["year", "t", "NA"]
    assert table(book["availability_profile"], "t")[SUN].tolist() == [0, 0.8, 0.6, 0]


def test_a_series_too_long_for_a_sheet_goes_on_in_the_next(results, tmp_path, monkeypatch):
    holed = results["Pout"].copy()
    holed[0, 0, 0] = np.nan
    monkeypatch.setattr(series, "_ROWS_PER_SHEET", 3)
    book = openpyxl.load_workbook(write(holed.to_dataset(), tmp_path / "r.series.xlsx"))
    assert book.sheetnames == ["Pout", "Pout 2", "Pout 3", "Pout 4", "_energy"]
    found = pd.concat(table(sheet, "year") for sheet in book.worksheets[:-1])
    expected = holed.values.reshape(5, -1).T
    np.testing.assert_allclose(found.iloc[:, 2:].astype(float), expected, rtol=1e-15)


def test_the_long_table_pivots_to_the_totals(book, results):
    long = table(book["table"], "scenario")
    costs = long[long["variable"].str.startswith("cost_")]
    assert costs["value"].sum() == pytest.approx(results["TOTEX"].item())
    prices = long.query("variable == 'mean_price' and commodity == 'gas' and year == 2030")
    assert prices[["unit", "value"]].values.tolist() == [["EUR/MWh", pytest.approx(34)]]


def test_limits_inputs_weights_and_the_record_are_there(book, results):
    limits = table(book["limits"], "parameter").set_index("parameter")
    assert limits.loc["annual_co2_limit", "cell"] == "annual_co2_limit!B2"
    assert ("annual_co2_limit", None, "t", "inf", 5000) in book["inputs_by_year"].values
    assert ("discount_rate", None, None, 0.05, 0.05) in book["inputs_by_year"].values
    assert table(book["inputs"], "subprocess")["efficiency"].tolist() == [1, 0.5, 1, 0.9, 1]
    weights = table(book["weights"], "year")["weight of running costs"]
    assert weights.tolist() == pytest.approx([10, 1.05**-10])
    record = dict(table(book["run"], "name").values)
    assert (record["format_version"], record["solver"]) == (3, "highs")
    assert {"input_hash", "energy version", "highspy version"} <= set(record)


def test_names_stay_text(book):
    cells = [cell for sheet in book for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {"=1+1", "<b>plant</b>", "=A1!B2 Köln (scenario base)"} <= {c.value for c in cells}


def test_a_stopped_run_is_not_shown_as_optimal(results, tmp_path):
    stopped = results.assign_attrs(status="stopped", gap=0.02)
    book = openpyxl.load_workbook(write(stopped, tmp_path / "r.xlsx"))
    assert book["dashboard"]["B2"].value.startswith("Not optimal")
    assert "within 2 %" in book["dashboard"]["B2"].value
    assert book["summary"]["B3"].value == "stopped"


@pytest.mark.parametrize(
    ("values", "digits"),
    [([0, 1234], "#,##0"), ([1.5, 2, 1e-14], "#,##0.00"), ([0.004, np.nan], "#,##0.00000")],
)
def test_number_formats_show_three_digits(values, digits):
    assert number_format(values).split(";")[0] == digits


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(book, results, tmp_path, monkeypatch):
    monkeypatch.setattr(grid, "MAX_ROWS", 40)
    cut = openpyxl.load_workbook(write(results, tmp_path / "r.xlsx"))
    parts = [cut[name] for name in cut.sheetnames if name.startswith("table")]
    assert [sheet.title for sheet in parts][:3] == ["table", "table 2", "table 3"]
    assert max(sheet.max_row for sheet in parts) == 40
    joined = pd.concat([table(sheet, "scenario") for sheet in parts])
    assert joined["value"].tolist() == table(book["table"], "scenario")["value"].tolist()


def test_revenues_stand_apart_from_costs(regional_book, regional):
    totex, revenue = regional["TOTEX"].item(), regional["cost_revenue"].sum().item()
    tiles = [regional_book["dashboard"][f"{column}5"].value for column in "BDF"]
    assert tiles == pytest.approx([totex, totex - revenue, -revenue])
    assert table(regional_book["costs"], "subprocess")["revenue"].iloc[-1] == pytest.approx(revenue)
    title = "Costs and revenues of the years in each column, at present value"
    (net,) = charts_of(regional)[title].lines
    assert net.values.sum() == pytest.approx(totex)


def test_charts_show_technologies_removals_and_stores_by_their_size(regional):
    charts = {
        title: {layer.name: layer.values for layer in stack.layers + stack.lines}
        for title, stack in charts_of(regional).items()
    }
    assert list(charts["Capacity: power"]) == ["wind"]
    assert list(charts["Supply: power"]) == ["wind", "gas"]
    assert charts["Size of stores"]["tank"] == pytest.approx([2, 2])
    assert charts["CO2 emissions"]["capture"] == pytest.approx([-200, -200])
    assert charts["CO2 emissions"]["net"] == pytest.approx(regional["Total_annual_co2_emission"])
    by_region = charts["Capacity by region in 2040: power"]
    assert by_region["wind"] == pytest.approx(regional["Cap_active"].values[:2, 1])


def test_tables_can_be_pivoted_by_region_and_technology(regional_book, regional):
    long = table(regional_book["table"], "scenario")
    wind = long.query("variable == 'Cap_active' and technology == 'wind' and region == 'north'")
    assert wind["value"].tolist() == pytest.approx(regional["Cap_active"].values[0])
    assert set(long.query("variable == 'mean_price'")["region"]) == {"north", "süd"}
    system = table(regional_book["technologies"], "technology")
    assert system["net cost (EUR)"].sum() == pytest.approx(regional["TOTEX"].item())
    balance = table(regional_book["regions"], "commodity").iloc[:, 4:10].values
    assert balance[:, :3].sum(axis=1) == pytest.approx(balance[:, 3:].sum(axis=1))
    lines = table(regional_book["lines"], "line")
    assert lines["line"].tolist() == ["link", "link", "spur", "spur"]
    delivered = lines["forward (MWh)"] + lines["reverse (MWh)"]
    assert delivered.tolist() == pytest.approx(regional["Eouttot"].values[-2:].ravel())


def test_new_inputs_are_shown_where_they_are_used(book, regional_book):
    by_year = list(regional_book["inputs_by_year"].values)
    assert ("spec_co2", "gas@süd", "t/MWh", 0.4, 0.3) in by_year
    assert ("group_cap_max", "land", "MW", 20, None) in by_year
    assert [row[0] for row in by_year if row[1] == "demand@north"] == ["demand"]
    assert ("land", "wind@süd", 2) in regional_book["inputs_groups"].values
    prices = table(regional_book["opex_cost_energy_profile"], "year")["sale@süd"]
    assert prices.tolist() == [-60, -5, 10, -70, -5, 0]
    assert not {"opex_cost_energy_profile", "inputs_groups", "lines"} & set(book.sheetnames)


def test_series_are_written_all_the_same_if_xlsxwriter_changes(
    book, results, tmp_path, monkeypatch
):
    monkeypatch.setattr(number_sheet.NumberSheet, "_write_rows", Worksheet._write_rows)
    monkeypatch.setattr(
        number_sheet, "_can_write_blocks", number_sheet._can_write_blocks.__wrapped__
    )
    again = openpyxl.load_workbook(write(results, tmp_path / "r.xlsx"))
    assert list(again["Pout"].values) == list(book["Pout"].values)
