import subprocess
import sys

from energy_cli.report.colors import commodity_colors, process_colors
from energy_cli.scenario.scenario import Subprocess, default_data


def system(count, *more, commodity_colors=None):
    plants = [Subprocess(f"p{i}", f"p{i}", "Dummy", "power") for i in range(count)]
    return default_data([*plants, *more], [2030], commodity_colors=commodity_colors)


def test_the_workbooks_colour_covers_the_whole_process():
    data = system(
        1,
        Subprocess("chp_power", "chp", "gas", "power"),
        Subprocess("chp_heat", "chp", "gas", "heat", color="#AA0000"),
        commodity_colors={"heat": "#123456"},
    )
    assert process_colors(data)["chp"] == "#aa0000"
    assert commodity_colors(data)["heat"] == "#123456"


def test_seventy_processes_have_seventy_colours():
    assert len(set(process_colors(system(70)).values())) == 70


def test_an_added_process_changes_no_other_colour():
    assert process_colors(system(5)).items() < process_colors(system(5), system(7)).items()


def test_a_colour_that_the_workbook_uses_is_not_given_out_again():
    usual = process_colors(system(1))["p0"]
    colors = process_colors(system(1, Subprocess("own", "own", "Dummy", "power", color=usual)))
    assert colors["p0"] != colors["own"] == usual


def test_colours_load_without_the_page():
    code = "import sys, energy_cli.report.colors; print({'plotly', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
