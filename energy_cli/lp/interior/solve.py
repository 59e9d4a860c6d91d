"""The method from end to end: presolve, the path, its plans and proofs, and the clean plan."""

import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from energy_cli.basics import machine
from energy_cli.basics.tolerances import DEFAULT_GAP, LP_NOISE
from energy_cli.lp import highs
from energy_cli.lp.interior.certificates import proves_infeasible, proves_unbounded, ray_problem
from energy_cli.lp.interior.cleaning import dispatched, smallest, with_exact_zeros
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.presolve import Presolved, signs_by_row
from energy_cli.lp.interior.stalls import follow
from energy_cli.lp.interior.start import Point, Units, first_point
from energy_cli.lp.interior.structure import Structure
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import LP, Floats, NotApplicable
from energy_cli.lp.watch import Watch

Pair = tuple[Floats, Floats]
"""Values and duals."""
MOST_THREADS = 4
"""Beyond these, memory and Python's lock set the pace."""
LONGEST_REACH = 48
"""In steps. Work and memory grow with its square."""
REACH = 1e6
"""Times the largest demand: infeasibility is proven for values up to this. Coefficients far above
1, as behind a tiny efficiency, call for larger values, and multiply it."""
RUNAWAY = 1e3
"""Values this far above the demands, or a bound this far above the costs, hint at a ray."""
EARLY_TOLERANCE = 10
"""Times the path's own, for plans that are only kept in case the run is stopped."""
EARLY_GAIN = 8
"""Handing out a plan takes as long as half an iteration, so each must narrow the gap this much."""
WIDE_GAP = 1e-4
HELD_STEPS = 12
ENDGAME = 20
"""Iterations that may go into making the zeros exact in a plan that is within the gap."""


class Stalled(highs.NoOptimum):
    pass


def solve_interior(
    structure: Structure, options: SolveOptions, watch: Watch
) -> Generator[Pair, None, None]:
    """Ever better feasible values, with duals. The first within any gap are a clean optimum.

    Raises `highs.ProvenInfeasible`, `highs.ProvenUnbounded`, or `highs.NoOptimum` on a stall.
    """
    if structure.reach > LONGEST_REACH:
        raise NotApplicable(f"a constraint reaches back more than {LONGEST_REACH} time steps")
    watch.report(Progress("Solving", "presolve"))
    with Cores.using(options.threads or min(machine.cores(), MOST_THREADS)) as cores:
        yield from _Run(structure, options, watch, cores).solutions()


class _Run:
    def __init__(
        self, structure: Structure, options: SolveOptions, watch: Watch, cores: Cores
    ) -> None:
        self.lp, self.options, self.watch, self.cores = structure.lp, options, watch, cores
        self.structure, self._untried = structure, {"costless", "ray"}
        self.presolved = Presolved(structure, watch.check)
        self.form = self.presolved.form
        self.units = Units.of(self.form)
        matrices = (self.lp.matrix, self.form.matrix)
        largest = max(abs(matrix.data).max(initial=1) for matrix in matrices)
        self._reach = REACH * self.units.primal * max(largest / 10, 1)
        self._iteration, self._iteration_seconds, self._clock = 0, 0.0, time.monotonic()

    def solutions(self) -> Iterator[Pair]:
        form = self.form
        positive, negative = signs_by_row(form.matrix)
        impossible = np.where(form.rhs > 0, positive, negative) == 0
        self._check_infeasible(np.sign(form.rhs) * (impossible & (abs(form.rhs) > LP_NOISE)))
        if ((form.heights == 0) & (form.cost < 0)).any():
            self._solve_for_ray()
        if not len(form.cost):
            yield self._restored(form.cost, np.zeros(len(form.rhs)))
            return
        x, y = yield from self._optimum()
        least = smallest(form, x, self.units, self.cores, self._tick_cleaning)
        yield self._restored(least, y)
        yield self._restored(x, y)  # In case the caller's checks reject that one.

    def _optimum(self) -> Generator[Pair, None, Pair]:
        """Returns the optimum, zeros exact. Yields plans on the way, and the best at a stall."""
        path = Path(Newton(self.form, self.cores), self.units, first_point(self.form, self.units))
        best: Point | None = None
        best_gap, shown_gap, endgame = np.inf, np.inf, 0
        patience = HELD_STEPS if self.options.gap >= WIDE_GAP else 0
        for before in follow(path):
            gap, (x, y, _) = path.gap, path.point
            self._tick(f"gap {gap:.0e}")
            self._look_for_rays(path, before)
            endgame += best_gap < min(self.options.gap, DEFAULT_GAP)
            if endgame > ENDGAME:
                break
            is_feasible = path.primal_error <= EARLY_TOLERANCE * path.tolerance
            if patience and (patience < HELD_STEPS or gap < self.options.gap * 0.7):
                patience -= 1
                if is_feasible and self._is_within_gap(x, y, 0.8):
                    patience, leeway = 0, self.options.gap * path.size / 5
                    if (plan := dispatched(path, leeway, self._tick_cleaning)) is not None:
                        yield self._restored(plan, y)
                path.hold(patience > 0)
            if not is_feasible:
                continue
            if gap < DEFAULT_GAP / 10 and (exact := self._exact(path)) is not None:
                return exact, y
            if gap < best_gap:
                best, best_gap = path.point, gap
            # A plan within the gap would end the search, so it is held back until it is clean.
            is_news = gap < shown_gap / EARLY_GAIN and not self.options.accepts(gap / EARLY_GAIN)
            if is_news or self.watch.seconds_left < 2 * self._iteration_seconds:
                shown_gap = gap
                yield self._restored(x, y)
        if best:
            yield self._restored(np.where(best.x < path.tolerance, 0, best.x), best.y)
        else:
            self._solve_without_costs()
        if path.objective < 0 and best_gap > DEFAULT_GAP:
            self._solve_for_ray()
        raise Stalled("it stalled short of the optimum")

    def _is_within_gap(self, x: Floats, y: Floats, share: float = 1) -> bool:
        return self.options.accepts(self.lp.solution(*self._restored(x, y)).gap / share)

    def _tick_cleaning(self, _path: Path) -> None:
        self._tick("cleaning the plan")

    def _exact(self, path: Path) -> Floats | None:
        x = with_exact_zeros(path)
        return x if x is not None and self._is_within_gap(x, path.point.y) else None

    def _restored(self, x: Floats, y: Floats) -> Pair:
        values = self.presolved.values(x).clip(self.lp.lower, self.lp.upper)
        return values, self.presolved.duals(y)

    def _tick(self, state: str) -> None:
        self.watch.check()
        self._iteration += 1
        self._iteration_seconds, self._clock = time.monotonic() - self._clock, time.monotonic()
        self.watch.report(Progress("Solving", f"iteration {self._iteration}, {state}"))

    def _look_for_rays(self, path: Path, before: Point) -> None:
        """Without an optimum, the duals or the values run off along a ray."""
        x, y, _ = path.point
        if path.primal_error > path.tolerance and path.dual_objective > path.objective:
            for ray in (y - before.y, y):
                self._check_infeasible(ray)
            if path.dual_objective > RUNAWAY * path.gross:
                self._solve_without_costs()
        if (
            path.objective < -10 * abs(path.dual_objective)
            and x.max() > RUNAWAY * self.units.primal
        ):
            self._solve_for_ray()

    def _check_infeasible(self, y: Floats) -> None:
        if not np.maximum(y @ self.form.matrix, 0).sum() * self._reach < y @ self.form.rhs:
            return
        if proves_infeasible(self.lp, self.presolved.duals(y, ray=True), self._reach):
            raise highs.ProvenInfeasible

    def _solve_without_costs(self) -> None:
        """Large costs blur the duals' ray."""
        next(
            self._side_solutions("costless", replace(self.lp, cost=np.zeros_like(self.lp.cost))),
            None,
        )

    def _solve_for_ray(self) -> None:
        """Runaway values are too rough a ray to prove anything."""
        if any(
            proves_unbounded(self.lp, ray)
            for ray in self._side_solutions("ray", ray_problem(self.lp))
        ):
            raise highs.ProvenUnbounded

    def _side_solutions(self, purpose: str, lp: LP) -> Iterator[Floats]:
        """Solutions of another LP with the same matrix, once for each purpose, up to a stall."""
        if purpose not in self._untried:
            return
        self._untried.remove(purpose)
        with self.watch.part(silent=True) as part, suppress(Stalled):
            run = _Run(replace(self.structure, lp=lp), SolveOptions(), part, self.cores)
            run._untried.clear()
            yield from (values for values, _ in run.solutions())
