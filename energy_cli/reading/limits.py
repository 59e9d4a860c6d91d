"""How large a file and a model may be. Each limit is checked before the memory is spent."""

from energy_cli.basics.problems import Cell
from energy_cli.reading.findings import Findings, refusal

MEGABYTE = 1_000_000
FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 600 * MEGABYTE
NETWORK_BYTES = 4_000 * MEGABYTE
"""A solved network is mostly results, which are not read."""
SERIES_BYTES = 20 * MEGABYTE
FILLED_CELLS = 10_000_000

SUBPROCESSES = 50_000
YEARS = 200
STEPS = 40 * 8_784
SCENARIOS = 1_000
SUBPROCESS_STEPS = 20_000_000
SUBPROCESS_YEAR_STEPS = 500_000_000

_SMALLER = "Make the model smaller, or split it."


def _within(count: int, limit: int, what: str, cell: Cell, findings: Findings) -> bool:
    if count > limit:
        message = f"The model has {count:,} {what}, and the limit is {limit:,}."
        findings.error(cell, message, _SMALLER, count)
    return count <= limit


def refuse_many_subprocesses(count: int, cell: Cell) -> None:
    """For use while rows are read, as each subprocess costs far more than its cells."""
    if count > SUBPROCESSES:
        message = f"There are more than {SUBPROCESSES:,} subprocesses, which is the limit."
        raise refusal(message, _SMALLER, cell)


def model_fits(
    subprocesses: int,
    years: int,
    steps: int,
    years_cell: Cell,
    steps_cell: Cell,
    findings: Findings,
) -> bool:
    product = subprocesses * years * steps
    checks = (
        (years, YEARS, "years", years_cell),
        (steps, STEPS, "time steps", steps_cell),
        (subprocesses * steps, SUBPROCESS_STEPS, "subprocesses x time steps", steps_cell),
        (product, SUBPROCESS_YEAR_STEPS, "subprocesses x years x time steps", steps_cell),
    )
    return all(_within(*check, findings) for check in checks)
