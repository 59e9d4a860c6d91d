"""A worksheet that can hold a large block of cells, at a fifth of the usual time a cell.

XlsxWriter keeps an object for each cell. Here whole rows are formatted at once, as the file is
written. That leans on private parts of XlsxWriter, so it is tried on one cell first. If that cell
does not come out, all are written in the usual way.
"""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache
from itertools import compress
from math import inf
from typing import Any
from zipfile import ZipFile

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import xl_col_to_name
from xlsxwriter.worksheet import Worksheet

StyledColumn = tuple[Sequence[Any], Sequence[Format]]
_FEW_ROWS = 200
_LONGEST_TEXT = 32_767


class NumberSheet(Worksheet):
    continued: Callable[[], "NumberSheet"]
    """Adds the sheet on which a table goes on that is too long for this one."""
    dim_rowmin: int
    dim_rowmax: int
    _block: tuple[int, int, Iterator[str]] | None = None
    """Its first and its last row, and the XML of each."""

    def end_with(self, first_row: int, numbers: np.ndarray, styles: Sequence[Format]) -> None:
        """Rows from `first_row` on, below all other cells, with a style for each column."""
        if numbers.size and _can_write_blocks():
            self._set_block(first_row, numbers.shape, _number_rows(first_row, numbers, styles))
            return
        for row, column in np.argwhere(np.isfinite(numbers)).tolist():
            self.write_number(first_row + row, column, numbers[row, column], styles[column])

    def fill(self, first_row: int, columns: Sequence[StyledColumn]) -> None:
        """Whole rows, which no other cell may share. NaN and empty text leave a cell blank."""
        if len(columns[0][0]) > _FEW_ROWS and _can_write_blocks() and all(map(_is_plain, columns)):
            self._set_cells(first_row, columns)
            return
        for column, (values, styles) in enumerate(columns):
            for row, (value, style) in enumerate(zip(values, styles, strict=True), first_row):
                if value is not None and value == value and value != "":
                    self.write(row, column, value, style)

    def _set_cells(self, first_row: int, columns: Sequence[StyledColumn]) -> None:
        # Texts must be in the book's table of them before it is closed.
        number = self.str_table._get_shared_string_index
        contents = [
            [
                None
                if value is None or value != value or value == ""
                else f' t="s"><v>{number(str(value))}'
                if isinstance(value, str) or abs(value) == inf
                else f"><v>{value:.16G}"
                for value in values
            ]
            for values, _ in columns
        ]
        rows = _cell_rows(first_row, contents, [styles for _, styles in columns])
        self._set_block(first_row, (len(contents[0]), len(contents)), rows)

    def _set_block(self, first_row: int, shape: tuple[int, ...], rows: Iterator[str]) -> None:
        self._block = first_row, first_row + shape[0] - 1, rows
        self._check_dimensions(first_row + shape[0] - 1, shape[1] - 1)

    def _write_rows(self) -> None:
        if self._block is None:
            return super()._write_rows()
        first_row, last_row, rows = self._block
        # The dimensions are written by now.
        end, self.dim_rowmax = self.dim_rowmax, first_row - 1
        super()._write_rows()
        self.fh.writelines(rows)
        self.dim_rowmin, self.dim_rowmax = last_row + 1, end
        if end > last_row:
            super()._write_rows()
        return None


def _is_plain(column: StyledColumn) -> bool:
    """Numbers, and texts that need none of the care that `add_sheet` takes."""
    kinds = set(map(type, column[0]))
    texts = (v for v in column[0] if isinstance(v, str)) if kinds & {str, np.str_} else ()
    is_odd = any(text.startswith("<r>") or len(text) > _LONGEST_TEXT for text in texts)
    return not is_odd and kinds <= {float, int, str, np.str_, np.float64, type(None)}


def _number_rows(first_row: int, numbers: np.ndarray, styles: Sequence[Format]) -> Iterator[str]:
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
        yield pattern.replace("#", str(row)) % tuple(values[kept].tolist())


def _cell_rows(
    first_row: int, contents: list[list[str | None]], styles: list[Sequence[Format]]
) -> Iterator[str]:
    index = {style: style._get_xf_index() for own in styles for style in dict.fromkeys(own)}
    columns = [
        [
            f'<c r="{letter}{row}" s="{index[style]}"{content}</v></c>' if content else ""
            for row, (content, style) in enumerate(zip(own, looks, strict=True), first_row + 1)
        ]
        for column, (own, looks) in enumerate(zip(contents, styles, strict=True))
        for letter in [xl_col_to_name(column)]
    ]
    for row, cells in enumerate(zip(*columns, strict=True), first_row + 1):
        yield f'<row r="{row}">{"".join(cells)}</row>'


@cache
def _can_write_blocks() -> bool:
    file = io.BytesIO()
    with suppress(AttributeError, TypeError):
        with Workbook(file, {"in_memory": True}) as book:
            sheet = book.add_worksheet("trial", NumberSheet)
            sheet.write_number(0, 0, 1.5)
            sheet._set_cells(1, [([2.5, "text"], [book.add_format()] * 2)])
        xml = ZipFile(file).read("xl/worksheets/sheet1.xml")
        return xml.count(b"<v>1.5</v>") == xml.count(b"<v>2.5</v>") == xml.count(b't="s"') == 1
    return False
