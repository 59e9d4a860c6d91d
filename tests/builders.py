"""Scenarios made in memory, for tests that need no workbook."""

from pathlib import Path

import numpy as np
import pytest

from energy_cli.problems import Cell
from energy_cli.scenario.parameters import PARAMETERS, SUBPROCESS
from energy_cli.scenario.scenario import Scenario, Subprocess, default_data
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.units import Units

CESM = Path(__file__).parents[2] / "shared" / "cesm"
needs_cesm = pytest.mark.skipif(not CESM.is_dir(), reason="CESM's German model is not at hand")


def unit(input, output, storage=False, **parameters):
    """A subprocess. A parameter is one number, or a list with one per year or per step."""
    return input, output, storage, parameters


def make_scenario(subprocesses, years=(2030,), steps=1, accounting="standard", units=None, **rest):
    """`subprocesses` maps names to `unit(...)`; `rest` holds settings and yearly parameters.

    Each value given gets the cell B<row> on its parameter's sheet; the first subprocess has row 2.
    """
    definitions = [Subprocess(name, name, *made[:3]) for name, made in subprocesses.items()]
    data = default_data(definitions, years, np.arange(1, steps + 1), accounting=accounting)
    sources = Sources()
    for position, (name, made) in enumerate(subprocesses.items()):
        for column, letter in {"subprocess": "A", "input": "C", "output": "D"}.items():
            sources.cells[column, name, None] = Cell("subprocesses", f"{letter}{position + 2}")
        for parameter, value in made[3].items():
            assert PARAMETERS[parameter].dims[0] == SUBPROCESS
            data[parameter].values[position] = value
            sources.cells[parameter, name, None] = Cell(parameter, f"B{position + 2}")
    for parameter, value in rest.items():
        data[parameter].values[...] = value
        sources.cells[parameter, None, None] = Cell(parameter, "B2")
    return Scenario(data, units=units or Units(), sources=sources)
