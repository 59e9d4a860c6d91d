"""The loop of `--method refine`. While one round's plan is dispatched, the next is being solved."""

from collections.abc import Generator, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from energy_cli.model.program import Floats, Indices, Program, Solution, relative_gap
from energy_cli.solving.options import SMALLEST_GAP, SolveOptions
from energy_cli.solving.refine.blending import Blender
from energy_cli.solving.refine.clusters import ClusteredLP, Relaxed
from energy_cli.solving.refine.dispatching import Dispatcher, Trial
from energy_cli.solving.refine.layout import Layout
from energy_cli.solving.refine.splitting import Splitter, halved
from energy_cli.solving.watch import THREAD_NAME, Watch
import os,time
K=dict(theta=.1,grow=1,floor=8,near=1,V=0,quick=1,sharp=0,start=0,pw=0);K.update(eval('dict(%s)'%os.environ.get('K','')))
def log(*a):
    if K['V']: print(f'{time.time()-K["t0"]:.2f} {time.process_time()-K["c0"]:.2f}',*a,flush=True)

_PRICE_STEPS = 12


def refine(
    program: Program, layout: Layout, options: SolveOptions, watch: Watch
) -> Generator[Solution, None, None]:
    """Ever better feasible solutions at full resolution, each with its proven bound."""
    K['t0']=time.time();K['c0']=time.process_time()
    with (
        threadpool_limits(1, "blas"),
        ThreadPoolExecutor(options.threads or os.cpu_count(), THREAD_NAME) as pool,
        watch.part() as part,
    ):
        yield from _Rounds(program, layout, options, part, pool).solutions()


class _Rounds:
    def __init__(self, program: Program, layout: Layout, options: SolveOptions, watch: Watch, pool: Executor):
        self.lp, self.watch, self.pool = program.lp, watch, pool
        self.target = max(options.gap, SMALLEST_GAP)
        self.layout = layout
        self.clustered = ClusteredLP(self.lp, self.layout, watch)
        self.dispatcher = Dispatcher(program, self.layout, watch, pool)
        self.blender = Blender(self.lp, self.layout, self.dispatcher.years, watch)
        self.best: Solution | None = None
        self.hint: Trial | None = None

    def solutions(self) -> Iterator[Solution]:
        clusters = np.repeat(np.arange(self.layout.years)[:, None], self.layout.steps, axis=1)
        plan = self.clustered.solve(clusters, 1e-4)
        if K['start']:
            strain = [year.strain(plan.values) for year in self.dispatcher.years]
            clusters = Splitter(clusters, [(s-s.mean(0))*abs(s-s.mean(0))**K['pw'] for s in strain], strain).split(0, K['start'] * self.layout.years)
            plan = self.clustered.solve(clusters, 1e-4)
        while True:
            count = int(clusters.max()) + 1
            self.watch.report_bounds(f"{count:,} of {clusters.size:,} steps", plan.bound, self.best and self.best.objective)
            if self.best:
                self.best = replace(self.best, duals=plan.duals, bound=plan.bound)
                yield self.best
            if count == clusters.size:
                yield Solution(plan.values, plan.duals, float(self.lp.cost @ plan.values), plan.bound)
                return
            log('n',count,self.clustered.info,plan.bound)
            trial = self._trial(plan, self._prices(plan))
            log('   ex %.1e'%(trial.excess/plan.bound),trial.feasible)
            clusters = self._split(clusters, plan, trial)
            next_plan = self.pool.submit(self.clustered.solve, clusters, max(self.target / 20, min(1e-4, trial.excess / abs(plan.bound) / 1000)))
            for solution in self._recover(plan, trial):
                log('      ub %.1e'%solution.gap)
                self.best = solution
                yield solution
            plan = next_plan.result()

    def _prices(self, plan: Relaxed) -> Floats:
        return plan.duals[self.layout.rows.annual]

    def _trial(self, plan: Relaxed, prices: Floats, growth: float = 0.0) -> Trial:
        trial = self.dispatcher.trial(plan, prices, growth)
        self.blender.offer(trial.dispatches)
        return trial

    def _split(self, clusters: Indices, plan: Relaxed, trial: Trial) -> Indices:
        strain = [year.strain(plan.values) for year in self.dispatcher.years]
        most = max(int(K['grow']*(clusters.max() + 1)), K['floor'] * self.layout.years)
        negligible = 0.1 * self.target * abs(plan.bound)
        finer = clusters
        for evidence in filter(None, (trial, self.hint)):
            duals = evidence.duals
            if K['sharp']:
                duals = []
                for year, d, s in zip(self.dispatcher.years, evidence.duals, strain):
                    base = plan.duals[year.rows]
                    e = ((d - base) * s).sum(1).clip(min=0)
                    typical = (e @ e) / (e.sum() or 1) or 1
                    duals.append(base + (d - base) * (1 + K['sharp'] * (e / typical - 1))[:, None])
            splitter = Splitter(finer, duals, strain)
            leave = K['theta'] * min(splitter.hidden, max(trial.excess, negligible))
            finer = splitter.split(leave, most)
        stuck, self.hint = self.hint is not None, None
        return halved(clusters) if finer.max() == clusters.max() and (stuck or not self._is_near(plan, trial)) else finer

    def _is_near(self, plan: Relaxed, trial: Trial) -> bool:
        return relative_gap(plan.bound, plan.bound + trial.excess) <= K['near']*self.target

    def _recover(self, plan: Relaxed, trial: Trial) -> Iterator[Solution]:
        """Look for a feasible solution near this plan: in earnest only once it may close the gap."""
        yield from self._blend(plan)
        excess = relative_gap(plan.bound, plan.bound + trial.excess)
        prices = self._prices(plan)
        if not self._is_near(plan, trial):
            if excess < 0.1 and (not self.best or self.best.gap > 10 * excess) and K['quick']:
                self._trial(plan, prices, growth=max(3 * excess, 0.01))
                yield from self._blend(plan)
            return
        growth = 0.0 if trial.feasible else self.target / 2
        leeway = self.blender.first_leeway(prices)
        for step in range(_PRICE_STEPS):
            if step == 1:
                self._trial(plan, prices, growth=max(10 * self.target, 1e-4))
                yield from self._blend(plan)
            guide = self.blender.blend(prices, leeway)
            if guide:
                log('      est %.1e'%relative_gap(plan.bound, guide.objective), guide.at_edge.sum())
                if step > 2 and relative_gap(plan.bound, guide.objective) > self.target:
                    break
                prices, leeway = guide.prices, np.where(guide.at_edge, 3 * leeway, leeway)
            elif step > 0:
                break
            trial = self._trial(plan, prices, growth)
            yield from self._blend(plan)
        self.hint = trial

    def _blend(self, plan: Relaxed) -> Iterator[Solution]:
        blend = self.blender.blend()
        if blend and (not self.best or blend.objective < self.best.objective):
            values = self.blender.values(blend)
            yield Solution(values, plan.duals, float(self.lp.cost @ values), plan.bound)
