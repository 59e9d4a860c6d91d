"""Solve the whole LP in one piece."""

from collections.abc import Iterator
from dataclasses import replace

from energy_cli.lp import highs
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import LP, Solution
from energy_cli.lp.watch import Watch

SIMPLEX_UP_TO = 8_000
CROSSOVER_UP_TO = 200_000
"""Columns. A vertex has tidier numbers, but on large LPs finding one can outlast the solve."""
_WITHOUT_HIPO = (
    "HiPO, the fastest algorithm of HiGHS, did not load, so the slower IPX was used. To mend that, "
    "install energy again, in a folder whose path has only the letters a to z and digits."
)


def solve_direct(lp: LP, options: SolveOptions, watch: Watch) -> Iterator[Solution]:
    """Optima by one algorithm after another, for as long as the caller asks for a better one."""
    failure = None
    attempts = _attempts(lp)
    notes: tuple[str, ...] = ()
    if not highs.has_hipo():
        notes = () if attempts[0] == highs.SIMPLEX else (_WITHOUT_HIPO,)
        attempts = [settings for settings in attempts if settings["solver"] != "hipo"]
    if options.solver_options:
        attempts = [{**attempts[0], **options.solver_options}]
    for settings in attempts:
        watch.report(Progress("Solving", f"{len(lp.cost):,} variables"))
        solver = highs.load(lp, {**options.threading, **settings})
        try:
            highs.run(solver, watch, lambda n: watch.report(Progress("Solving", f"iteration {n}")))
        except (highs.ProvenInfeasible, highs.ProvenUnbounded, highs.InfeasibleOrUnbounded):
            raise
        except highs.NoOptimum as reason:
            failure = reason
            continue
        solution = replace(highs.solution_of(solver, lp), notes=notes)
        del solver
        yield solution
    if failure:
        raise failure


def expected_seconds(lp: LP, steps: int) -> float:
    """Right to within a factor of about three on networks with investments and up to 48 steps.

    What is built joins all steps, and so each further one fills the factors more.
    """
    return 0.6 * (len(lp.cost) / 10_000) ** 1.5 * max(steps / 8, 1)


def _attempts(lp: LP) -> list[highs.Settings]:
    attempts: list[highs.Settings] = [highs.HIPO, {"solver": "ipx"}]
    if len(lp.cost) <= SIMPLEX_UP_TO:
        attempts.insert(0, highs.SIMPLEX)
    elif len(lp.cost) <= CROSSOVER_UP_TO:
        attempts.insert(0, {**highs.INTERIOR, "run_crossover": "on"})
    else:
        attempts.insert(0, highs.INTERIOR_AS_IS)
    return attempts
