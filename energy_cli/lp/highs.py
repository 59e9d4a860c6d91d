"""HiGHS, driven directly: linopy would ignore an option that HiGHS rejects."""

from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

# The subclass `highspy.Highs` prints a banner to standard output before it can be silenced.
from highspy._core import _Highs as Highs

from energy_cli.basics.problems import UsageError
from energy_cli.lp.program import LP, Solution
from energy_cli.lp.watch import Watch

Settings = Mapping[str, str | int | float | bool]
Status = highspy.HighsModelStatus
Basis = tuple[np.ndarray, np.ndarray]
"""The status of each column and of each row."""
AT_LOWER = int(highspy.HighsBasisStatus.kLower)
BASIC = int(highspy.HighsBasisStatus.kBasic)
AT_UPPER = int(highspy.HighsBasisStatus.kUpper)
FEASIBLE = int(highspy.SolutionStatus.kSolutionStatusFeasible)
_STATUSES = np.array([highspy.HighsBasisStatus(code) for code in range(5)], dtype=object)

SIMPLEX: Settings = {"solver": "simplex"}
WARM_SIMPLEX: Settings = {
    **SIMPLEX,
    "simplex_dual_edge_weight_strategy": 1,
    "simplex_scale_strategy": 0,
}
"""Devex pricing, no scaling: the alternatives cost more to set up than a warm start takes."""
HIPO: Settings = {"solver": "hipo", "user_objective_scale": -8}
"""With costs as large as the LP's own, HiPO can stall just short of the optimum."""
INTERIOR: Settings = {
    **HIPO,
    "hipo_system": "augmented",
    "hipo_ordering": "amd",
    "hipo_factor": "uplooking",
    "run_crossover": "off",
}
INTERIOR_AS_IS: Settings = {**INTERIOR, "presolve": "off"}
"""Without a vertex, undoing presolve spoils the duals."""


class NoOptimum(Exception):
    """The solver ended without an optimum."""


class ProvenInfeasible(NoOptimum):
    """It may have as arguments a year, and a first and last step, that are so by themselves."""


class ProvenUnbounded(NoOptimum):
    pass


class InfeasibleOrUnbounded(NoOptimum):
    """A ray of falling cost says nothing of whether there is any solution to start it from."""


class SolverFailed(NoOptimum):
    """For a reason of the solver's own, such as its licence. The inputs are not to blame."""


def load(lp: LP, settings: Settings = SIMPLEX) -> Highs:
    highs = configured(settings)
    rows, columns = lp.matrix.shape
    matrix = lp.matrix
    integrality = np.zeros(columns, np.int32)
    integrality[lp.integers] = int(highspy.HighsVarType.kInteger)
    status = highs.passModel(
        columns, rows, matrix.nnz, int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize), 0.0, lp.cost, lp.lower, lp.upper, lp.row_lower,
        lp.row_upper, matrix.indptr, matrix.indices, matrix.data, integrality,
    )  # fmt: skip
    if status == highspy.HighsStatus.kError:
        raise NoOptimum("the model's numbers span too wide a range")
    return highs


def configure(highs: Highs, settings: Settings) -> None:
    for name, value in settings.items():
        # As text, HiGHS converts the value to the option's own type.
        text = str(value).lower() if isinstance(value, bool) else str(value)
        if highs.getOptionType(name)[0] != highspy.HighsStatus.kOk:
            raise UsageError(f"HiGHS has no option '{name}'. See its list of options.")
        if highs.setOptionValue(name, text) == highspy.HighsStatus.kError:
            raise UsageError(f"HiGHS does not accept '{value}' for its option '{name}'.")


def configured(settings: Settings) -> Highs:
    highs = Highs()
    highs.setOptionValue("output_flag", False)
    configure(highs, settings)
    return highs


def has_hipo() -> bool:
    """It is in a library of its own, which HiGHS may have failed to load."""
    return configured({}).setOptionValue("solver", "hipo") != highspy.HighsStatus.kError


def run(highs: Highs, watch: Watch, on_iteration: Callable[[int], None] | None = None) -> None:
    """Solve to optimality, or raise. `on_iteration` hears of interior-point iterations."""

    def each_iteration(_kind: object, _text: str, state: Any, answer: Any, _data: object) -> None:
        answer.user_interrupt = bool(watch.stopped_by)
        if on_iteration and state.ipm_iteration_count > 0:
            on_iteration(state.ipm_iteration_count)

    highs.setCallback(each_iteration, None)
    highs.startCallback(highspy.cb.HighsCallbackType.kCallbackIpmInterrupt)
    run_as_set(highs, watch)


def run_as_set(highs: Highs, watch: Watch) -> None:
    """With whatever callbacks the caller has set."""
    # A Python callback in every simplex iteration would be slow; simplex rereads its time limit.
    with watch.cancelled_by(lambda: highs.setOptionValue("time_limit", 0.0)):
        highs.run()
    _raise_unless_optimal(highs)


def run_briefly(highs: Highs) -> None:
    """For LPs so small that there is nothing to interrupt."""
    highs.run()
    if highs.getModelStatus() != Status.kOptimal:
        highs.clearSolver()
        highs.run()
    _raise_unless_optimal(highs)


def change_numbers(highs: Highs, lp: LP) -> None:
    """Take the costs and bounds of an LP with the same matrix, and keep the basis."""
    rows, columns = (np.arange(count, dtype=np.int32) for count in lp.matrix.shape)
    highs.changeColsCost(len(columns), columns, lp.cost)
    highs.changeColsBounds(len(columns), columns, lp.lower, lp.upper)
    highs.changeRowsBounds(len(rows), rows, lp.row_lower, lp.row_upper)  # type: ignore[attr-defined]


def get_basis(highs: Highs) -> Basis:
    basis = highs.getBasis()
    return _codes(basis.col_status), _codes(basis.row_status)


def _codes(statuses: Any) -> np.ndarray:
    return np.frombuffer(bytearray(statuses), np.int8)  # twice as fast as int() on each


def set_basis(highs: Highs, columns: np.ndarray, rows: np.ndarray) -> None:
    """HiGHS repairs a basis that is singular or has the wrong size."""
    basis = highspy.HighsBasis()
    basis.col_status, basis.row_status = _STATUSES[columns].tolist(), _STATUSES[rows].tolist()
    basis.alien = True
    highs.setBasis(basis)


def _raise_unless_optimal(highs: Highs) -> None:
    status = highs.getModelStatus()
    if status == Status.kUnbounded:
        raise ProvenUnbounded
    if status == Status.kUnboundedOrInfeasible:
        raise InfeasibleOrUnbounded("infeasible or unbounded")
    if status == Status.kInfeasible:
        raise ProvenInfeasible
    # "Unknown" is an optimum that misses a tolerance of HiGHS's. Our own checks judge those.
    if status == Status.kUnknown and highs.getSolution().dual_valid:
        return
    if status not in (Status.kOptimal, Status.kModelEmpty):
        raise NoOptimum(highs.modelStatusToString(status).lower())


def solution_of(highs: Highs, lp: LP) -> Solution:
    found = highs.getSolution()
    return lp.solution(np.array(found.col_value)[: len(lp.cost)], np.array(found.row_dual))


def solve(lp: LP, settings: Settings = SIMPLEX, watch: Watch | None = None) -> Solution:
    """The plain way to solve a small LP. For one of any size, see `methods.solve_program`."""
    if len(lp.integers):
        raise ValueError("A MILP has no duals. Solve it with `methods.solve_program`.")
    highs = load(lp, settings)
    run(highs, watch or Watch())
    return solution_of(highs, lp)
