"""Solvers other than HiGHS. What they find is proven and checked like anything else."""

from collections.abc import Callable, Generator
from dataclasses import replace

import linopy
import numpy as np

from energy_cli.basics.problems import UsageError
from energy_cli.basics.tolerances import LP_NOISE
from energy_cli.basics.wording import listed, quoted
from energy_cli.lp import highs
from energy_cli.lp.external.answer import Answer, Request
from energy_cli.lp.external.commands import run_cbc, run_glpk
from energy_cli.lp.external.scip import run_scip
from energy_cli.lp.external.through_linopy import run_with_linopy, tells_its_bound
from energy_cli.lp.integers import Incumbent
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import LP, Solution
from energy_cli.lp.watch import Watch

_DRIVERS: dict[str, Callable[[Request], Answer]] = {
    "cbc": run_cbc,
    "glpk": run_glpk,
    "scip": run_scip,
}
"""linopy cannot stop these three, and loses digits or duals of their answers."""
_LARGEST_COEFFICIENT = 1e9
"""Of an integer column. Beyond it, these solvers have called wrong answers optimal."""
_SEARCH_SHARE = 0.8
"""Of the time that is left. These solvers hand over their incumbent only when they end."""


def check_installed(solver: str) -> None:
    if solver not in linopy.available_solvers:
        found = listed(linopy.available_solvers, most=None)
        raise UsageError(f"The solver {quoted(solver)} is not installed. Found here: {found}.")


def check_integers(lp: LP, solver: str) -> None:
    if solver not in _DRIVERS and not tells_its_bound(solver):
        raise highs.SolverFailed(
            f"{solver} does not tell how close it comes to the least cost with whole numbers"
        )
    if abs(lp.matrix[:, lp.integers]).data.max(initial=0) > _LARGEST_COEFFICIENT:
        raise highs.SolverFailed(
            f"{solver} cannot be trusted with a yes-or-no decision whose maximum is millions of "
            "times the size of the system. Lower that maximum"
        )


def solve(lp: LP, options: SolveOptions, watch: Watch) -> Solution:
    # The watch stops the solver. Its own limit is for when this process has been killed.
    answer = _run(lp, options, watch, watch.seconds_left + 1)
    if answer.ending != "optimal" or answer.values is None or answer.duals is None:
        raise _failure(answer, options.solver)
    return lp.solution(answer.values, answer.duals)


def search(lp: LP, options: SolveOptions, watch: Watch) -> Generator[Incumbent, None, None]:
    seconds = _SEARCH_SHARE * watch.seconds_left
    answer = _run(lp, options, watch, seconds)
    if answer.values is not None:
        yield Incumbent(answer.values, answer.bound)
    if answer.ending == "time limit" and watch.seconds_left < seconds:
        watch.stop("time limit")
        watch.check()
    if answer.ending != "optimal":
        raise _failure(answer, options.solver)


def _run(lp: LP, options: SolveOptions, watch: Watch, seconds: float) -> Answer:
    watch.report(Progress("Solving", options.solver))
    # Solvers drop rows that say nothing, and would then number the others differently.
    empty = abs(lp.matrix).sum(axis=1) == 0
    if lp.residuals(np.zeros(len(lp.cost)))[empty].max(initial=0) > LP_NOISE:
        return Answer("infeasible")
    rows = np.flatnonzero(~empty & (np.isfinite(lp.row_lower) | np.isfinite(lp.row_upper)))
    passed = replace(
        lp, matrix=lp.matrix[rows], row_lower=lp.row_lower[rows], row_upper=lp.row_upper[rows]
    )
    request = Request(passed, options, watch, max(seconds, 0.0))
    answer = _DRIVERS.get(options.solver, run_with_linopy)(request)
    if answer.duals is None:
        return answer
    duals = np.zeros(len(empty))
    duals[rows] = answer.duals
    return replace(answer, duals=duals)


def _failure(answer: Answer, solver: str) -> highs.NoOptimum:
    proven = {
        "infeasible": highs.ProvenInfeasible,
        "unbounded": highs.InfeasibleOrUnbounded,
        "infeasible or unbounded": highs.InfeasibleOrUnbounded,
    }
    return proven.get(answer.ending, highs.SolverFailed)(f"{solver} reports: {answer.ending}")
