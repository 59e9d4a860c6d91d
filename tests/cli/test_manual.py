import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"


def test_the_python_examples_run(capsys, workbook):
    """On a stand-in for the town, which would take seconds."""
    workbook(
        plant="wind",
        years=[["year"], [2045]],
        scenarios=[["scenario"], ["dear"], ["dear_gas"]],
        capex_cost_power=[["subprocess", "value"], ["wind", 1e6]],
    ).rename("town.xlsx")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", (DOCS / "python.md").read_text("utf-8"), re.S):
        exec(code, names)
    assert names["cheap_wind"]["TOTEX"] < names["results"]["TOTEX"]
    assert Path("2045.series.xlsx").exists()
    assert "has no scenario 'cheap_gas'" in capsys.readouterr().out


def test_every_json_key_is_documented(energy, workbook):
    workbook()
    keys = {*energy("run plant.xlsx --json").json, *energy("validate plant.xlsx --json").json}
    assert keys <= set(re.findall(r"`(\w+)`", (DOCS / "commands.md").read_text("utf-8")))
