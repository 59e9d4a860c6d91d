from pathlib import Path

from energy_cli.cli import tables
from tests.report.plans import trader_plan, two_region_plan


def printed(results, capsys):
    """The rows of each table, by its title."""
    tables.print_plan(results)
    blocks = [block.splitlines() for block in capsys.readouterr().out.strip().split("\n\n")]
    return {title: [line.split() for line in (header, *rows)] for title, header, _, *rows in blocks}


def test_the_terminal_shows_revenues_a_budget_and_a_stores_size(capsys):
    found = printed(trader_plan(), capsys)
    assert found["Costs at present value (EUR)"] == [
        ["year", "annuities", "revenue", "total"],
        ["2030", "1,100", "-5,606,400", "-5,605,300"],
    ]
    emitted = found["CO2 emissions (t): -8,760 in all, of a budget of -8,760"]
    assert emitted[1] == ["2030", "-8,760", "50"]
    assert found["Storage size (MWh)"][1:] == [["tank", "11"]]
    assert "Active capacity (MW)" not in found


def test_the_terminal_shows_technologies_regions_and_lines(capsys):
    found = printed(two_region_plan(), capsys)
    assert ["gas", "114,975"] in found["Energy put out (MWh)"]
    assert found["Regions: power in 2030 (MWh)"][2] == ["south", "87,600", "93,075", "-5,475", "50"]
    assert found["Lines in 2030"][1:] == [["link", "5", "21,900", "21,900", "8,760", "1,916,250"]]


def test_a_workbook_gets_the_page_of_its_inputs(energy, workbook):
    workbook()
    assert energy("report plant.xlsx").out == "Wrote plant.inputs.html\n"
    assert energy("report plant.xlsx --scenario dear").status == 0
    assert "scenario dear" in Path("plant.dear.inputs.html").read_text("utf-8")
    unknown = energy("report plant.xlsx --scenario cheap")
    assert unknown.status != 0 and "dear" in unknown.err
    assert not Path("plant.cheap.inputs.html").exists()


def test_results_take_no_scenario(energy):
    ended = energy("report plant.results.xlsx --scenario dear")
    assert ended.status != 0 and "go with one scenario workbook" in ended.err
