"""The one way to every method and every solver, and the choice between them."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from energy_cli.basics.axes import STEP
from energy_cli.basics.tolerances import DEFAULT_MACHINE_GAP
from energy_cli.lp import external, highs
from energy_cli.lp.direct import expected_seconds, solve_direct
from energy_cli.lp.integers import IntegerSolver, Search, search_with_highs
from energy_cli.lp.interior import Structure, solve_interior
from energy_cli.lp.machines import solve_with_machines
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import LP, NotApplicable, Program, Slower, Solution
from energy_cli.lp.refine.rounds import solve_refining
from energy_cli.lp.watch import Watch

STRUCTURED_FROM = 15_000
"""Columns, from which the methods that use the time steps beat `direct`."""
FEWEST_STEPS = 48
"""With fewer, `refine` has nothing to cluster."""
OWN_BRANCHING_FROM = 2_000
"""Steps, from which those methods solve a node afresh faster than HiGHS's simplex resumes one."""
OWN_BRANCHING_UP_TO = 12
"""Integers. With more, a tree without HiGHS's cuts and propagation grows too large."""


def _solve_interior(
    program: Program, options: SolveOptions, watch: Watch
) -> Generator[Solution, None, None]:
    to_beat = (
        np.inf if options.method == "interior" else expected_seconds(program.lp, _steps(program))
    )
    with closing(solve_interior(Structure.of(program), options, watch, to_beat)) as found:
        for values, duals in found:
            yield program.lp.solution(values, duals)


_STRUCTURED = {"refine": solve_refining, "interior": _solve_interior}
"""The fastest first. Each raises `NotApplicable` if the matrix does not suit it."""


def check_solver(options: SolveOptions) -> None:
    """Refuse a missing solver or a wrong option of HiGHS before anything is built."""
    if options.solver == "highs":
        highs.configured(options.solver_options)
    else:
        external.check_installed(options.solver)


def solve_program(program: Program, options: SolveOptions, watch: Watch) -> Solution:
    """The first solution within the gap, of an LP or MILP of any size. Raises `NoOptimum`."""
    with closing(find_solutions(program, options, watch)) as found:
        for solution in found:
            if options.ends_search(solution):
                return solution
    raise highs.NoOptimum("the gap did not close")


def find_solutions(
    program: Program, options: SolveOptions, watch: Watch
) -> Generator[Solution, None, None]:
    """Ever better feasible solutions, for as long as the caller asks. Close it when done.

    Whatever a method claims, each is checked and proven here, on the caller's own LP. Raises
    `highs.NoOptimum`, or one of its kinds, such as `ProvenInfeasible` and `ProvenUnbounded`.
    """
    notes: list[str] = []
    to_beat, feasible = None, True
    try:
        with closing(_candidates(program, options, watch, notes)) as candidates:
            for candidate in candidates:
                told = tuple(dict.fromkeys([*notes, *candidate.notes]))
                solution = replace(candidate, lp=program.lp, notes=told)
                rank = (solution.gap, solution.objective, solution.is_interim)
                if (to_beat is None or rank < to_beat) and (feasible := solution.feasible):
                    yield solution
                    # A caller who goes on after a solution within the gap has rejected it.
                    to_beat = None if options.ends_search(solution) else rank
    except (highs.ProvenUnbounded, highs.InfeasibleOrUnbounded) as verdict:
        raise _infeasible_or_unbounded(program, options, watch) from verdict
    if not feasible:
        raise highs.NoOptimum("its answer misses a constraint")


def _infeasible_or_unbounded(
    program: Program, options: SolveOptions, watch: Watch
) -> highs.NoOptimum:
    """Solvers say "unbounded" of a ray along which costs fall, even if there is no solution."""
    lp = program.lp
    if not lp.cost.any():
        return highs.ProvenInfeasible()
    falls = ((lp.cost < 0) & (lp.upper == np.inf)) | ((lp.cost > 0) & (lp.lower == -np.inf))
    costless = replace(program, lp=replace(lp, cost=np.zeros_like(lp.cost)))
    with watch.part(silent=True) as part, closing(find_solutions(costless, options, part)) as found:
        if next(found, None) and falls.any():
            return highs.ProvenUnbounded()
    return highs.NoOptimum("numerical trouble")


def _candidates(
    program: Program, options: SolveOptions, watch: Watch, notes: list[str]
) -> Generator[Solution, None, None]:
    """By the first method that applies, then by the next if that one fails."""
    if len(program.lp.integers):
        yield from _with_integers(program, options, watch, notes)
        return
    obstacles = []
    for method in _structured_methods(program, options):
        try:
            yield from _named(method, _STRUCTURED[method](program, options, watch))
            trouble = "it found no plan that passed every check"
        except NotApplicable as reason:
            if method == options.method:
                notes.append(f"The method {method} does not apply to this model: {reason}.")
            else:
                obstacles.append(f"for {method}, {reason}")
            continue
        except Slower:
            obstacles.clear()
            continue
        except (highs.ProvenInfeasible, highs.ProvenUnbounded):
            raise
        except highs.NoOptimum as reason:
            trouble = str(reason)
        notes.append(f"The method {method} gave up, and another took over: {trouble}.")
        watch.report(Progress("Solving", f"{method} gave up"))
    if obstacles and options.leaves_solving_to_us:
        notes.append(f"The slower method direct solved this model: {'; '.join(obstacles)}.")
    if options.solver == "highs":
        yield from solve_direct(program.lp, options, watch)
    else:
        yield external.solve(program.lp, options, watch)


def _structured_methods(program: Program, options: SolveOptions) -> list[str]:
    """The one that was asked for, then those that may be faster than `direct`."""
    if options.method == "direct" or not options.leaves_solving_to_us:
        return []
    asked = [] if options.method == "auto" else [options.method]
    if len(program.lp.cost) < STRUCTURED_FROM:
        return [*asked]
    suited = _STRUCTURED if _steps(program) >= FEWEST_STEPS else ["interior"]
    return list(dict.fromkeys([*asked, *suited]))


def _with_integers(
    program: Program, options: SolveOptions, watch: Watch, notes: list[str]
) -> Iterator[Solution]:
    exact = replace(options, gap=min(options.gap, options.integer_gap / 100))
    # Beside single machines, whole units for building need not be found to the last digit.
    exact = replace(exact, integer_gap=min(options.machine_gap, DEFAULT_MACHINE_GAP) / 5)

    def solve_lp(lp: LP) -> Solution:
        with watch.part(silent=True) as part:
            return solve_program(replace(program, lp=lp), exact, part)

    search: Search = search_with_highs
    if options.solver != "highs":
        external.check_integers(program.lp, options.solver)
        search = external.search
    if program.has_machines:
        return solve_with_machines(program, search, solve_lp, options, watch)
    if _structured_methods(program, options) and _is_long_with_few_integers(program):
        return IntegerSolver(program.lp, None, solve_lp, options, watch).solutions()
    if _structured_methods(program, options) and _steps(program) >= OWN_BRANCHING_FROM:
        notes.append(
            f"The model has more than {OWN_BRANCHING_UP_TO} decisions in whole numbers, so the "
            "search for them is the slower one of the method direct."
        )
    return IntegerSolver(program.lp, search, solve_lp, options, watch).solutions()


def _is_long_with_few_integers(program: Program) -> bool:
    undecided = (program.lp.lower < program.lp.upper)[program.lp.integers].sum()
    return bool(_steps(program) >= OWN_BRANCHING_FROM and undecided <= OWN_BRANCHING_UP_TO)


def _steps(program: Program) -> int:
    return max((at.sizes.get(STEP, 0) for at in program.columns.values()), default=0)


def _named(method: str, found: Generator[Solution, None, None]) -> Iterator[Solution]:
    with closing(found):
        for solution in found:
            yield replace(solution, method=method)
