"""Build, solve, and hand out a plan only once it has passed the independent check."""

import json
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from importlib import metadata

import xarray as xr

from energy_cli.lp import highs, other_solvers
from energy_cli.lp.methods import solutions
from energy_cli.lp.options import DEFAULT_GAP, Progress, SolveOptions
from energy_cli.lp.program import Program, Solution
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment, Builder, build
from energy_cli.model.duals import read_duals
from energy_cli.model.inputs import Scale, choose_scale
from energy_cli.model.least_capacity import with_least_capacity
from energy_cli.model.primal import read_decisions
from energy_cli.planning.memory import check_memory
from energy_cli.problems import Infeasible, Interrupted, Problem, Severity, Stopped, Unbounded
from energy_cli.results.derive import derive
from energy_cli.results.economics import with_economics
from energy_cli.results.record import RESULTS_FORMAT, with_problems
from energy_cli.scenario.scenario import Scenario
from energy_cli.verify.verdict import verify
from energy_cli.version import __version__

_PACKAGES = ("linopy", "highspy", "xarray", "numpy")


@dataclass(frozen=True)
class Plan:
    """Verified results, with the LP behind them for studies that read their own rows."""

    results: xr.Dataset
    program: Program
    solution: Solution
    scale: Scale


def find_plan(
    scenario: Scenario,
    options: SolveOptions,
    watch: Watch,
    amendment: Amendment | None = None,
    builder: Builder = build,
) -> Plan:
    """Solve a checked scenario. `Infeasible` is raised bare: the caller looks for the cause."""
    if options.solver == "highs":
        highs.configured(options.solver_options)
    else:
        other_solvers.check_installed(options.solver)
    check_memory(scenario)
    return _Search(scenario, options, watch, amendment, builder).finish()


class _Search:
    def __init__(
        self,
        scenario: Scenario,
        options: SolveOptions,
        watch: Watch,
        amendment: Amendment | None,
        builder: Builder,
    ) -> None:
        self.scenario, self.options, self.watch = scenario, options, watch
        self.amendment, self.builder = amendment, builder
        self.data = scenario.coherent
        self.scale = choose_scale(self.data)
        self.method = "direct"
        self.program: Program
        self.best: Solution | None = None
        self.plan: Plan | None = None
        self.shortfall = ""

    def finish(self) -> Plan:
        try:
            self.watch.run(self._work)
        except highs.ProvenInfeasible:
            raise Infeasible([Problem("error", "No plan meets all the limits.")]) from None
        except highs.ProvenUnbounded:
            raise Unbounded([Problem("error", "Every plan can be bettered.")]) from None
        except highs.NoOptimum as reason:
            self.shortfall = f"The solver ended without an optimum: {reason}."
        except MemoryError:
            self.shortfall = "The computer ran out of memory. Model fewer years or time steps."
        plan = self.plan or (self.best and self._checked(self.best))
        if plan:
            return plan
        error = Interrupted if self.watch.stopped_by == "interrupt" else Stopped
        raise error([*self.scenario.problems, self._stop_notice("error", "No plan was verified.")])

    def _work(self) -> None:
        with closing(self._solutions()) as found:
            self._take_first_verified(found)

    def _take_first_verified(self, found: Iterator[Solution]) -> None:
        for solution in found:
            self.best = solution
            if self.options.accepts(solution.gap):
                self.watch.report(Progress("Checking"))
                self.plan = self._checked(solution)
                if self.plan:
                    return
                self.best = None

    def _solutions(self) -> Generator[Solution, None, None]:
        options = self.options
        self.watch.report(Progress("Building"))
        model = self.builder(self.data, self.scale, self.amendment)
        self.program = Program.of(model)
        if options.solver != "highs":
            self.watch.report(Progress("Solving", options.solver))
            yield other_solvers.solve_with(
                options.solver, model, self.program, options.solver_options
            )
            return
        del model
        if not self.amendment:
            self.watch.money_per_unit = self.scale.money / self.scenario.units.factor("money")
        with closing(solutions(self.program, options, self.watch)) as found:
            for method, solution in found:
                self.method = method
                yield solution

    def _checked(self, solution: Solution) -> Plan | None:
        scenario, data, scale = self.scenario, self.data, self.scale
        decisions = read_decisions(self.program, solution.values, data, scale)
        kept = self.amendment.sized if self.amendment else ()
        results = derive(scenario, with_least_capacity(decisions, data, scale, kept))
        verdict = verify(results, scenario.units)
        if not verdict.passed:
            self.shortfall = f"The solver's answer failed the independent check: {verdict.worst}."
            return None
        totex = float(results["TOTEX"]) * scenario.units.factor("money") / scale.money
        minimised = solution.objective
        if not self.amendment and abs(totex - minimised) > DEFAULT_GAP * max(abs(totex), 1):
            self.shortfall = "The recomputed costs differ from those that the solver minimised."
            return None

        optimal = self.options.accepts(solution.gap)
        results.attrs.update(self._record(solution, optimal, verdict.max_violation))
        results = with_problems(results, scenario.problems)
        if not optimal:
            proven = f"This plan is feasible, and within {solution.gap:.2g} of the least cost."
            results = with_problems(results, [self._stop_notice("warning", proven)])
        duals = read_duals(self.program, solution.duals, decisions, data, scale)
        return Plan(with_economics(results, scenario, duals), self.program, solution, scale)

    def _record(self, solution: Solution, optimal: bool, violation: float) -> dict[str, object]:
        scenario = self.scenario
        versions = {"energy": __version__} | {name: metadata.version(name) for name in _PACKAGES}
        return {
            "format_version": RESULTS_FORMAT,
            "status": "optimal" if optimal else "stopped",
            "scenario": scenario.name,
            "title": scenario.title,
            "gap": solution.gap,
            "max_violation": violation,
            "method": self.method,
            "solver": self.options.solver,
            "input_file": scenario.path.name if scenario.path else "",
            "input_hash": scenario.input_hash,
            "units": json.dumps(dict(scenario.units.labels)),
            "versions": json.dumps(versions),
            "solver_options": json.dumps(dict(self.options.solver_options)),
        }

    def _stop_notice(self, severity: Severity, outcome: str) -> Problem:
        if self.watch.stopped_by == "time limit":
            cause, remedy = "The time limit was reached.", "Allow more time, or a wider --gap."
        elif self.watch.stopped_by == "interrupt":
            cause, remedy = "The run was interrupted.", None
        else:
            cause = self.shortfall or "The solver could not close the gap."
            remedy = "Look for extremely large or small inputs, and leave out any solver options."
        return Problem(severity, f"{cause} {outcome}", remedy=remedy)
