"""A worksheet that can end in a large block of numbers, at a fifth of the usual time a cell.

XlsxWriter keeps an object for each cell. Here whole rows are formatted at once, as the file is
written. This leans on its private `_write_rows`, so the tests read such sheets back.
"""

from collections.abc import Callable, Sequence
from itertools import compress

import numpy as np
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet


class NumberSheet(Worksheet):
    continued: Callable[[], "NumberSheet"]
    """Adds the sheet on which a table goes on that is too long for this one."""
    _block: tuple[int, np.ndarray, Sequence[Format]] | None = None

    def end_with(self, first_row: int, numbers: np.ndarray, styles: Sequence[Format]) -> None:
        """Rows from `first_row` on, below all other cells, with a style for each column."""
        if numbers.size:
            self._block = first_row, numbers, styles
            self._check_dimensions(first_row + len(numbers) - 1, numbers.shape[1] - 1)

    def _write_rows(self) -> None:
        if self._block is None:
            return super()._write_rows()
        first_row, numbers, styles = self._block
        self.dim_rowmax = first_row - 1  # the dimensions are written by now
        super()._write_rows()
        cells = [
            f'<c r="{xl_col_to_name(column)}#" s="{style._get_xf_index()}"><v>%.16G</v></c>'
            for column, style in enumerate(styles)
        ]
        whole_row = f'<row r="#">{"".join(cells)}</row>'
        finite = np.isfinite(numbers)
        for row, (values, kept) in enumerate(zip(numbers, finite, strict=True), first_row + 1):
            pattern = whole_row
            if not kept.all():
                pattern = f'<row r="#">{"".join(compress(cells, kept.tolist()))}</row>'
            self.fh.write(pattern.replace("#", str(row)) % tuple(values[kept].tolist()))
        return None
