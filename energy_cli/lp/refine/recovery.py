"""From a clustered plan, which is slightly too good to be true, to a feasible solution near it."""

from collections.abc import Iterator

import numpy as np

from energy_cli.lp.program import LP, Floats, Solution
from energy_cli.lp.refine.blending import Blender
from energy_cli.lp.refine.clusters import Relaxed
from energy_cli.lp.refine.dispatching import Dispatcher, Trial
from energy_cli.lp.refine.layout import Layout
from energy_cli.lp.watch import Watch

_PRICE_STEPS = 12
_FALLBACK_PRICE_STEPS = 4
_FALLBACK_FROM = 0.05
"""From this excess on, a solution is kept ready in case the run is stopped."""


class Recovery:
    def __init__(
        self, lp: LP, layout: Layout, dispatcher: Dispatcher, target: float, watch: Watch
    ) -> None:
        self._lp, self._dispatcher, self._target = lp, dispatcher, target
        self._blender = Blender(lp, layout, dispatcher.years, watch)
        self.best: Solution | None = None
        self.failed: Trial | None = None
        """The last trial of a search that should have closed the gap. Its duals tell why not."""

    def attempt(self, plan: Relaxed, prices: Floats, growth: float = 0.0) -> Trial:
        trial = self._dispatcher.trial(plan, prices, growth)
        self._blender.offer(trial.dispatches)
        return trial

    def is_near(self, plan: Relaxed, trial: Trial) -> bool:
        """The excess overstates the gap, as each step that overflows a capacity pays for it."""
        return trial.excess_share(plan) <= 1.5 * self._target

    def improve(self, plan: Relaxed, trial: Trial) -> Iterator[Solution]:
        """Ever better solutions. The search is thorough only once it may close the gap."""
        self.failed = None
        excess, near = trial.excess_share(plan), self.is_near(plan, trial)
        if not near and excess > _FALLBACK_FROM:
            return
        yield from self._blend(plan)
        if not near and self._has_within(plan, 10 * excess):
            return
        aim = self._target if near else 3 * excess
        for latest in self._moving_prices(plan, trial, aim):
            trial = latest
            yield from self._blend(plan)
            if not near and self._has_within(plan, 10 * excess):
                return
        self.failed = trial if near else None

    def _has_within(self, plan: Relaxed, gap: float) -> bool:
        return self.best is not None and plan.share(self.best.objective - plan.bound) <= gap

    def _moving_prices(self, plan: Relaxed, trial: Trial, aim: float) -> Iterator[Trial]:
        """The plan's prices leave ties, so dispatches on both sides of them are needed."""
        thorough = aim == self._target
        growth = 0.0 if trial.feasible else aim / 2
        if not thorough:  # Spare capacity lets a few dispatches meet the annual rows.
            growth = aim
        prices = plan.prices
        leeway = (0.01 if thorough else 0.1) * (abs(prices) + self._dispatcher.unit_price)
        for step in range(_PRICE_STEPS if thorough else _FALLBACK_PRICE_STEPS):
            guide = self._blender.blend(prices, leeway)
            if guide:
                if step > 2 and plan.share(guide.objective - plan.bound) > aim:
                    return
                prices, leeway = guide.prices, np.where(guide.at_edge, 3 * leeway, leeway)
            elif step > 1:
                return
            if step == 1:
                self.attempt(plan, prices, growth=max(10 * aim, 1e-4))
            yield self.attempt(plan, prices, growth)

    def _blend(self, plan: Relaxed) -> Iterator[Solution]:
        blend = self._blender.blend()
        if blend and (not self.best or blend.objective < self.best.objective):
            values = self._blender.values(blend)
            self.best = self._lp.solution(values, plan.duals)
            yield self.best
