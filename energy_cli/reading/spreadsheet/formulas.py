"""Values for the formulas of a workbook that a script saved without calculating it."""

from io import BytesIO
from zipfile import ZipFile

from energy_cli.reading.spreadsheet.grid import Grid, Uncomputed
from energy_cli.reading.spreadsheet.xlsx import XlsxFile


def calculate(content: bytes, grids: list[Grid]) -> None:
    """Fills in what can be calculated. The rest stays `Uncomputed`, to be named if used."""
    pending = [grid for grid in grids if _has_uncomputed(grid)]
    if not pending:
        return
    import formualizer  # Slow to load, and most workbooks have no need of it.

    try:
        outcome = formualizer.recalculate_xlsx_bytes(content)
    except Exception:  # It refuses a workbook with a feature that it does not know.
        return
    file = XlsxFile(ZipFile(BytesIO(outcome["bytes"])))
    file.zero_is_placeholder = False
    for grid in pending:
        grid.rows = file.grid(grid.name).rows


def _has_uncomputed(grid: Grid) -> bool:
    return any(Uncomputed in map(type, row.values()) for row in grid.rows.values())
