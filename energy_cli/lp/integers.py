"""A MILP: branch and bound finds the integers, and the LP with those fixed finds all the rest.

The tree here is best-first. Each of its nodes goes to a solver's own branch and bound, so there is
usually just one. On long series, each is only relaxed, and solved by the methods for many steps.
"""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from highspy import cb

from energy_cli.basics.tolerances import LP_NOISE
from energy_cli.basics.wording import counted
from energy_cli.lp import highs
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import LP, Floats, Solution
from energy_cli.lp.watch import THREAD_NAME, Watch

Callback = cb.HighsCallbackType
_NEWS_SECONDS = 0.5
FEW_INTEGERS = 100
FOR_FEW_INTEGERS: highs.Settings = {
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
}
"""With a few integers in a large LP, each of these costs more LP solves than it saves."""


@dataclass(frozen=True)
class Incumbent:
    """How far a solver's branch and bound has come. `values` is its best solution, if any."""

    values: Floats | None = None
    bound: float = -np.inf
    nodes: int = 0


Search = Callable[[LP, SolveOptions, Watch], Generator[Incumbent, None, None]]


def solve_fixed(lp: LP, whole: Floats, solve: Callable[[LP], Solution]) -> Solution:
    """The cheapest solution of a MILP with these whole numbers, which it has to the last digit."""
    fixed = lp.fixed(lp.integers, whole)
    found = solve(fixed)
    values = found.values.copy()
    values[lp.integers] = fixed.lower[lp.integers]
    return replace(found, lp=lp, values=values)


class IntegerSolver:
    """`search` is a solver's branch and bound, or None to do without one."""

    def __init__(
        self,
        lp: LP,
        search: Search | None,
        solve_lp: Callable[[LP], Solution],
        options: SolveOptions,
        watch: Watch,
    ) -> None:
        self._lp, self._search, self._solve_lp = lp, search, solve_lp
        self._options, self._watch = options, watch
        self._best: Solution | None = None
        self._tried: set[bytes] = set()
        self._nodes = 0

    def solutions(self) -> Generator[Solution, None, None]:
        """The best solution so far with the bound so far, again and again."""
        self._watch.report(Progress("Solving", "with fractions allowed"))
        waiting, settled = [(-np.inf, self._lp)], np.inf
        while waiting:
            if self._best:  # Until there is a solution, dive for one.
                waiting.sort(key=lambda node: -node[0])
            bound, part = waiting.pop()
            elsewhere, last = min([settled, *(bound for bound, _ in waiting)]), Incumbent()
            with suppress(highs.ProvenInfeasible), closing(self._explore(part)) as news:
                for last in news:
                    bound = max(bound, last.bound)
                    yield from self._best_so_far(min(bound, elsewhere), self._nodes + last.nodes)
            self._nodes += max(last.nodes, 1)
            if last.values is None:
                continue
            # A solver takes 1e-7 for the integer 0, which a large coefficient turns into a real
            # flow. So even its answer may fall apart when rounded, and need branching on.
            if not self._closes(bound) and (halves := _halves(part, last.values)):
                waiting += [(bound, half) for half in halves]
            else:
                settled = min(settled, bound)
        if not self._best and settled == np.inf:
            raise highs.ProvenInfeasible
        if not self._best:
            raise highs.NoOptimum("its whole numbers did not survive rounding")
        yield replace(self._best, branch_bound=settled)

    def _explore(self, part: LP) -> Generator[Incumbent, None, None]:
        """The relaxation comes first: a solver's search can take minutes to get as far."""
        relaxed = self._solve_lp(part.relaxed())
        fractions = relaxed.values[part.integers]
        if not self._best:
            self._try(np.ceil(fractions - LP_NOISE))
        if not self._search:
            if not self._closes(relaxed.bound):
                self._try(fractions.round())
            yield Incumbent(relaxed.values, relaxed.bound)
            return
        yield Incumbent(bound=relaxed.bound)
        with closing(self._search(part, self._options, self._watch)) as news:
            for incumbent in news:
                if incumbent.values is not None:
                    self._try(incumbent.values[part.integers].round())
                yield incumbent

    def _try(self, whole: Floats) -> None:
        whole = whole + 0.0  # no -0.0
        if whole.tobytes() in self._tried:
            return
        self._tried.add(whole.tobytes())
        with suppress(highs.ProvenInfeasible):
            found = solve_fixed(self._lp, whole, self._solve_lp)
            if found.feasible and (not self._best or found.objective < self._best.objective):
                self._best = found

    def _best_so_far(self, bound: float, nodes: int) -> Iterator[Solution]:
        best = self._best
        upper = best.objective if best else None
        self._watch.report_bounds("Branching", counted(nodes, "node"), bound, upper)
        if best:
            yield replace(best, branch_bound=bound)

    def _closes(self, bound: float) -> bool:
        gap = replace(self._best, branch_bound=bound).gap if self._best else np.inf
        return self._options.accepts(gap, integers=True)


def _halves(lp: LP, values: Floats) -> list[LP]:
    """On either side of the integer column for which rounding does the most harm."""
    rounded, free = values.copy(), lp.integers[(lp.lower < lp.upper)[lp.integers]]
    rounded[lp.integers] = values[lp.integers].round()
    blame = lp.residuals(rounded) @ abs(lp.matrix[:, free]) + abs(values - rounded)[free]
    if not blame.any():
        return []
    column = free[blame.argmax()]
    lower, upper = lp.lower.copy(), lp.upper.copy()
    upper[column] = np.floor(values[column]).clip(
        np.floor(lower[column]), np.ceil(upper[column]) - 1
    )
    lower[column] = upper[column] + 1
    return [replace(lp, upper=upper), replace(lp, lower=lower)]


def search_with_highs(
    lp: LP, options: SolveOptions, watch: Watch
) -> Generator[Incumbent, None, None]:
    """HiGHS searches in a thread of its own, so that its incumbents can be used meanwhile."""
    settings = {**options.threading, "mip_rel_gap": options.search_gap, "mip_abs_gap": 0}
    if len(lp.integers) <= FEW_INTEGERS:
        settings |= FOR_FEW_INTEGERS
    solver = highs.load(lp, {**settings, **options.solver_options})
    latest, news = Incumbent(), threading.Event()

    def hear(kind: Any, _text: str, state: Any, answer: Any, _data: object) -> None:
        nonlocal latest
        latest = Incumbent(latest.values, state.mip_dual_bound, state.mip_node_count)
        if int(kind) == int(Callback.kCallbackMipImprovingSolution):
            latest = replace(latest, values=np.array(state.mip_solution))
            news.set()
        else:
            answer.user_interrupt = bool(part.stopped_by)

    solver.setCallback(hear, None)
    solver.startCallback(Callback.kCallbackMipImprovingSolution)
    solver.startCallback(Callback.kCallbackMipInterrupt)
    pool = ThreadPoolExecutor(1, THREAD_NAME)
    with watch.part() as part:
        running = pool.submit(highs.run_as_set, solver, part)
        pool.shutdown(wait=False)
        running.add_done_callback(lambda _: news.set())
        while not running.done():
            yield latest
            news.wait(_NEWS_SECONDS)
            news.clear()
            watch.check()
    failure, info = running.exception(), solver.getInfo()
    if solver.getSolution().value_valid and info.primal_solution_status == highs.FEASIBLE:
        values = np.array(solver.getSolution().col_value)
        yield Incumbent(values, info.mip_dual_bound, info.mip_node_count)
    if failure:
        raise failure
