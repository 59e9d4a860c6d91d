"""Gurobi, and every other solver that linopy knows."""

import logging
from contextlib import closing
from pathlib import Path
from typing import Any

import linopy
import numpy as np
import pandas as pd
import xarray as xr
from linopy.solvers import Solver, SolverFeature

from energy_cli.lp.external.answer import Answer, Request
from energy_cli.lp.external.files import scratch_folder
from energy_cli.lp.program import LP, Indices
from energy_cli.lp.watch import Halted

_GUROBI_SETTINGS = {"IntegralityFocus": 1, "IntFeasTol": 1e-9}
"""Without these, a large coefficient of an integer can give a bound above the optimum."""
_GUROBI_ERRORS = {10009: "no licence was found", 10010: "the model is too large for the licence"}
"""Outside the main thread, its errors can come with a number and no text."""


def tells_its_bound(solver: str) -> bool:
    return Solver.from_name(solver).supports(SolverFeature.MIP_DUAL_BOUND_REPORT)


def run_with_linopy(request: Request) -> Answer:
    """Only Gurobi can be stopped. Any other is left behind, and ends with this process."""
    logging.getLogger("linopy").setLevel(logging.ERROR)
    lp, name = request.lp, request.options.solver
    arguments: dict[str, Any] = {"options": dict(request.options.solver_options), "progress": False}
    if name == "gurobi":
        # Only an environment that is silent from its start keeps the licence banner to itself.
        settings = {**_GUROBI_SETTINGS, **request.settings("TimeLimit", "MIPGap")}
        arguments = {"options": settings, "io_api": "direct", "env": {"OutputFlag": 0}}
    with scratch_folder() as folder:
        model, labels, rows = _as_model(lp, folder)
        try:
            with closing(Solver.from_name(name, model, **arguments)) as solver:
                stop = getattr(solver.solver_model, "terminate", lambda: None)
                with request.watch.cancelled_by(stop):
                    result = solver.solve(solution_fn=folder / "solution")
        except Halted:
            raise
        except Exception as failure:  # Each solver has its own errors, for a missing licence, say.
            return Answer(
                str(failure) or _GUROBI_ERRORS.get(getattr(failure, "errno", 0), repr(failure))
            )
    ending = result.status.termination_condition.value.replace("_", " ")
    found, report = result.solution, result.report
    if found is None or not len(found.primal):
        return Answer(ending)
    values = np.nan_to_num(found.primal[labels])
    if request.has_integers:
        bound = report.dual_bound if report else None
        return Answer(ending, values, bound=-np.inf if bound is None else bound)
    if len(found.dual) != len(rows):
        return Answer("it gave no duals")
    duals = np.zeros(len(lp.row_lower))
    np.add.at(duals, rows, np.nan_to_num(found.dual))
    return Answer(ending, values, duals)


def _as_model(lp: LP, folder: Path) -> tuple[linopy.Model, Indices, Indices]:
    """With linopy's label of each column, and the row of each of its labels."""
    model = linopy.Model(solver_dir=str(folder))
    labels = np.arange(len(lp.cost))
    for name, at in (("x", np.setdiff1d(labels, lp.integers)), ("n", lp.integers)):
        if len(at):
            index = [pd.RangeIndex(len(at), name=name + "_at")]
            added = model.add_variables(
                lp.lower[at], lp.upper[at], index, name, integer=name == "n"
            )
            labels[at] = added.labels.values

    def terms(coefficients: np.ndarray, of: np.ndarray, *dims: str) -> linopy.LinearExpression:
        arrays = {"coeffs": ((*dims, "_term"), coefficients), "vars": ((*dims, "_term"), of)}
        return linopy.LinearExpression(xr.Dataset(arrays), model)

    model.add_objective(terms(lp.cost, labels))
    lengths, equal, rows = np.diff(lp.matrix.indptr), lp.row_lower == lp.row_upper, []
    for sign, sides, applies in (
        ("=", lp.row_lower, equal),
        (">=", lp.row_lower, ~equal & np.isfinite(lp.row_lower)),
        ("<=", lp.row_upper, ~equal & np.isfinite(lp.row_upper)),
    ):
        # linopy pads rows to one length, so rows of each length go in by themselves.
        for length in np.unique(lengths[applies]):
            rows.append(np.flatnonzero(applies & (lengths == length)))
            block, dim = lp.matrix[rows[-1]], f"row_{len(rows)}"
            shape = (block.shape[0], length)
            left = terms(block.data.reshape(shape), labels[block.indices].reshape(shape), dim)
            model.add_constraints(left, sign, xr.DataArray(sides[rows[-1]], dims=dim))
    return model, labels, np.concatenate([lp.integers[:0], *rows])
