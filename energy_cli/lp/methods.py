"""The one way to every method and every solver, and the choice between them."""

from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from energy_cli.lp import external, highs
from energy_cli.lp.direct import solve_direct
from energy_cli.lp.integers import search_with_highs, solve_integers
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Program, Solution
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.rounds import refine
from energy_cli.lp.watch import Watch

REFINE_FROM = 15_000
REFINE_STORAGE_FROM = 40_000
"""Columns, from which `refine` is the faster method."""
FEWEST_STEPS = 48
LONG_SERIES, WIDE_GAP = 1_000, 1e-4
"""With storage, a narrow gap takes most steps of a short series, and so gains nothing."""


def check_solver(options: SolveOptions) -> None:
    """Refuse a missing solver or a wrong option of HiGHS before anything is built."""
    if options.solver == "highs":
        highs.configured(options.solver_options)
    else:
        external.check_installed(options.solver)


def solve_program(program: Program, options: SolveOptions, watch: Watch) -> Solution:
    """The first solution within the gap, of an LP or MILP of any size. Raises as below."""
    with closing(find_solutions(program, options, watch)) as found:
        for solution in found:
            if options.accepts(solution.gap, solution.has_integers):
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
    to_beat = (np.inf, np.inf)
    try:
        with closing(_candidates(program, options, watch, notes)) as candidates:
            for candidate in candidates:
                told = tuple(dict.fromkeys([*notes, *candidate.notes]))
                solution = replace(candidate, lp=program.lp, notes=told)
                rank = (solution.gap, solution.objective)
                if rank < to_beat and solution.feasible:
                    yield solution
                    # A caller who goes on after a solution within the gap has rejected it.
                    rejected = options.accepts(solution.gap, solution.has_integers)
                    to_beat = (np.inf, np.inf) if rejected else rank
    except (highs.ProvenUnbounded, highs.InfeasibleOrUnbounded) as verdict:
        raise _infeasible_or_unbounded(program, options, watch) from verdict


def _infeasible_or_unbounded(
    program: Program, options: SolveOptions, watch: Watch
) -> highs.NoOptimum:
    """Solvers say "unbounded" of a ray along which costs fall, even if there is no solution."""
    lp = program.lp
    if not (((lp.cost < 0) & (lp.upper == np.inf)) | ((lp.cost > 0) & (lp.lower == -np.inf))).any():
        return highs.ProvenInfeasible()
    costless = replace(program, lp=replace(lp, cost=np.zeros_like(lp.cost)))
    with watch.part(silent=True) as part, closing(find_solutions(costless, options, part)) as found:
        return highs.ProvenUnbounded() if next(found, None) else highs.NoOptimum("no verdict")


def _candidates(
    program: Program, options: SolveOptions, watch: Watch, notes: list[str]
) -> Generator[Solution, None, None]:
    lp = program.lp
    if len(lp.integers):
        if options.method not in ("auto", "direct"):
            notes.append(_handing_over(options.method, "it has whole numbers"))
        yield from _with_integers(program, replace(options, method="auto"), watch)
        return
    if options.solver != "highs":
        yield external.solve(lp, options, watch)
        return
    layout = None if options.method == "direct" else Layout.of(program)
    if layout and (options.method == "refine" or _refining_pays(program, layout, options)):
        try:
            with closing(refine(program, layout, options, watch)) as refined:
                yield from _named("refine", refined)
        except highs.ProvenInfeasible:
            raise
        except highs.NoOptimum:
            pass  # Trouble in a small LP, or an unbounded relaxation: the whole LP may still solve.
    yield from solve_direct(lp, options, watch)


def _with_integers(program: Program, options: SolveOptions, watch: Watch) -> Iterator[Solution]:
    def solve_lp(lp: LP) -> Solution:
        exact = replace(options, gap=min(options.gap, options.integer_gap / 100))
        with watch.part(silent=True) as part:
            return solve_program(replace(program, lp=lp), exact, part)

    search = search_with_highs if options.solver == "highs" else external.search
    return _named("direct", solve_integers(program.lp, search, solve_lp, options, watch))


def _named(method: str, found: Iterable[Solution]) -> Iterator[Solution]:
    for solution in found:
        yield replace(solution, method=method)


def _handing_over(method: str, reason: str) -> str:
    return f"The method {method} does not apply to this model: {reason}."


def _refining_pays(program: Program, layout: Layout, options: SolveOptions) -> bool:
    if options.solver_options:
        return False  # They are meant for one LP, so `auto` respects them by solving one.
    if layout.has_storage and layout.steps < LONG_SERIES and options.gap < WIDE_GAP:
        return False
    least = REFINE_STORAGE_FROM if layout.has_storage else REFINE_FROM
    return layout.steps >= FEWEST_STEPS and len(program.lp.cost) >= least


def solutions(
    program: Program, options: SolveOptions, watch: Watch
) -> Generator[tuple[str, Solution], None, None]:
    with closing(find_solutions(program, options, watch)) as found:
        for solution in found:
            yield solution.method, solution
