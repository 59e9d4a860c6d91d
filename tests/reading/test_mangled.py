"""Numbers that an import has misread, and what rounding leaves in typed values."""

import pytest

from tests.reading.books import errors, read, remarks, values


def profile(*column):
    return [["t", "demand"], *enumerate(column, 1)]


@pytest.mark.parametrize(
    ("column", "words"),
    [
        ((10.536, "10.402,25", "9.987,5", 9.875), "means 10536"),
        ((10.536, "10,402.25", "9,987.5", 9.875), "means 10536"),
        ((10536, "10.4", "9.98", 9875), "means 10.536"),
        ((10536, "10,4", "9,98", 9875), "means 10.536"),
        ((536, "0.4", "0.98", 0), "means 0.536"),
        ((10.536, "3,25", "9.987,5", "20.100,75"), "means 10536"),
        ((1.012, "987,5", "940,25", 960), "means 1012"),
    ],
)
def test_a_half_imported_column_is_refused(minimal, column, words):
    found = errors(minimal(output_profile=profile(*column)))
    assert words in found["output_profile!B2"]
    assert "decimal mark" in found["output_profile!B2"]


@pytest.mark.parametrize(
    "column",
    [
        (10, "10,4", "9,98", 0),
        (10536, "10.402,25", 9875),
        (0.002, "3,5", "2,25"),
        (3, "0,5", "700,5", "850,25"),
    ],
)
def test_text_beside_numbers_of_its_own_size_is_fine(minimal, column):
    assert read(minimal(output_profile=profile(*column))).problems == ()


def test_one_spike_among_whole_numbers_is_only_a_warning(minimal):
    scenario = read(minimal(output_profile=profile(9000, "10,5", "12,25", 9, 11, 12, 14)))
    assert "means 9" in remarks(scenario)["output_profile!B2"]


def test_years_are_alike_but_subprocesses_need_not_be(minimal):
    by_year = [["subprocess", 2020, 2030], ["wind", "1.200,50", 1.125]]
    assert "means 1125" in remarks(read(minimal(capex_cost_power=by_year)))["capex_cost_power!C2"]
    mixed = [["subprocess", "value"], ["wind", "1,5"], ["demand", 1200]]
    assert read(minimal(capex_cost_power=mixed)).problems == ()
    mixed[1:] = ["wind", "1.200,50"], ["demand", 1.125]
    assert "means 1125" in remarks(read(minimal(capex_cost_power=mixed)))["capex_cost_power!B3"]


@pytest.mark.parametrize(
    ("sheet", "typed", "meant"),
    [
        ("cap_max", 0.3 - 0.1 - 0.2, 0),
        ("cap_max", 30000.3 - 30000.1 - 0.2, pytest.approx(0, abs=1e-12)),
        ("cap_min", 6e-17, 0),
        ("opex_cost_energy", -1e-17, 0),
        ("out_frac_max", 1 + 3e-15, 1),
        ("opex_cost_energy", 1e-10, 1e-10),
        ("opex_cost_energy", 4e-13, 4e-13),
    ],
)
def test_rounding_noise_is_dropped_and_small_figures_are_kept(minimal, sheet, typed, meant):
    scenario = read(minimal(**{sheet: [["subprocess", "value"], ["wind", typed]]}))
    assert values(scenario, sheet, "wind")[0] == meant


@pytest.mark.parametrize(("typed", "words"), [(1.02, "Cap it at 1"), (90, "type 0.9")])
def test_a_share_above_one(minimal, typed, words):
    path = minimal(technical_availability=[["subprocess", "value"], ["wind", typed]])
    assert words in errors(path)["technical_availability!B2"]
