"""Infeasible scenarios, and a reader who types in the mends that the messages give."""

import re
from dataclasses import replace

import numpy as np

from energy_cli.lp import highs
from energy_cli.lp.program import Program
from energy_cli.model.build import build
from energy_cli.model.inputs import choose_scale
from energy_cli.problems import Cell
from tests.builders import unit
from tests.random_models import random_scenario

_CHANGE = re.compile(r"(?i:raise|lower) (\w+)(?: of '([^']*)')? to (.*?)(?:;|\.$|\. |, or )")
_VALUE = re.compile(
    r"([\d.e+-]+)(?: \S+)? in (\d{4} to \d{4}|\d{4}(?:(?:, | and )\d{4}(?![\d.]| \S+ in))*)"
)


def demand(commodity, mean_power=100, shape=1, **rest):
    energy = np.array(mean_power) * 8760
    return unit(commodity, "Dummy", min_eout=energy, output_profile=shape, **rest)


def is_feasible(scenario):
    data = scenario.coherent
    try:
        highs.solve(Program.of(build(data, choose_scale(data))).lp)
    except highs.ProvenInfeasible:
        return False
    return True


def changes(remedy):
    """Each change with numbers, as (parameter, subprocess or None, {year range: value})."""
    for name, subprocess, text in _CHANGE.findall(remedy):
        values = {}
        for value, years in _VALUE.findall(text):
            numbers = [int(year) for year in re.findall(r"\d{4}", years)]
            spans = [tuple(numbers)] if " to " in years else [(year, year) for year in numbers]
            values |= dict.fromkeys(spans, float(value))
        yield name, subprocess or None, values


def as_advised(scenario, problems, alternative=False):
    """With the first advice that has numbers typed in, or the one after "Or"."""
    data = scenario.data.copy(deep=True)
    for problem in problems:
        first, _, rest = problem.remedy.partition(" Or ")
        found = list(changes(rest if alternative else first)) or list(changes(rest))
        for name, subprocess, values in found:
            for (start, end), value in values.items():
                where = {"subprocess": subprocess} if subprocess else {}
                data[name].loc[{**where, "year": slice(start, end)}] = value
    return replace(scenario, data=data)


def tightened(seed, steps=4):
    """A random scenario with less room. About two in three are infeasible."""
    scenario, rng = random_scenario(seed, steps), np.random.default_rng([seed, 1])
    data, units = scenario.data.copy(deep=True), scenario.units
    years = data.sizes["year"]

    def tighten(name, position, values):
        data[name].values[position] = values
        subprocess = str(data["subprocess"].values[position])
        scenario.sources.cells[name, subprocess, None] = Cell(name, f"B{position + 2}")

    for position, name in enumerate(data["subprocess"].values):
        if name.endswith("demand"):
            data["out_frac_max"].values[position] = 1
        elif rng.random() < (0.9 if name.endswith("import") else 0.5):
            old = data.isel(subprocess=position)
            if rng.random() < 0.7:
                most = rng.uniform(0, 110, years) * rng.choice([0, 1, 1, 1]) / units.factor("power")
                tighten("cap_max", position, np.maximum(most, old["cap_min"] + old["cap_res_min"]))
            else:
                most = rng.uniform(0, 6e5, years) / units.factor("energy")
                tighten("max_eout", position, np.maximum(most, old["min_eout"]))
    return replace(scenario, data=data)
