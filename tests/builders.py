"""Scenarios made in memory, for tests that need no workbook."""

from pathlib import Path

import numpy as np
import pytest

from energy_cli.basics.problems import Cell
from energy_cli.scenario.parameters import EXTRA_FLOWS, GROUP_LIMITS, PARAMETERS, PORTS, SUBPROCESS
from energy_cli.scenario.peaks import PeakCharge, with_peak_charges
from energy_cli.scenario.scenario import (
    Scenario,
    Subprocess,
    by_year,
    default_data,
    with_extra_flows,
    with_groups,
)
from energy_cli.scenario.sources import Sources, of_commodity
from energy_cli.scenario.units import Units

CESM = Path(__file__).parents[2] / "shared" / "cesm"
STEP_COLUMNS = {"dt": "B", "w": "C", "period": "D"}
needs_cesm = pytest.mark.reference(folder=CESM)


def unit(input, output, storage=False, **parameters):
    """A subprocess. A parameter is one number, or a list with one per year or per step.

    A profile by year is a list of lists. `two_way=True` makes it a line. An extra flow is a dict
    by commodity. `peak_charges` is a list of (per, the steps that it picks, value).
    """
    return input, output, storage, parameters


def by_commodity(data, name):
    """An extra flow by subprocess, commodity and year."""
    return (
        (data[name] * (data[PORTS[name]] == data["commodity"]))
        .sum("port")
        .transpose(SUBPROCESS, "commodity", ..., missing_dims="ignore")
    )


def make_scenario(
    subprocesses, years=(2030,), steps=1, accounting="standard", units=None, groups=None, **rest
):
    """`subprocesses` maps names to `unit(...)`; `rest` holds settings and yearly parameters.

    `dt`, `w` and `period` may be lists by step. `steps` is their number, or their labels.
    `groups` maps names to (factors, limits), such as
    `({"wind": 1, "sun": 2}, {"cap_max": 5})`. Each value given gets the cell B<row> on its
    parameter's sheet; the first subprocess has row 2, and the groups follow the last.
    """
    definitions = [
        Subprocess(name, name, *made[:3], two_way=made[3].get("two_way", False))
        for name, made in subprocesses.items()
    ]
    labels = np.arange(1, steps + 1) if np.isscalar(steps) else steps
    data = default_data(definitions, years, labels, accounting=accounting)
    sources, charges = Sources(), []
    for position, (name, made) in enumerate(subprocesses.items()):
        for column, letter in {"subprocess": "A", "input": "C", "output": "D"}.items():
            sources.cells[column, name, None] = Cell("subprocesses", f"{letter}{position + 2}")
        for parameter, value in made[3].items():
            if parameter == "two_way":
                sources.cells[parameter, name, None] = Cell("subprocesses", f"F{position + 2}")
                continue
            if parameter == "peak_charges":
                for charge in value:
                    charges.append(PeakCharge(f"{name}, row {len(charges) + 2}", name, *charge))
                    place = parameter, charges[-1].name, None
                    sources.cells[place] = Cell(parameter, f"F{len(charges) + 1}")
                continue
            if parameter in EXTRA_FLOWS:
                flows = {(position, commodity): factor for commodity, factor in value.items()}
                data = with_extra_flows(data, parameter, flows)
                for commodity in value:
                    place = of_commodity(parameter, commodity), name, None
                    sources.cells[place] = Cell(parameter, f"C{position + 2}")
                continue
            assert PARAMETERS[parameter].dims[0] == SUBPROCESS
            if np.ndim(value) >= data[parameter].ndim:
                data = by_year(data, parameter)
            data[parameter].values[position] = value
            sources.cells[parameter, name, None] = Cell(parameter, f"B{position + 2}")
    data = with_peak_charges(data, charges)
    data = with_groups(data, {name: factors for name, (factors, _) in (groups or {}).items()})
    for position, (name, (_, limits)) in enumerate((groups or {}).items()):
        sources.cells["group_factor", name, None] = Cell("groups", f"A{position + 2}")
        for sheet, value in limits.items():
            data[GROUP_LIMITS[sheet]].values[position] = value
            row = len(subprocesses) + position + 2
            sources.cells[GROUP_LIMITS[sheet], name, None] = Cell(sheet, f"B{row}")
    for parameter, value in rest.items():
        if parameter in STEP_COLUMNS and np.ndim(value):
            data[parameter] = "t", np.array(value, object if parameter == "period" else float)
            letter = STEP_COLUMNS[parameter]
            sources.cells[parameter, None, None] = Cell("time_steps", f"{letter}1")
            sources.profile_rows[parameter, None, None] = letter, np.arange(len(value)) + 2
            continue
        data[parameter].values[...] = value
        sources.cells[parameter, None, None] = Cell(parameter, "B2")
    return Scenario(data, units=units or Units(), sources=sources)
