"""SCIP, through its Python library."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from energy_cli.lp.external.answer import Answer, Request
from energy_cli.lp.external.files import MODEL_FILE, scratch_folder
from energy_cli.lp.program import LP

_ENDINGS = {
    "gaplimit": "optimal",
    "timelimit": "time limit",
    "inforunbd": "infeasible or unbounded",
}


def run_scip(request: Request) -> Answer:
    import pyscipopt

    model, (rows, columns) = pyscipopt.Model(), request.lp.matrix.shape
    model.hideOutput()
    with scratch_folder(_without_singleton_rows(request.lp)) as folder:
        model.readProblem(str(folder / MODEL_FILE))
    if not request.has_integers:
        # Each of these leaves the duals of another LP than ours, or none.
        model.setPresolve(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.setHeuristics(pyscipopt.SCIP_PARAMSETTING.OFF)
        model.disablePropagation()
    settings = {"misc/catchctrlc": False, **request.settings("limits/time", "limits/gap")}
    for name, value in settings.items():
        try:
            model.setParam(name, value)
        except (LookupError, TypeError, ValueError):
            return Answer(f"it does not accept the option {name}={value}")
    with request.watch.cancelled_by(model.interruptSolve):
        try:
            model.optimizeNogil()
        except Exception as failure:  # The library raises nothing narrower.
            return Answer(str(failure))
    ending = _ENDINGS.get(model.getStatus(), model.getStatus())
    if not model.getNSols() or "unbounded" in ending:
        return Answer(ending)
    value_of = {column.name: model.getVal(column) for column in model.getVars()}
    values = np.array([value_of[f"c{at}"] for at in range(columns)])
    if request.has_integers:
        return Answer(ending, values, bound=model.getDualbound())
    dual_of = {row.name: model.getDualsolLinear(row) for row in model.getConss(False)}
    return Answer(ending, values, np.array([dual_of[f"r{at}"] for at in range(rows)]))


def _without_singleton_rows(lp: LP) -> LP:
    """SCIP turns a row with one entry into a bound, and loses its dual. This adds a second."""
    single = np.asarray((lp.matrix != 0).sum(axis=1) == 1, dtype=float)
    return replace(
        lp,
        matrix=sparse.hstack([lp.matrix, sparse.csr_array(single[:, None])], format="csr"),
        cost=np.append(lp.cost, 0),
        lower=np.append(lp.lower, 0),
        upper=np.append(lp.upper, 0),
    )
