"""A worksheet that can end in a large block of numbers, at a fifth of the usual time a cell.

XlsxWriter keeps an object for each cell. Here whole rows are formatted at once, as the file is
written. That leans on private parts of XlsxWriter, so it is tried on one cell first. If that cell
does not come out, all are written in the usual way.
"""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from itertools import compress
from zipfile import ZipFile

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet


class NumberSheet(Worksheet):
    continued: Callable[[], "NumberSheet"]
    """Adds the sheet on which a table goes on that is too long for this one."""
    _block: tuple[int, np.ndarray, Sequence[Format]] | None = None

    def end_with(self, first_row: int, numbers: np.ndarray, styles: Sequence[Format]) -> None:
        """Rows from `first_row` on, below all other cells, with a style for each column."""
        if numbers.size and _can_write_blocks():
            self._set_block(first_row, numbers, styles)
            return
        for row, column in np.argwhere(np.isfinite(numbers)).tolist():
            self.write_number(first_row + row, column, numbers[row, column], styles[column])

    def _set_block(self, first_row: int, numbers: np.ndarray, styles: Sequence[Format]) -> None:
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


@cache
def _can_write_blocks() -> bool:
    file = io.BytesIO()
    with suppress(AttributeError, TypeError):
        with Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet("trial", NumberSheet)
            sheet.write_number(0, 0, 1.5)
            sheet._set_block(1, np.array([[2.5]]), [book.add_format()])
        xml = ZipFile(file).read("xl/worksheets/sheet1.xml")
        return xml.count(b"<v>1.5</v>") == xml.count(b"<v>2.5</v>") == 1
    return False
