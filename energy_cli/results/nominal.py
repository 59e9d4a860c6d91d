"""The results of a PyPSA network in PyPSA's own terms. Its units are coherent already."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.scenario.parameters import SUBPROCESS, YEAR


def nominal_figures(plan: dict[str, xr.Variable], data: xr.Dataset) -> dict[str, xr.Variable]:
    figures = {}
    for name, ours, scale in (
        ("p_nom_opt", "Cap_active", "capacity_per_nominal"),
        ("e_nom_opt", "E_storage_level_max", "size_per_nominal"),
    ):
        if scale in data and (applies := data.variables[scale] > 0).any():
            per_nominal = data.variables[scale].where(applies)
            figures[name] = (plan[ours] / per_nominal).transpose(SUBPROCESS, YEAR)
    return figures


def objective_note(results: xr.Dataset) -> Iterator[Problem]:
    if "paid_before" not in results:
        return
    given = results.variables
    yearly = (given["opex_cost_power"] + given["opex_cost_storage"]) * given["paid_before"]
    constant = float((yearly * given["discount_factor"] * given["year_weight"]).sum())
    totex = float(given["TOTEX"])
    hours = np.sum(given["dt"].values * given["w"].values * np.ones(results.sizes["t"]))
    yield Problem(
        "note",
        f"TOTEX is PyPSA's objective, {totex - constant:,.2f}, plus its objective_constant, "
        f"{constant:,.2f}, which is the capital cost of what stands already among the extendable "
        "assets. Capital costs count as fixed costs here. A year in these results is what the "
        f"snapshots stand for: {hours:,.0f} hours.",
    )
