"""Scenarios crossed with variations of their inputs."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from os import PathLike
from pathlib import Path

import xarray as xr

from energy_cli.basics.problems import InvalidInput, UsageError
from energy_cli.planning.validation import checked_scenario
from energy_cli.reading import Book
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies import names
from energy_cli.studies.comparison import publish
from energy_cli.studies.execution.jobs import Aim, Job, Run
from energy_cli.studies.execution.runner import Setup, running
from energy_cli.studies.study import Study, title_of
from energy_cli.studies.tornado import tornado
from energy_cli.studies.variations import Variation

Choice = tuple[tuple[Variation, float], ...]
Readings = Mapping[str, Scenario | InvalidInput]


def read_scenarios(book: Book, patterns: Sequence[str]) -> Readings:
    """Those named, or all. One with errors is a failed run, unless there is no other."""
    chosen: list[str] = []
    for pattern in patterns or ["*"]:
        found = names.matching(pattern, book.scenario_names) if patterns else book.scenario_names
        if not found:
            raise InvalidInput(book.attempt(pattern)[1])
        chosen += found
    readings: dict[str, Scenario | InvalidInput] = {}
    for name in dict.fromkeys(chosen):
        try:
            # Warnings about values are found anew for each run, with its own values.
            readings[name] = replace(
                checked_scenario(book, name), problems=book.scenario(name).problems
            )
        except InvalidInput as failure:
            readings[name] = failure
    failures = [found for found in readings.values() if isinstance(found, InvalidInput)]
    if len(failures) == len(readings):
        raise InvalidInput(dict.fromkeys(p for failure in failures for p in failure.problems))
    return readings


def by_name(scenarios: Iterable[Scenario]) -> Readings:
    given = list(scenarios)
    readings = {scenario.name: scenario for scenario in given}
    if not given or len(readings) < len(given):
        raise UsageError("Give one scenario or more, each with a name of its own.")
    return readings


def sweep(
    readings: Readings,
    variations: Sequence[Variation],
    one_at_a_time: bool,
    plan: xr.Dataset | str | PathLike[str] | None,
    setup: Setup,
) -> Study:
    """Scenarios change slowest, and the last variation fastest. `plan` fixes all capacities."""
    if one_at_a_time and not variations:
        raise UsageError("--one-at-a-time needs at least one --vary.")
    if len({variation.name for variation in variations}) < len(variations):
        raise UsageError("Two --vary name the same input. List all its values in one.")
    scenarios = [found for found in readings.values() if isinstance(found, Scenario)]
    problems = [problem for variation in variations for problem in variation.check(scenarios)]
    setup.warn(problems)
    aim = None if plan is None else _fixed_to(plan, setup.output)
    counts = [len(variation.values) for variation in variations]
    each = 1 + sum(counts) if one_at_a_time else math.prod(counts)
    with running(setup, scenarios, each * len(readings)) as runner:
        cases = list(product(readings, _choices(variations, one_at_a_time)))
        runs = runner.run(_job(name, readings[name], choice, aim) for name, choice in cases)
        runs = [_with_choice(run, choice) for run, (_, choice) in zip(runs, cases, strict=True)]
        finding = tornado(runs, variations) if one_at_a_time else None
        study = Study(title_of("Sweep", scenarios[0]), runs, finding, problems)
        return publish(study, runner.folder)


def _fixed_to(plan: xr.Dataset | str | PathLike[str], output: Path) -> Aim:
    # Imported here, so that a process that only hands out jobs seldom loads linopy.
    from energy_cli.studies.fixed_capacity import FixedCapacity

    if not isinstance(plan, xr.Dataset) and Path(plan).resolve().parent == output.resolve():
        raise UsageError(f"The sweep could overwrite {plan}. Give another folder as --output.")
    return FixedCapacity.of(plan)


def _choices(variations: Sequence[Variation], one_at_a_time: bool) -> Iterator[Choice]:
    options = [[(variation, value) for value in variation.values] for variation in variations]
    if one_at_a_time:
        yield ()
        yield from ((option,) for each in options for option in each)
    else:
        yield from product(*options)


def _job(name: str, reading: Scenario | InvalidInput, choice: Choice, aim: Aim | None) -> Job | Run:
    changes = [variation.label(value) for variation, value in choice]
    label = ", ".join([name, *changes])
    if isinstance(reading, InvalidInput):
        return Run(label, name, reading.status, reading.problems)
    for variation, value in choice:
        reading = variation.applied(reading, value)
    purpose = f"Differs from the workbook by {', '.join(changes)}." if changes else ""
    return Job(label, reading, aim, purpose)


def _with_choice(run: Run, choice: Choice) -> Run:
    values = {v.name: value if math.isfinite(value) else "inf" for v, value in choice}
    return replace(run, figures={"vary": values}) if values else run
