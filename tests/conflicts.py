"""Infeasible scenarios, and a reader who types in the mends that the messages give."""

import re
from dataclasses import replace

import numpy as np

from energy_cli.basics.problems import Cell
from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.model.build import build
from energy_cli.model.scale import choose_scale
from energy_cli.scenario import regions
from tests.builders import unit
from tests.random_models import random_scenario

_CHANGE = re.compile(
    r"(?i:raise|lower) (\w+)(?: of (the group )?'([^']*)')? to (.*?)(?:;|\.$|\. |, or )"
)
_VALUE = re.compile(
    r"(-?\d[\d.e+-]*)(?: \S+)?"
    r"(?: in (\d{4} to \d{4}|\d{4}(?:(?:, | and )\d{4}(?![\d.]| \S+ in| in))*)|$| hour$)"
)


def demand(commodity, mean_power=100, shape=1, **rest):
    energy = np.array(mean_power) * 8760
    return unit(commodity, "Dummy", min_eout=energy, output_profile=shape, **rest)


def solved(scenario):
    data = scenario.coherent
    return solve_program(build(data, choose_scale(data, True)).program, SolveOptions(), Watch())


def is_feasible(scenario):
    try:
        solved(scenario)
    except highs.ProvenInfeasible:
        return False
    return True


def changes(remedy):
    """Each change with numbers, as (array, owner or None, {year range or None: value})."""
    for name, group, owner, text in _CHANGE.findall(remedy):
        values = {}
        for value, years in _VALUE.findall(text):
            numbers = [int(year) for year in re.findall(r"\d{4}", years)]
            spans = [tuple(numbers)] if " to " in years else [(year, year) for year in numbers]
            values |= dict.fromkeys(spans or [None], float(value))
        yield f"group_{name}" if group else name, owner or None, values


def as_advised(scenario, problems, alternative=False):
    """With the first advice that has numbers typed in, or the one after "Or"."""
    data = scenario.data.copy(deep=True)
    for problem in problems:
        ways = [
            way
            for way in re.split(r"(?<=\.) Or |, or ", problem.remedy)
            if any(changes(way.removesuffix(".") + "."))
        ]
        way = ways[-1 if alternative else 0].removesuffix(".") + "." if ways else ""
        for name, owner, values in changes(way):
            where = {"group": owner} if name.startswith("group_") else {}
            if owner and not where:
                named = (data["subprocess"].values == owner) | (regions.technologies(data) == owner)
                where = {"subprocess": named}
            for years, value in values.items():
                data[name].loc[where | ({"year": slice(*years)} if years else {})] = value
    return replace(scenario, data=data)


def tightened(seed, steps=4, wide=False):
    """A random scenario with less room. About two in three are infeasible."""
    scenario, rng = random_scenario(seed, steps, wide=wide), np.random.default_rng([seed, 1])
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
                tighten(
                    "cap_max",
                    position,
                    np.maximum(
                        most,
                        old["cap_min"]
                        + old["cap_res_min"]
                        + old["cap_new_min"]
                        + old["unit_size"].fillna(0) * (old["cap_new_min"] > 0),
                    ),
                )
            elif old["demand"].isnull().all():
                most = rng.uniform(0, 6e5, years) / units.factor("energy")
                tighten("max_eout", position, np.maximum(most, old["min_eout"]))
    return replace(scenario, data=data)
