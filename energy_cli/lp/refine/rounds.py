"""The loop of `--method refine`. The next LP is solved while this round's plan is mended."""

from collections.abc import Generator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from energy_cli.basics import machine
from energy_cli.basics.tolerances import SMALLEST_GAP
from energy_cli.lp import highs
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Indices, Program, Solution
from energy_cli.lp.refine.clusters import ClusteredLP, Relaxed
from energy_cli.lp.refine.dispatching import Dispatcher, Trial
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.refine.recovery import Recovery
from energy_cli.lp.refine.splitting import Splitter, halved
from energy_cli.lp.watch import THREAD_NAME, Watch

_LEFT_HIDDEN = 0.1
"""Each round splits until this share of the excess is left. Less only adds useless clusters."""


def solve_refining(
    program: Program, options: SolveOptions, watch: Watch
) -> Generator[Solution, None, None]:
    """Ever better feasible solutions at full resolution. Raises `NotApplicable`."""
    lp, layout = program.lp, Layout.of(program)
    pool = ThreadPoolExecutor(options.threads or machine.cores(), THREAD_NAME)
    try:
        # The matrix products are too small to gain from threads, which would only spin.
        with threadpool_limits(1, "blas"), watch.part() as part:
            target = max(options.gap, SMALLEST_GAP)
            yield from _Rounds(lp, layout, target, part, pool).solutions()
    except (highs.ProvenUnbounded, highs.InfeasibleOrUnbounded) as verdict:
        raise highs.NoOptimum("averaged over time steps, the model has no least cost") from verdict
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class _Rounds:
    def __init__(self, lp: LP, layout: Layout, target: float, watch: Watch, pool: Executor) -> None:
        self._lp, self._layout, self._target = lp, layout, target
        self._watch, self._pool = watch, pool
        sides = np.where(np.isfinite(lp.row_upper), lp.row_upper, lp.row_lower)
        self._sides = np.nan_to_num(sides, neginf=0)
        self._clustered = ClusteredLP(lp, layout, watch)
        self._dispatcher = Dispatcher(lp, layout, watch, pool)
        self._recovery = Recovery(lp, layout, self._dispatcher, target, watch)

    def solutions(self) -> Iterator[Solution]:
        layout, recovery = self._layout, self._recovery
        clusters: Indices = np.repeat(np.arange(layout.years)[:, None], layout.steps, axis=1)
        plan = self._clustered.solve(clusters)
        while clusters.max() + 1 < clusters.size:
            self._report(clusters, plan)
            if recovery.best:
                recovery.best = replace(recovery.best, duals=plan.duals)
                yield recovery.best
            trial = recovery.attempt(plan, plan.prices)
            finer = self._split(clusters, plan, trial)
            next_plan = self._pool.submit(self._clustered.solve, finer)
            for solution in recovery.improve(plan, trial):
                self._report(clusters, plan)
                yield solution
            clusters, plan = finer, next_plan.result()
        yield self._lp.solution(plan.values, plan.duals)

    def _split(self, clusters: Indices, plan: Relaxed, trial: Trial) -> Indices:
        layout, recovery, count = self._layout, self._recovery, int(clusters.max()) + 1
        by_row = self._sides - self._lp.matrix @ plan.values
        residuals = [by_row[year.rows] for year in self._dispatcher.years]
        most = max(count, 8 * layout.years)
        excess = max(trial.excess, 0.1 * self._target * plan.size)
        finer = clusters
        for evidence in filter(None, (trial, recovery.failed)):
            splitter = Splitter(finer, evidence.duals, residuals)
            finer = splitter.split(_LEFT_HIDDEN * min(splitter.hidden, excess), most)
        may_be_done = recovery.is_near(plan, trial) and not recovery.failed
        return halved(clusters) if finer.max() < count and not may_be_done else finer

    def _report(self, clusters: Indices, plan: Relaxed) -> None:
        best = self._recovery.best
        detail = f"{clusters.max() + 1:,} clusters of {clusters.size:,} steps"
        self._watch.report_bounds("Refining", detail, plan.bound, best.objective if best else None)
