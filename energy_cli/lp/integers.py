"""A MILP: branch and bound finds the integers, and the LP with those fixed finds all the rest."""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from highspy import cb

from energy_cli.lp import highs
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Floats, Solution
from energy_cli.lp.watch import THREAD_NAME, Watch
from energy_cli.wording import counted

Callback = cb.HighsCallbackType
_NEWS_SECONDS = 0.5


@dataclass(frozen=True)
class Incumbent:
    """How far a solver's branch and bound has come. `values` is its best solution, if any."""

    values: Floats | None = None
    bound: float = -np.inf
    nodes: int = 0


Search = Callable[[LP, SolveOptions, Watch], Generator[Incumbent, None, None]]


def solve_integers(
    lp: LP, search: Search, solve_lp: Callable[[LP], Solution], options: SolveOptions, watch: Watch
) -> Iterator[Solution]:
    """The best solution so far, whenever it or the bound has improved.

    A solver takes 1e-7 for the integer 0, which a large coefficient turns into a real flow. Its
    bound still holds, but its solution falls apart when rounded. If the caller then asks for more,
    the two sides of that column are searched apart, where bounds keep it out exactly.
    """
    best: Solution | None = None
    tried: set[bytes] = set()
    waiting, settled = [(lp, -np.inf)], np.inf
    while waiting:
        part, bound = waiting.pop()
        elsewhere, last = min([settled, *(bound for _, bound in waiting)]), Incumbent()
        with suppress(highs.ProvenInfeasible), closing(search(part, options, watch)) as news:
            for last in news:
                bound = max(bound, last.bound)
                if last.values is not None:
                    whole = last.values[lp.integers].round() + 0.0
                    if whole.tobytes() not in tried:
                        tried.add(whole.tobytes())
                        best = _better(best, _completed(lp, whole, solve_lp))
                lower, upper = min(bound, elsewhere), best.objective if best else None
                watch.report_bounds("Branching", counted(last.nodes, "node"), lower, upper)
                if best:
                    yield replace(best, branch_bound=lower)
        if last.values is None:
            continue
        halves = _halves(part, last.values)
        if halves and not (best and options.accepts(replace(best, branch_bound=bound).gap, True)):
            waiting += [(half, bound) for half in halves]
        else:
            settled = min(settled, bound)
    if best:
        yield replace(best, branch_bound=settled)
    elif settled == np.inf:
        raise highs.ProvenInfeasible
    else:
        raise highs.NoOptimum("its whole numbers did not survive rounding")


def _better(old: Solution | None, new: Solution | None) -> Solution | None:
    return min(filter(None, (old, new)), key=lambda solution: solution.objective, default=None)


def _completed(lp: LP, whole: Floats, solve_lp: Callable[[LP], Solution]) -> Solution | None:
    lower, upper = lp.lower.copy(), lp.upper.copy()
    lower[lp.integers] = upper[lp.integers] = whole
    try:
        found = solve_lp(replace(lp, lower=lower, upper=upper, integers=lp.integers[:0]))
    except highs.ProvenInfeasible:
        return None
    values = found.values.copy()
    values[lp.integers] = whole
    return replace(found, lp=lp, values=values)


def _halves(lp: LP, values: Floats) -> list[LP]:
    """On either side of the integer column whose rows suffer most from rounding."""
    rounded, free = values.copy(), lp.integers[(lp.lower < lp.upper)[lp.integers]]
    rounded[lp.integers] = values[lp.integers].round()
    blame = lp.residuals(rounded) @ abs(lp.matrix[:, free])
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
    settings = {"mip_rel_gap": options.search_gap, "mip_abs_gap": 0}
    solver = highs.load(lp, {**settings, **options.solver_options})
    latest, news = Incumbent(), threading.Event()

    def hear(kind: int, _text: str, state: Any, answer: Any, _data: object) -> None:
        nonlocal latest
        latest = Incumbent(latest.values, state.mip_dual_bound, state.mip_node_count)
        if kind == int(Callback.kCallbackMipImprovingSolution):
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
