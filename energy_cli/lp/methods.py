"""Choose between solving in one piece and refining clusters of time steps."""

from collections.abc import Generator
from contextlib import closing

from energy_cli.lp import highs
from energy_cli.lp.direct import solve_direct
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import Program, Solution
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.rounds import refine
from energy_cli.lp.watch import Watch

REFINE_FROM = 15_000
REFINE_STORAGE_FROM = 40_000
"""Columns, from which `refine` is the faster method."""
FEWEST_STEPS = 48
LONG_SERIES, WIDE_GAP = 1_000, 1e-4
"""With storage, a narrow gap takes most steps of a short series, and so gains nothing."""


def solutions(
    program: Program, options: SolveOptions, watch: Watch
) -> Generator[tuple[str, Solution], None, None]:
    """Ever better feasible solutions, each with the name of the method that found it."""
    layout = None if options.method == "direct" else Layout.of(program)
    if layout and (options.method == "refine" or _refining_pays(program, layout, options)):
        try:
            with closing(refine(program, layout, options, watch)) as refined:
                for solution in refined:
                    yield "refine", solution
        except highs.ProvenInfeasible:
            raise
        except highs.NoOptimum:
            pass  # Trouble in a small LP, or an unbounded relaxation: the whole LP may still solve.
    for solution in solve_direct(program.lp, options, watch):
        yield "direct", solution


def solve_program(program: Program, options: SolveOptions, watch: Watch) -> Solution:
    """The first solution within the gap. Raises `highs.NoOptimum` or one of its kinds."""
    with closing(solutions(program, options, watch)) as found:
        for _, solution in found:
            if options.accepts(solution.gap):
                return solution
    raise highs.NoOptimum("the gap did not close")


def _refining_pays(program: Program, layout: Layout, options: SolveOptions) -> bool:
    if options.solver_options:
        return False  # They are meant for one LP, so `auto` respects them by solving one.
    if layout.has_storage and layout.steps < LONG_SERIES and options.gap < WIDE_GAP:
        return False
    least = REFINE_STORAGE_FROM if layout.has_storage else REFINE_FROM
    return layout.steps >= FEWEST_STEPS and len(program.lp.cost) >= least
