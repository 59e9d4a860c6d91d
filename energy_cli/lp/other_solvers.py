"""Any solver but HiGHS, through linopy."""

import logging

import linopy
import numpy as np

from energy_cli.lp import highs
from energy_cli.lp.program import Program, Solution
from energy_cli.problems import UsageError


def check_installed(solver: str) -> None:
    if solver not in linopy.available_solvers:
        found = ", ".join(linopy.available_solvers)
        raise UsageError(f"The solver '{solver}' is not installed. Found here: {found}.")


def solve_with(
    solver: str, model: linopy.Model, program: Program, settings: highs.Settings
) -> Solution:
    logging.getLogger("linopy").setLevel(logging.ERROR)
    try:
        _, ending = model.solve(solver, progress=False, sanitize_zeros=False, **settings)  # type: ignore[arg-type]
    except Exception as failure:  # Each solver has its own errors, for a missing licence, say.
        raise highs.NoOptimum(f"{solver} failed: {failure}") from failure
    if ending == "unbounded":
        raise highs.ProvenUnbounded
    # Costs are never negative, so the least-cost model cannot be unbounded.
    if ending in ("infeasible", "infeasible_or_unbounded"):
        raise highs.ProvenInfeasible
    if ending != "optimal":
        raise highs.NoOptimum(ending.replace("_", " "))

    lp = program.lp
    values, duals = np.zeros(len(lp.cost)), np.zeros(len(lp.row_lower))
    for vector, families, read in (
        (values, program.columns, lambda name: model.variables[name].solution),
        (duals, program.rows, lambda name: model.constraints[name].dual),
    ):
        for name, positions in families.items():
            present = positions.values >= 0
            found = read(name).transpose(*positions.dims).values
            vector[positions.values[present]] = np.nan_to_num(found[present])
    return lp.solution(values, duals)
