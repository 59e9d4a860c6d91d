"""The arguments and options that several commands share."""

from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli.lp.options import Method
from energy_cli.problems import UsageError

_FILE = "A scenario workbook or a CESM techmap."

# Whether a file can be read is for the reader to say: that is invalid input, not wrong usage.
InputFile = Annotated[Path, Argument(metavar="FILE", help=_FILE, readable=False)]
ScenarioName = Annotated[
    str | None,
    Option("--scenario", metavar="NAME", help="Default: base, or a techmap's first scenario."),
]
SeriesDir = Annotated[
    Path | None,
    Option(
        "--series-dir",
        metavar="DIR",
        help="The folder of a techmap's series. Default: ../TimeSeries, or beside the techmap.",
    ),
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object, for scripts.")]
Solver = Annotated[
    str,
    Option("--solver", metavar="NAME", help="Any installed solver that linopy knows, e.g. gurobi."),
]
SolverOptions = Annotated[
    list[str] | None,
    Option("--solver-option", metavar="KEY=VALUE", help="Passed to the solver. May be repeated."),
]
TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="S", help="Stop after S seconds, with the best plan so far."),
]
Gap = Annotated[
    float,
    Option("--gap", metavar="G", help="How far above the least cost will do: 0.001 is 0.1 %."),
]
MethodName = Annotated[
    Method,
    Option(
        "--method",
        metavar="auto|direct|refine",
        help="Solve in one piece (direct) or on clusters of time steps (refine). "
        "auto picks the faster.",
    ),
]


def parse_solver_options(given: list[str] | None) -> dict[str, str | int | float | bool]:
    options = {}
    for option in given or ():
        key, _, value = (part.strip() for part in option.partition("="))
        if not key or not value:
            raise UsageError(f"--solver-option '{option}' is not KEY=VALUE, such as presolve=off.")
        options[key] = _typed(value)
    return options


def _typed(text: str) -> str | int | float | bool:
    for number_type in (int, float):
        with suppress(ValueError):
            return number_type(text)
    return {"true": True, "false": False}.get(text.lower(), text)
