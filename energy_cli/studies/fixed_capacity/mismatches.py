"""Warnings: where the capacities of an earlier plan overrule what the workbook says."""

from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import PLAN_NOISE, SAME_RESULT
from energy_cli.basics.wording import listed, quoted
from energy_cli.reading.names import key
from energy_cli.scenario.parameters import GROUP, GROUP_LIMITS, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.stocks import POWER, SIZE, Stock, has_cost, upkeep

SHAPE = ("technical_lifetime", "c_rate")
"""These make the plan's capacities what they are, so the plan's values apply."""
_APPLIES = "The plan's capacity applies."


def differences(
    scenario: Scenario,
    used: xr.Dataset,
    plan: xr.Dataset,
    planned: Mapping[Stock, xr.DataArray],
    unplanned: xr.DataArray,
) -> Iterator[Problem]:
    """Between the scenario as given, and its data as `used`."""
    given = scenario.data

    found = [("subprocess", unplanned, "is not in the earlier plan", "None of it is built.")]
    for stem in ("cap", "cap_new"):
        least, most = f"{stem}_min", f"{stem}_max"
        above, below = _above(used[least], given[most]), _above(given[least], used[most])
        found += [(most, above, f"is above its {most}", _APPLIES)]
        found += [(least, below, f"is below its {least}", _APPLIES)]
        for name in (least, most) if GROUP in given.dims else ():
            one, other = used[GROUP_LIMITS[name]], given[GROUP_LIMITS[name]]
            moved = _above(one, other) | _above(other, one)
            found += [(GROUP_LIMITS[name], moved, f"breaks the group's {name}", _APPLIES)]
    larger = _above(used["storage_max"], given["storage_max"])
    found += [("storage_max", larger, "is above its storage_max", _APPLIES)]
    fewer = _above(given["cap_res_min"], used["cap_res_max"])
    found += [("cap_res_min", fewer, "keeps less older capacity than its cap_res_min", _APPLIES)]
    for stock, its in planned.items():
        name = stock.old_max
        closed, added = _above(plan[stock.old], given[name]), _above(given[name], plan[name])
        closed &= upkeep(plan, stock) > 0
        found += [(name, closed & its, f"has more older capacity than its {name}", _APPLIES)]
        found += [(name, added & its, f"has a higher {name} than the plan had", _APPLIES)]
    for name in SHAPE:
        differs = used[name].fillna(0) != given[name].fillna(0)
        found += [(name, differs, f"has another {name} in the earlier plan", "The plan's applies.")]
    for name in ("min_eout", "demand"):
        text = f"has too little capacity for its {name}"
        found += [(name, _above(given[name], used[name]), text, "It runs as much as it can.")]
    for difference in found:
        yield from _warnings(scenario, *difference)


def _warnings(
    scenario: Scenario, name: str, differs: xr.DataArray, text: str, outcome: str
) -> Iterator[Problem]:
    differs = differs.transpose(..., YEAR, missing_dims="ignore")
    for owner, row in zip(differs[differs.dims[0]].values, differs.values, strict=True):
        if row.any():
            years = differs[YEAR].values[row].tolist() if YEAR in differs.dims else []
            when = f" in {listed(years)}" if years else ""
            cell = scenario.sources.cell(name, owner, years[0] if years else None)
            yield Problem("warning", f"{quoted(owner)} {text}{when}. {outcome}", cell)


def left_out(earlier: xr.Dataset, scenario: Scenario) -> Iterator[Problem]:
    ours = {key(name) for name in scenario.data[SUBPROCESS].values}
    stands = [has_cost(earlier, s) & (earlier[s.active] > 0).any(YEAR) for s in (POWER, SIZE)]
    names = earlier[SUBPROCESS].values[np.any(stands, axis=0)]
    if gone := [quoted(name) for name in names if key(name) not in ours]:
        yield Problem("warning", f"This scenario lacks {listed(gone)} of the earlier plan.")
    if skipped := sorted(set(earlier[YEAR].values) - set(scenario.data[YEAR].values)):
        message = f"The plan's costs of {listed(skipped)} are not in this TOTEX."
        yield Problem("warning", message, remedy="Compare it only with runs of the same years.")


def _above(one: xr.DataArray, other: xr.DataArray) -> xr.DataArray:
    size = abs(one.where(np.isfinite(one), 0))
    return one > other + SAME_RESULT * size + PLAN_NOISE * size.max()
