"""The arguments and options that several commands share."""

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, get_args

from typer import Argument, Option

from energy_cli.basics.problems import UsageError
from energy_cli.lp.options import Method

if TYPE_CHECKING:
    from energy_cli.api import SolverOptions

_FILE = "A scenario workbook, a CESM techmap, or a PyPSA network (.nc, or a folder)."
_GAP = (
    "How far above the least cost will do: 0.001 is 0.1 %. Default: 1e-6, or 1e-4 with integers, "
    "or 0.01 with single machines."
)
_FIXED = "Keep the capacities of these earlier results, and report what goes unserved."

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
        help="A folder of series files, besides the workbook's. For a techmap, in place of "
        "../TimeSeries.",
    ),
]
Approximate = Annotated[
    bool,
    Option("--approximate", help="Go on without what a PyPSA network has and energy lacks."),
]
FixCapacity = Annotated[
    Path | None, Option("--fix-capacity", metavar="RESULTS", help=_FIXED, readable=False)
]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object, for scripts.")]
Solver = Annotated[
    str,
    Option("--solver", metavar="NAME", help="Any installed solver that linopy knows, e.g. gurobi."),
]
SolverOption = Annotated[
    list[str] | None,
    Option("--solver-option", metavar="KEY=VALUE", help="Passed to the solver. May be repeated."),
]
TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="S", help="Stop after S seconds, with the best plan so far."),
]
Gap = Annotated[float | None, Option("--gap", metavar="G", help=_GAP)]
MethodName = Annotated[
    Method,
    Option(
        "--method",
        metavar="|".join(get_args(Method)),
        help="Solve in one piece (direct), on clusters of time steps (refine), or by an interior "
        "point method made for storage (interior). auto picks the fastest.",
    ),
]


def solving(
    solver: str,
    listed: list[str] | None,
    time_limit: float | None,
    gap: float | None,
    method: Method,
) -> "SolverOptions":
    """The flags that all solving commands have, as the API takes them."""
    return {
        "solver": solver,
        "solver_options": _parsed(listed),
        "time_limit": time_limit,
        "gap": gap,
        "method": method,
    }


def _parsed(given: list[str] | None) -> dict[str, str | int | float | bool]:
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
