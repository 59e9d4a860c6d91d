"""Carry out one job, in whichever process or on whichever machine. It needs no shared disk."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from energy_cli.basics.problems import EnergyError, Problem, UsageError
from energy_cli.lp.options import Listener, SolveOptions
from energy_cli.lp.watch import Watch
from energy_cli.output import write_results
from energy_cli.studies.execution.jobs import Job, Run


@dataclass(frozen=True)
class Order:
    job: Job
    options: SolveOptions
    key: str
    file_name: str


@dataclass(frozen=True)
class Answer:
    """`files` holds the content of the results workbook, and of its side file if it has one."""

    run: Run
    files: dict[str, bytes] = field(default_factory=dict)


def carry_out(order: Order, listener: Listener | None = None) -> Answer:
    """A run's failure is its answer. Only what would fail every run is raised."""
    job, watch = order.job, Watch(order.options.time_limit, listener)
    try:
        results = _results(job, order.options, watch).assign_attrs(run_key=order.key)
        answer = Answer(Run.of(job.label, results), _files(results, order.file_name))
    except UsageError:
        raise
    except Exception as failure:
        answer = Answer(failed(job, failure))
    if watch.stopped_by == "interrupt":
        raise KeyboardInterrupt
    return answer


def failed(job: Job, failure: Exception) -> Run:
    if isinstance(failure, EnergyError):
        return Run(job.label, job.scenario.name, failure.status, failure.problems)
    if isinstance(failure, MemoryError):
        problem = Problem("error", "The run ran out of memory.", remedy="Use fewer --jobs.")
    else:
        message = f"Something went wrong inside energy: {type(failure).__name__}: {failure}."
        problem = Problem("error", message, remedy="Please report it.")
    return Run(job.label, job.scenario.name, "stopped", (problem,))


def _results(job: Job, options: SolveOptions, watch: Watch) -> xr.Dataset:
    # Imported here, so that a process that only hands out jobs never loads linopy.
    from energy_cli.studies.solves import Solves

    solves, scenario = Solves(options, watch), job.scenario
    results = job.aim(scenario, solves) if job.aim else solves.explained(scenario).results
    parts = [job.purpose, results.attrs.get("purpose", "")]
    # With fixed capacities, whether demand is met comes before all else.
    purpose = " ".join(parts[::-1] if "unserved" in results else parts).strip()
    return results.assign_attrs(purpose=purpose) if purpose else results


def _files(results: xr.Dataset, name: str) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="energy-") as folder:
        write_results(results, Path(folder) / name)
        return {path.name: path.read_bytes() for path in Path(folder).iterdir()}
