"""Choose between solving in one piece and refining clusters of time steps."""

from collections.abc import Iterator

from energy_cli.model.program import Program, Solution
from energy_cli.solving import highs
from energy_cli.solving.direct import solve_direct
from energy_cli.solving.options import SolveOptions
from energy_cli.solving.watch import Watch


def solutions(
    program: Program, options: SolveOptions, watch: Watch
) -> Iterator[tuple[str, Solution]]:
    """Ever better feasible solutions, each with the name of the method that found it."""
    for solution in solve_direct(program.lp, options.solver_options, watch):
        yield "direct", solution


def solve_program(program: Program, options: SolveOptions, watch: Watch) -> Solution:
    """The first solution within the gap. Raises `highs.NoOptimum` or one of its kinds."""
    for _, solution in solutions(program, options, watch):
        if options.accepts(solution.gap):
            return solution
    raise highs.NoOptimum("the gap did not close")
