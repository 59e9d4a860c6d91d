"""How a command ends: its exit status, its problems, and its one JSON object."""

import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext, suppress
from typing import Any

from energy_cli.basics.problems import EnergyError, Infeasible, Problem, Stopped, UsageError
from energy_cli.cli import interrupts

EXIT_STATUS = {
    "optimal": 0,
    "feasible": 0,
    "valid": 0,
    "invalid": 1,
    "infeasible": 3,
    "unbounded": 3,
    "stopped": 4,
}
WRONG_USAGE = 2

_reserved: int | None = None


def wants_json(arguments: Sequence[str]) -> bool:
    """For failures that come before the arguments are understood."""
    return "--json" in arguments


def reserve_standard_output() -> None:
    """For the JSON object. What solvers print there, from C or Python, goes to standard error."""
    global _reserved
    _reserved = os.dup(1)
    os.dup2(2, 1)


def print_json(answer: Mapping[str, Any]) -> None:
    text = json.dumps(answer, indent=2, allow_nan=False)
    interrupts.ignore()
    stream = nullcontext(sys.stdout) if _reserved is None else os.fdopen(os.dup(_reserved), "w")
    with suppress(BrokenPipeError), stream as file:
        print(text, file=file)


@contextmanager
def failures_reported(as_json: bool = False) -> Iterator[dict[str, Any]]:
    """Turn any failure into its messages and exit status.

    Keys put into the dictionary, such as the scenario's name, go into the failure's JSON.
    """
    import typer

    from energy_cli.cli.terminal import shown_remarks

    shown_remarks.clear()
    known: dict[str, Any] = {}
    try:
        yield known
    except typer.Exit:
        raise
    except (Exception, KeyboardInterrupt) as failure:
        raise typer.Exit(report_failure(failure, as_json, known)) from None


def report_failure(
    failure: BaseException, as_json: bool, known: Mapping[str, Any] | None = None
) -> int:
    """Tell the user, and return the exit status."""
    interrupts.ignore()
    from energy_cli.cli.terminal import print_problems

    status, problems = _explain(failure)
    print_problems(problems)
    if as_json:
        found = [problem.to_json() for problem in problems]
        print_json({"status": status, **(known or {}), "problems": found})
    return WRONG_USAGE if isinstance(failure, UsageError) else EXIT_STATUS[status]


def _explain(failure: BaseException) -> tuple[str, Sequence[Problem]]:
    pressed = isinstance(failure, KeyboardInterrupt) or interrupts.was_pressed()
    if pressed and not isinstance(failure, Stopped):
        proven = failure.problems if isinstance(failure, Infeasible) else ()
        return "stopped", [*proven, Problem("error", "The command was interrupted.")]
    if isinstance(failure, EnergyError):
        return failure.status, failure.problems
    if isinstance(failure, UsageError):
        return "invalid", [Problem("error", str(failure))]
    if isinstance(failure, MemoryError):
        remedy = "Close other programs, or model fewer years or time steps."
        return "stopped", [Problem("error", "The computer ran out of memory.", remedy=remedy)]
    if os.environ.get("ENERGY_DEBUG"):
        sys.excepthook(type(failure), failure, failure.__traceback__)
    message = f"Something went wrong inside energy: {type(failure).__name__}: {failure}."
    remedy = "Please report it. Set the environment variable ENERGY_DEBUG=1 to see where."
    return "stopped", [Problem("error", message, remedy=remedy)]
