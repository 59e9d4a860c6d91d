"""A MILP with whole numbers in each time step: which search it gets, and when that ends."""

from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from dataclasses import replace

import numpy as np

from energy_cli.lp import highs
from energy_cli.lp.integers import IntegerSolver, Search, search_with_highs
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Program, Solution
from energy_cli.lp.watch import Watch
from energy_cli.lp.windows import Timetable, WindowSearch

EXACT_UP_TO = 250
"""Whole numbers. So few are searched all at once, and for the very optimum."""
WHOLE_UP_TO = 1_500
"""With up to so many, that search follows the windows, to narrow their gap."""
NODE_BUDGET = 1_000_000
"""Over the number of whole numbers: the nodes after which that search is given up."""
LAST_RESORT_SECONDS = 120
"""Where the windows find no plan for a large model. Only there does a run go by the clock."""


def solve_with_machines(
    program: Program,
    search: Search,
    solve: Callable[[LP], Solution],
    options: SolveOptions,
    watch: Watch,
) -> Generator[Solution, None, None]:
    """Ever better plans, of which the last is not `is_interim`. It may be outside the gap."""
    is_small = len(program.lp.integers) <= EXACT_UP_TO
    goal = replace(options, integer_gap=options.gap if is_small else options.machine_gap)
    best: Solution | None = None
    bound = -np.inf
    with closing(_candidates(program, search, solve, goal, watch)) as candidates:
        try:
            for found in candidates:
                bound = max(bound, found.bound)
                best = found if not best or found.objective < best.objective else best
                best = replace(best, branch_bound=bound, has_machines=True, is_interim=True)
                if goal.accepts(best.gap, integers=True):
                    break
                yield best
        except highs.NoOptimum:
            if not best:
                raise
    if not best:
        raise highs.NoOptimum("no way was found to run its machines whole, nor proof of none")
    yield replace(best, is_interim=False)


def _candidates(
    program: Program,
    search: Search,
    solve: Callable[[LP], Solution],
    options: SolveOptions,
    watch: Watch,
) -> Generator[Solution, None, None]:
    lp, count = program.lp, len(program.lp.integers)
    if options.method == "direct" or not options.leaves_solving_to_us:
        yield from IntegerSolver(lp, search, solve, options, watch).solutions()
        return
    limits: dict[str, int] = {"mip_max_nodes": max(NODE_BUDGET // count, 100)}
    if count > EXACT_UP_TO:
        has_plan, known = False, program.with_whole_numbers(options.fallback)
        for found in WindowSearch(lp, Timetable(program), solve, options, watch).solutions(known):
            has_plan = True
            yield found
        if count > WHOLE_UP_TO:
            if has_plan or known is not None:
                return
            limits["time_limit"] = LAST_RESORT_SECONDS
    yield from _whole(lp, solve, replace(options, method="direct", solver_options=limits), watch)


def _whole(
    lp: LP, solve: Callable[[LP], Solution], options: SolveOptions, watch: Watch
) -> Iterator[Solution]:
    try:
        yield from IntegerSolver(lp, search_with_highs, solve, options, watch).solutions()
    except highs.NoOptimum as reason:
        if type(reason) is not highs.NoOptimum:  # Anything else is a verdict, and no limit.
            raise
