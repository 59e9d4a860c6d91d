"""Build, solve, and hand out a plan only once it has passed the independent check."""

import json
from contextlib import closing
from dataclasses import dataclass
from importlib import metadata

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Infeasible, Interrupted, Problem, Stopped, Unbounded
from energy_cli.basics.tolerances import GROSS_VIOLATION, SAME_RESULT
from energy_cli.basics.wording import percent
from energy_cli.lp import highs
from energy_cli.lp.methods import check_solver, find_solutions
from energy_cli.lp.options import Progress, SolveOptions
from energy_cli.lp.program import Solution, TooLarge
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Amendment, Model, build
from energy_cli.model.duals import read_duals
from energy_cli.model.least_capacity import with_least_capacity
from energy_cli.model.netting import netted
from energy_cli.model.primal import read_decisions
from energy_cli.model.scale import choose_scale
from energy_cli.planning.memory import check_memory, too_large
from energy_cli.results.derive import derive
from energy_cli.results.economics import with_economics
from energy_cli.results.record import RESULTS_FORMAT, catalogue_inputs, with_problems
from energy_cli.scenario.parameters import YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.timeline import Timeline
from energy_cli.verify.verdict import verify
from energy_cli.version import __version__

_PACKAGES = ("linopy", "highspy", "xarray", "numpy")
_ODD_INPUTS = "Look for extremely large or small inputs, and leave out any solver options."


@dataclass(frozen=True)
class Plan:
    """Verified results, with the LP behind them. `duals` are as `model.duals` describes them."""

    results: xr.Dataset
    model: Model
    solution: Solution
    duals: xr.Dataset


def find_plan(
    scenario: Scenario, options: SolveOptions, watch: Watch, amendment: Amendment | None = None
) -> Plan:
    """Solve a checked scenario. `Infeasible` and `Unbounded` are bare: callers find the cause."""
    check_solver(options)
    check_memory(scenario)
    return _Search(scenario, options, watch, amendment).finish()


class _Search:
    def __init__(
        self, scenario: Scenario, options: SolveOptions, watch: Watch, amendment: Amendment | None
    ) -> None:
        self.scenario, self.options, self.watch = scenario, options, watch
        self.amendment = amendment
        self.best: tuple[Model, Solution] | None = None
        self.plan: Plan | None = None
        self.violation = 0.0
        """That of the last answer that failed the check."""
        self.failure: tuple[str, str | None] = "The solver could not close the gap.", _ODD_INPUTS

    def finish(self) -> Plan:
        try:
            self.watch.run(self._work)
        except highs.ProvenInfeasible as proof:
            bare = Problem("error", "No plan meets all the limits.")
            raise Infeasible([bare, *self._where(*proof.args)]) from None
        except highs.ProvenUnbounded:
            raise Unbounded([Problem("error", "Every plan can be bettered.")]) from None
        except highs.SolverFailed as reason:
            remedy = "Mend what the solver asks for, or leave out --solver to use HiGHS."
            self.failure = f"{str(reason).rstrip('.')}.", remedy
        except highs.NoOptimum as reason:
            self.failure = f"The solver ended without an optimum: {reason}.", _ODD_INPUTS
        except TooLarge as refusal:
            raise too_large(self.scenario, *refusal.args) from None
        except MemoryError:
            self.failure = "The computer ran out of memory.", "Model fewer years or time steps."
        if plan := self.plan or (self.best and self._checked(*self.best)):
            return plan
        error = Interrupted if self.watch.stopped_by == "interrupt" else Stopped
        raise error([*self.scenario.problems, self._stop_notice(None)])

    def _where(self, year: int | None = None, *steps: int) -> list[Problem]:
        if year is None:
            return []
        data = self.scenario.data
        first, last = map(Timeline(data).label, steps)
        when = f"In {data[YEAR].values[year]}, the time steps from {first} to {last}"
        return [Problem("note", f"{when} have no plan even by themselves.")]

    def _work(self) -> None:
        """The usual LP takes shortcuts. If its answer shows that one did not apply, do without."""
        model = self._built(careful=False)
        try:
            self._solve(model)
            if self.plan or not self.violation:
                return
        except highs.ProvenInfeasible:
            raise
        except highs.ProvenUnbounded:
            if not model.lacks_limits:
                raise
        except highs.NoOptimum:
            finer = choose_scale(model.data, careful=True).power < model.scale.power
            if not (self.violation or finer):
                raise
        del model
        self._solve(self._built(careful=True))

    def _built(self, careful: bool) -> Model:
        self.watch.report(Progress("Building"))
        data = self.scenario.coherent
        model = build(data, choose_scale(data, careful), self.amendment)
        if not self.amendment:
            self.watch.money_per_unit = model.scale.money / self.scenario.units.factor("money")
        return model

    def _solve(self, model: Model) -> None:
        with closing(find_solutions(model.program, self.options, self.watch)) as found:
            for solution in found:
                self.best = model, solution
                if self.options.ends_search(solution):
                    self.watch.report(Progress("Checking"))
                    self.plan = self._checked(model, solution)
                    if self.plan:
                        return
                    self.best = None
                    if self.violation > GROSS_VIOLATION and not model.scale.careful:
                        return

    def _checked(self, model: Model, solution: Solution) -> Plan | None:
        scenario = self.scenario
        solved = read_decisions(model, netted(model, solution.values))
        kept = self.amendment.sized if self.amendment else ()
        decisions = with_least_capacity(solved, model.data, model.scale, kept)
        results = derive(scenario, decisions)
        verdict = verify(results, scenario)
        if not verdict.passed:
            cause = f"The solver's answer failed the independent check: {verdict.worst}."
            self.failure, self.violation = (cause, _ODD_INPUTS), verdict.max_violation
            return None
        if not self.amendment and not self._costs_agree(results, model, solution):
            cause = "The recomputed costs differ from those that the solver minimised."
            self.failure = cause, _ODD_INPUTS
            return None

        status = self._status(solution)
        results.attrs.update(self._record(solution, status, verdict.max_violation))
        notes = [Problem("note", note) for note in solution.notes]
        stopped = [] if status == "optimal" else [self._stop_notice(solution)]
        results = with_problems(results, [*scenario.problems, *notes, *stopped])
        duals = read_duals(model, solution.duals, solved, decisions)
        return Plan(with_economics(results, scenario, duals), model, solution, duals)

    def _status(self, solution: Solution) -> str:
        """For single machines, a plan with a wider gap than was asked for is an ordinary result."""
        if self.options.is_optimal(solution):
            return "optimal"
        is_ordinary = solution.has_machines and self.watch.stopped_by != "interrupt"
        return "feasible" if is_ordinary else "stopped"

    def _costs_agree(self, results: xr.Dataset, model: Model, solution: Solution) -> bool:
        """Tidying a plan can make it cheaper, but never cheaper than what is proven."""
        totex = float(results["TOTEX"]) * self.scenario.units.factor("money") / model.scale.money
        rounding = SAME_RESULT * solution.size
        least = min(solution.bound, solution.objective)
        return least - rounding <= totex <= solution.objective + rounding

    def _record(self, solution: Solution, status: str, violation: float) -> dict[str, object]:
        scenario = self.scenario
        versions = {"energy": __version__} | {name: metadata.version(name) for name in _PACKAGES}
        catalogue = catalogue_inputs(scenario.sources)
        return {
            "format_version": RESULTS_FORMAT,
            "status": status,
            **(
                {"cut_short_by": self.watch.stopped_by}
                if status == "feasible" and self.watch.stopped_by
                else {}
            ),
            "scenario": scenario.name,
            "title": scenario.title,
            "gap": solution.gap,
            "max_violation": violation,
            "method": solution.method,
            "solver": self.options.solver,
            "input_file": scenario.path.name if scenario.path else "",
            "input_hash": scenario.input_hash,
            "units": json.dumps(dict(scenario.units.labels)),
            "versions": json.dumps(versions),
            "solver_options": json.dumps(dict(self.options.solver_options)),
            **({"catalogue": json.dumps(catalogue)} if catalogue else {}),
        }

    def _stop_notice(self, kept: Solution | None) -> Problem:
        cause, remedy = self.failure
        if self.watch.stopped_by == "time limit":
            cause = "The time limit was reached."
            other = "a wider --gap" if kept else "model fewer years or time steps"
            remedy = f"Allow more time, or {other}."
        elif self.watch.stopped_by == "interrupt":
            cause, remedy = "The run was interrupted.", None
        elif kept and kept.has_machines and not kept.is_interim:
            message = (
                f"This plan meets every limit, and the least cost is at most {percent(kept.gap)} "
                "below its own. The search ended there, as it found little more to gain."
            )
            remedy = "Do not rank it against a plan whose cost differs by less than that."
            return Problem("note", message, remedy=remedy)
        if kept is None:
            return Problem("error", f"{cause} No plan was verified.", remedy=remedy)
        proven = f"and within {percent(kept.gap)} of the least cost"
        if np.isinf(kept.gap):
            proven = "but how far it is from the least cost is not known"
        return Problem("warning", f"{cause} This plan is feasible, {proven}.", remedy=remedy)
