"""From the relaxed LP to a plan in whole numbers, and on to better ones."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from energy_cli.basics import machine
from energy_cli.basics.tolerances import VIOLATION
from energy_cli.lp import highs
from energy_cli.lp.integers import solve_fixed
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Floats, Solution
from energy_cli.lp.watch import THREAD_NAME, Watch
from energy_cli.lp.windows.pieces import Draft, Pieces
from energy_cli.lp.windows.sizing import larger_sizes
from energy_cli.lp.windows.spans import Span, Timetable

STRICTNESS = (0.1, 3.0, 100.0)
"""See `Draft`. The next is tried if the plan then breaks a yearly limit."""
WORTH_A_PASS = 0.1
"""Of the gap: a pass that gains less is the last."""
MOST_PASSES = 6
SLOPPINESS = 0.1
"""The share of the allowed gap, and of 1 % at most, that the windows need not close."""


class _Stuck(Exception):
    """A window has no solution between its neighbours, though it has one by itself."""


class WindowSearch:
    """`solve` takes an LP, or a MILP whose whole numbers are all annual."""

    def __init__(
        self,
        lp: LP,
        timetable: Timetable,
        solve: Callable[[LP], Solution],
        options: SolveOptions,
        watch: Watch,
    ) -> None:
        self._lp, self._timetable, self._solve = lp, timetable, solve
        self._options, self._watch = options, watch
        self._bound = -np.inf
        self._best: Solution | None = None

    def solutions(self, known: Floats | None = None) -> Iterator[Solution]:
        """Each cheaper than the last, and maybe none. Raises `ProvenInfeasible` only with proof.

        `known` has whole numbers that may make a better plan than the first pass.
        """
        self._report("with fractions allowed")
        start = self._with_whole_stocks(self._lp.relaxed())
        self._bound, gap = start.bound, self._options.machine_gap
        allowance = SLOPPINESS * min(gap, 0.01) * start.size
        self._pieces = Pieces(self._lp, self._timetable, allowance, self._watch)
        start = self._with_larger_sizes(start, gap * start.size / 2)
        values, strictness = start.values, list(STRICTNESS)
        for number in range(MOST_PASSES):
            draft, best = Draft(self._pieces, values, start.duals, strictness[0]), self._best
            try:
                self._pass(draft, number)
                found = self._completed(draft.values)
            except _Stuck:
                found, strictness = None, strictness[:1]
            if known is not None:
                if found is None:
                    strictness = list(STRICTNESS[1:])
                plans = filter(None, (found, self._completed(known)))
                found, known = min(plans, key=lambda plan: plan.objective, default=None), None
            if found is None and len(strictness) > 1:
                values, strictness = best.values if best else draft.values, strictness[1:]
                continue
            if found is None or (best and found.objective >= best.objective):
                return
            self._best, start, values = found, found, found.values
            yield found
            gap_left = found.objective - self._bound
            if best and best.objective - found.objective < WORTH_A_PASS * gap_left:
                return

    def _with_whole_stocks(self, lp: LP) -> Solution:
        """What is built in whole units is few enough for branch and bound."""
        relaxed = self._solve(lp)
        annual = self._lp.integers[self._timetable.is_annual[self._lp.integers]]
        whole = relaxed.values[annual].round()
        if (abs(relaxed.values[annual] - whole) > VIOLATION).any():
            return self._solve(replace(lp, integers=annual))
        values = relaxed.values.copy()
        values[annual] = whole
        return replace(relaxed, values=values)

    def _with_larger_sizes(self, start: Solution, negligible: float) -> Solution:
        def each(solve: Callable[[Span], Any], spans: Iterable[Span]) -> list[Any]:
            return self._each(solve, list(spans), "trying other sizes, window")

        pieces = self._pieces
        if (least := larger_sizes(pieces, start, negligible, each)) is None:
            return start
        built = pieces.annual[pieces.is_integer[pieces.annual]]
        lp = self._lp.fixed(built, start.values[built])
        lower = lp.lower.copy()
        lower[pieces.annual] = np.maximum(lower[pieces.annual], least)
        self._report("with larger sizes")
        with suppress(highs.NoOptimum):
            return self._solve(replace(lp, lower=lower))
        return start

    def _pass(self, draft: Draft, number: int) -> None:
        """In its first round, the first pass sees fractions on either side of each window."""
        margin, rounds = self._timetable.margin, self._timetable.rounds(shifted=number % 2 == 1)
        for turn, spans in enumerate(rounds):
            is_whole = bool(number or turn)

            def settle(span: Span, is_whole: bool = is_whole) -> Any:
                return draft.settled(span, margin, is_whole)

            done, count = turn * len(rounds[0]), sum(map(len, rounds))
            changes = self._each(settle, spans, f"pass {number + 1}, window", done, count)
            draft.take(list(filter(None, changes)))
            for span in (span for span, found in zip(spans, changes, strict=True) if not found):
                draft.take([settle(span) or self._recovered(draft, span, is_whole)])

    def _recovered(self, draft: Draft, span: Span, is_whole: bool) -> Any:
        """With other sizes, and then with more steps in view too."""
        margin = self._timetable.margin
        if found := draft.settled(span, margin, is_whole, may_resize=True):
            return found
        if self._pieces.is_impossible(span, margin):
            steps = span.steps(margin)
            raise highs.ProvenInfeasible(span.year, int(steps[0]), int(steps[-1]))
        if found := draft.settled(span, 8 * margin, whole_margin=True, may_resize=True):
            return found
        raise _Stuck

    def _completed(self, whole: Floats) -> Solution | None:
        """The cheapest plan with these whole numbers: all sizes and flows are free again."""
        self._report("with the whole numbers fixed")
        try:
            found = solve_fixed(self._lp, whole[self._lp.integers], self._solve)
        except highs.NoOptimum:
            return None
        found = replace(found, branch_bound=self._bound, method="windows")
        return found if found.feasible else None

    def _each(
        self,
        solve: Callable[[Span], Any],
        spans: list[Span],
        what: str,
        done: int = 0,
        count: int | None = None,
    ) -> list[Any]:
        results = []
        with ThreadPoolExecutor(self._options.threads or machine.cores(), THREAD_NAME) as pool:
            for number, result in enumerate(pool.map(solve, spans), done + 1):
                self._report(f"{what} {number:,} of {count or len(spans):,}")
                results.append(result)
        return results

    def _report(self, detail: str) -> None:
        best = self._best.objective if self._best else None
        self._watch.report_bounds("Switching machines", detail, self._bound, best)
