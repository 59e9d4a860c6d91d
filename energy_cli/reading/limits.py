"""How large a file and a model may be. Each limit is checked before the memory is spent."""

from energy_cli.problems import Cell
from energy_cli.reading.findings import Findings

MEGABYTE = 1_000_000
FILE_BYTES = 100 * MEGABYTE
UNPACKED_BYTES = 600 * MEGABYTE
SERIES_BYTES = 20 * MEGABYTE
FILLED_CELLS = 10_000_000

SUBPROCESSES = 2_000
YEARS = 200
STEPS = 110_000
SCENARIOS = 1_000
SUBPROCESS_STEPS = 20_000_000
SUBPROCESS_YEAR_STEPS = 500_000_000


def within(count: int, limit: int, what: str, cell: Cell, findings: Findings) -> bool:
    if count > limit:
        message = f"The model has {count:,} {what}, and the limit is {limit:,}."
        findings.error(cell, message, "Make the model smaller, or split it.", count)
    return count <= limit


def model_fits(sizes: tuple[int, int, int], cells: tuple[Cell, ...], findings: Findings) -> bool:
    """Both are in the order subprocesses, years, time steps."""
    subprocesses, years, steps = sizes
    product = subprocesses * years * steps
    checks = (
        (subprocesses, SUBPROCESSES, "subprocesses", cells[0]),
        (years, YEARS, "years", cells[1]),
        (steps, STEPS, "time steps", cells[2]),
        (subprocesses * steps, SUBPROCESS_STEPS, "subprocesses x time steps", cells[2]),
        (product, SUBPROCESS_YEAR_STEPS, "subprocesses x years x time steps", cells[2]),
    )
    return all(within(*check, findings) for check in checks)
