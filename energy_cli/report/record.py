"""How a run was made, and what it warned of."""

import json
import math

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import DEFAULT_GAP
from energy_cli.basics.wording import MISSING, percent
from energy_cli.report.annual import Run
from energy_cli.results.certainty import how_near
from energy_cli.results.record import problems_of

NOT_WORKED_OUT = "Not worked out for this kind of run."


def status(run: Run) -> str:
    gap = float(run.attrs["gap"])
    if run.is_optimal:
        return f"Optimal within {percent(gap)}" if gap > DEFAULT_GAP else "Optimal"
    if run.attrs["status"] == "feasible":
        return f"Feasible, within {percent(gap)} of the least cost"
    return f"Not optimal, gap {percent(gap) if math.isfinite(gap) else 'unknown'}"


def alert(run: Run) -> tuple[str, str]:
    """For a plan that is not proven to be within the gap."""
    if run.attrs["status"] == "feasible":
        return (
            "This plan may not be the cheapest.",
            f"It meets every limit, but {how_near(run.data)}.",
        )
    text = f"The run stopped early. {shortfall(run)} Prices and savings are rough."
    return "This plan is not optimal.", text


def shortfall(run: Run) -> str:
    """What a stopped run has, and has not, proven."""
    gap = float(run.attrs["gap"])
    if not math.isfinite(gap):
        return "The plan meets every limit, but the best one may be much cheaper."
    return f"The plan meets every limit, but the best one may cost up to {percent(gap)} less."


def facts(run: Run) -> dict[str, str]:
    attrs = run.attrs
    versions = json.loads(attrs["versions"])
    options = json.loads(attrs["solver_options"])
    solver = [attrs["solver"], f"method {attrs['method']}"]
    return {
        "Status": status(run),
        "Scenario": attrs["scenario"],
        "Input file": attrs["input_file"] or MISSING,
        "Input hash": attrs["input_hash"][:16] or MISSING,
        "Modelled years": ", ".join(map(str, run.years)),
        "Time steps": steps(run),
        "Discount rate": percent(float(run["discount_rate"])),
        "Accounting": attrs["accounting"],
        "Solver": ", ".join(solver + [f"{key}={value}" for key, value in options.items()]),
        "Proven gap": f"{attrs['gap']:.2g}",
        "Worst violation of an equation": f"{attrs['max_violation']:.2g}",
        "Versions": ", ".join(f"{name} {version}" for name, version in versions.items()),
    }


def steps(run: Run) -> str:
    if "steps" not in run.attrs:
        return f"{float(run['dt']):g} h" if "dt" in run.data else MISSING
    return f"{run.attrs['steps']:,} of {run.attrs['step_lengths']}"


def remarks(run: Run) -> list[tuple[str, str, str]]:
    """Kind, text and cells of each problem, warnings first."""
    problems = sorted(problems_of(run.data), key=lambda problem: problem.severity == "note")
    return [
        (p.severity.capitalize(), f"{p.message} {p.remedy or ''}".strip(), _cells(p))
        for p in problems
    ]


def _cells(problem: Problem) -> str:
    return ", ".join(str(cell) for cell in (problem.cell, *problem.related) if cell)
