"""The method from end to end: the path, its plans and proofs, and the clean plan."""

from collections.abc import Generator, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from energy_cli.basics.tolerances import DEFAULT_GAP, LP_NOISE
from energy_cli.lp import highs
from energy_cli.lp.interior.analysis import Analysis
from energy_cli.lp.interior.certificates import proves_infeasible, proves_unbounded, ray_problem
from energy_cli.lp.interior.cleaning import smallest, with_exact_zeros
from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.newton import Newton
from energy_cli.lp.interior.pace import Pace
from energy_cli.lp.interior.path import Path
from energy_cli.lp.interior.presolve import Presolved, signs_by_row
from energy_cli.lp.interior.stalls import follow
from energy_cli.lp.interior.start import Point, Units, first_point
from energy_cli.lp.interior.structure import Structure
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.watch import Watch

Pair = tuple[Floats, Floats]
"""Values and duals."""
REACH = 1e6
"""Times the largest demand: infeasibility is proven for values up to this. Coefficients far above
1, as behind a tiny efficiency, call for larger values, and multiply it."""
RUNAWAY = 1e3
"""Values this far above the demands, or a bound this far above the costs, hint at a ray."""
EARLY_TOLERANCE = 10
"""Times the path's own, for plans that are only kept in case the run is stopped."""
EARLY_GAIN = 8
"""Handing out a plan takes as long as half an iteration, so each must narrow the gap this much."""
ENDGAME = 20
"""Iterations that may go into making the zeros exact in a plan that is within the gap."""


class Stalled(highs.NoOptimum):
    pass


class Run:
    def __init__(
        self,
        structure: Structure,
        presolved: Presolved,
        analysis: Analysis,
        options: SolveOptions,
        watch: Watch,
        cores: Cores,
    ) -> None:
        self.lp, self.options, self.watch, self.cores = structure.lp, options, watch, cores
        self.structure, self.presolved, self.analysis = structure, presolved, analysis
        self._untried, self._pace = {"costless", "ray"}, Pace(watch)
        self.form = self.presolved.form
        self.units = Units.of(self.form)
        matrices = (self.lp.matrix, self.form.matrix)
        largest = max(abs(matrix.data).max(initial=1) for matrix in matrices)
        self._reach = REACH * self.units.primal * max(largest / 10, 1)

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
        least = smallest(form, x, self.units, self.cores, self._pace.on_cleaning)
        yield self._restored(least, y)
        yield self._restored(x, y)  # In case the caller's checks reject that one.

    def _optimum(self) -> Generator[Pair, None, Pair]:
        """Returns the optimum, zeros exact. Yields plans on the way, and the best at a stall."""
        path = Path(
            Newton(self.analysis, self.cores), self.units, first_point(self.form, self.units)
        )
        best: Point | None = None
        best_gap, shown_gap, endgame = np.inf, np.inf, 0
        for before in follow(path):
            gap, (x, y, _) = path.gap, path.point
            self._pace.on_path(gap)
            self._look_for_rays(path, before)
            endgame += best_gap < min(self.options.gap, DEFAULT_GAP)
            if endgame > ENDGAME:
                break
            if path.primal_error > EARLY_TOLERANCE * path.tolerance:
                continue
            if gap < DEFAULT_GAP / 10 and (exact := self._exact(path)) is not None:
                return exact, y
            if gap < best_gap:
                best, best_gap = path.point, gap
            # A plan within the gap would end the search, so it is held back until it is clean.
            is_news = gap < shown_gap / EARLY_GAIN and not self.options.accepts(gap / EARLY_GAIN)
            if is_news or self.watch.seconds_left < 2 * self._pace.seconds:
                shown_gap = gap
                yield self._restored(x, y)
        if best:
            yield self._restored(np.where(best.x < path.tolerance, 0, best.x), best.y)
        else:
            self._solve_without_costs()
        if path.objective < 0 and best_gap > DEFAULT_GAP:
            self._solve_for_ray()
        raise Stalled("it stalled short of the optimum")

    def _exact(self, path: Path) -> Floats | None:
        if (x := with_exact_zeros(path)) is None:
            return None
        return (
            x
            if self.options.accepts(self.lp.solution(*self._restored(x, path.point.y)).gap)
            else None
        )

    def _restored(self, x: Floats, y: Floats) -> Pair:
        values = self.presolved.values(x).clip(self.lp.lower, self.lp.upper)
        return values, self.presolved.duals(y)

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
            structure = replace(self.structure, lp=lp)
            presolved = Presolved(structure, part.check)
            analysis = Analysis(presolved.form, self.cores)
            run = Run(structure, presolved, analysis, SolveOptions(), part, self.cores)
            run._untried.clear()
            yield from (values for values, _ in run.solutions())
