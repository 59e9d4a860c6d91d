"""Parameters as columns of `subprocesses`."""

import numpy as np
import pytest

import energy_cli
from energy_cli.scenario.parameters import BY_SUBPROCESS, PARAMETERS
from tests.reading.books import errors, read, remarks, values, write

VERSION_3 = [["name", "value"], ["format_version", 3]]
REGIONS = [["region"], ["north"], ["south"]]


def table(*rows):
    header = list(dict.fromkeys(name for row in rows for name in row))
    return [header, *([row.get(name) for name in header] for row in rows)]


def wind(**more):
    return {"subprocess": "wind", "input": "Dummy", "output": "power", **more}


HOMES = {"subprocess": "homes", "input": "power", "output": "Dummy"}


@pytest.fixture
def short(minimal):
    return lambda *rows, **sheets: minimal(
        **{"settings": VERSION_3, "subprocesses": table(*rows, HOMES), **sheets}
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_short_form_equals_the_long_form(tmp_path, seed):
    """Each value goes to the row or to its sheet by chance, in any scenario, for any instance."""
    rng = np.random.default_rng(seed)
    names = [f"plant {n}" for n in range(4)]
    ends = {"input": "Dummy", "output": "power"}
    rows = {(name, None): {"subprocess": name, **ends} for name in names}
    frame = {"settings": VERSION_3, "years": [["year"], [2030], [2040]], "regions": REGIONS}
    frame["scenarios"] = [["scenario", "based_on"], ["dear"], ["dearer", "dear"]]
    long = frame | {"subprocesses": table(*rows.values())}
    mixed = dict(frame)
    for parameter in rng.choice(BY_SUBPROCESS, 12, replace=False).tolist():
        for name in (*names, *(f"{name}@north" for name in names)):
            for scenario in (s for s in (None, "dear", "dearer") if rng.random() < 0.3):
                value = round(rng.uniform(0.1, min(PARAMETERS[parameter].range.high, 50)), 3)
                books = [long, mixed] if rng.random() < 0.3 else [long]
                for book in books:
                    sheet = book.setdefault(parameter, [["subprocess", "value", "scenario"]])
                    sheet.append([name, value, scenario])
                if len(books) == 1:
                    new = {"subprocess": name, "scenario": scenario}
                    new |= ends if rng.random() < 0.5 else {}
                    rows.setdefault((name, scenario), new)[parameter] = value
    shuffled = [list(rows.values())[n] for n in rng.permutation(len(rows))]
    paths = write(tmp_path / "long.xlsx", long), tmp_path / "short.xlsx"
    write(paths[1], mixed | {"subprocesses": table(*shuffled)})
    for scenario in ("base", "dear", "dearer"):
        expected, found = (read(path, scenario) for path in paths)
        order = {name: expected.data[name] for name in ("subprocess", "commodity")}
        assert found.data.sel(order).identical(expected.data)


def test_one_table_is_solved_varied_and_cited(short, tmp_path):
    rows = table(wind(opex_cost_energy=50, cap_max=2), HOMES | {"demand": 8760})
    path = short(subprocesses=rows, years=[["year"], [2030]])
    assert float(energy_cli.solve(energy_cli.load(path))["TOTEX"]) == pytest.approx(438_000)
    study = energy_cli.sweep(path, vary=["opex_cost_energy[wind]=10"], output=tmp_path / "out")
    assert [float(run.annual["TOTEX"]) for run in study.runs] == pytest.approx([87_600])
    rows[1][4] = 0.5
    with pytest.raises(energy_cli.Infeasible, match="subprocesses!E2"):
        energy_cli.solve(energy_cli.load(short(subprocesses=rows)))


def test_a_value_in_both_places_is_an_error_in_that_scenario_only(short):
    own = [["subprocess", 2030, "scenario"], ["wind", 7, "dear"], ["wind", 9, "twice"]]
    path = short(
        wind(cap_max=5), {"subprocess": "wind", "cap_max": 6, "scenario": "twice"}, cap_max=own
    )
    assert [values(read(path, s), "cap_max", "wind")[0] for s in ("base", "dear")] == [5, 7]
    assert "one place only" in errors(path, "twice")["subprocesses!D3"]


def test_a_blank_row_on_the_sheet_gives_nothing(short):
    path = short(wind(cap_max=5), cap_max=[["subprocess", "value"], ["wind"]])
    assert values(read(path), "cap_max", "wind") == [5] * 3


@pytest.mark.parametrize(("output", "severity"), [("power", "note"), ("heat", "warning")])
def test_a_row_that_defines_anew_tells_what_it_inherits(short, output, severity):
    path = short(wind(cap_max=5, efficiency=0.5), wind(output=output, cap_max=6, scenario="new"))
    scenario = read(path, "new")
    assert values(scenario, "efficiency", "wind") == 0.5
    (told,) = scenario.problems
    assert (told.severity, str(told.cell)) == (severity, "subprocesses!E3")


def test_a_row_with_values_alone_needs_its_subprocess(short):
    assert (
        "no 'input'"
        in errors(short({"subprocess": "wnd", "cap_max": 5}, wind()))["subprocesses!C2"]
    )


@pytest.mark.parametrize(
    ("header", "value", "place", "words"),
    [
        ("level_min", 30, "D2", "If you mean 30 %"),
        ("efficiency", "high", "D2", "Type a number"),
        ("eficiency", 1, "D1", "Did you mean 'efficiency'?"),
        ("capex", 1, "D1", "'capex_cost_power', 'capex_cost_base' or 'capex_cost_storage'"),
        ("cap_max (kW)", 1, "D1", "Units are set on the sheet 'units'"),
        ("demand 2030", 1, "D1", "own sheet"),
        ("marginal_cost", 1, "D1", "'opex_cost_energy'"),
        ("lifetime", 1, "D1", "'technical_lifetime'"),
        ("extra_output", 1, "D1", "the sheet 'extra_output'"),
        ("discount_rate", 1, "D1", "the sheet 'settings'"),
    ],
)
def test_a_fault_is_named_by_its_cell(short, header, value, place, words):
    found = errors(short(wind(**{header: value})))
    assert list(found) == [f"subprocesses!{place}"]
    assert words in found[f"subprocesses!{place}"]


@pytest.mark.parametrize("column", ["efficiency", "technology"])
def test_before_format_3_such_a_column_is_the_users_own(short, column):
    scenario = read(short(wind(**{column: 0.5}), settings=None))
    assert values(scenario, "efficiency", "wind") == 1
    assert "set format_version to 3" in remarks(scenario)["subprocesses!D1"]
