"""Whether the method applies, is worth its time and fits into memory. Only then is it loaded."""

from collections.abc import Generator
from importlib.util import find_spec
from math import inf

from energy_cli.basics import machine
from energy_cli.lp.interior.analysis import Analysis, least_seconds
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.presolve import Presolved
from energy_cli.lp.interior.structure import Structure
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import Floats, NotApplicable, Slower, TooLarge
from energy_cli.lp.watch import Watch

MOST_THREADS = 8
"""Beyond these, memory and Python's lock set the pace."""
LONGEST_REACH = 48
"""In steps. Work and memory grow with its square."""
USUAL_ITERATIONS = 45


def solve_interior(
    structure: Structure, options: SolveOptions, watch: Watch, to_beat: float = inf
) -> Generator[tuple[Floats, Floats], None, None]:
    """Ever better feasible values, with duals. The first within any gap are a clean optimum.

    Raises `Slower` if it expects to take more seconds on one core than `to_beat`, and `TooLarge`.
    Later it may raise `highs.ProvenInfeasible`, `highs.ProvenUnbounded`, or `highs.NoOptimum`.
    """
    if structure.reach > LONGEST_REACH:
        raise NotApplicable(f"a constraint reaches back more than {LONGEST_REACH} time steps")
    if not find_spec("numba"):
        raise NotApplicable("it needs the package numba, which is not installed")
    watch.report(Progress("Solving", "presolve"))
    presolved = Presolved(structure, watch.check)
    if USUAL_ITERATIONS * least_seconds(presolved.form) > to_beat:
        raise Slower
    with Cores.using(options.threads or min(machine.cores(), MOST_THREADS)) as cores:
        analysis = Analysis(presolved.form, cores)
        if USUAL_ITERATIONS * analysis.seconds > to_beat:
            raise Slower
        if analysis.bytes > machine.memory():
            raise TooLarge(analysis.bytes)
        from energy_cli.lp.interior.compiled import compiling_heard_by
        from energy_cli.lp.interior.run import Run

        with compiling_heard_by(lambda: watch.report(Progress("Compiling", "only this once"))):
            yield from Run(structure, presolved, analysis, options, watch, cores).solutions()
