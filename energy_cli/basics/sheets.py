"""What every workbook that we write has in common: safe cells, styles, and a table's heading."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from energy_cli.basics.files import atomic_write

MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
DARK, MUTED, PALE = "#1F3A5F", "#5F6B7A", "#EAF0F7"
DATE_TIME = "yyyy-mm-dd hh:mm"


class Styles:
    """The formats of one workbook. Call it for any other: `styles(num_format="0.0")`."""

    def __init__(self, book: Workbook) -> None:
        self._book = book
        self._made: dict[tuple[tuple[str, Any], ...], Format] = {}
        self.title = self(bold=True, font_size=14, font_color=DARK)
        self.heading = self(bold=True, font_size=12, font_color=DARK)
        self.note = self(italic=True, font_color=MUTED)
        self.header = self(bold=True, font_color="white", bg_color=DARK, align="left")
        self.header_right = self(bold=True, font_color="white", bg_color=DARK, align="right")
        self.total = self(bold=True, top=1)
        self.wrapped = self(text_wrap=True, valign="top")
        self.date_time = self(num_format=DATE_TIME, align="left")

    def __call__(self, **properties: Any) -> Format:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format(properties)
        return self._made[key]


@contextmanager
def new_workbook(
    path: str | Path, *, overwrite: bool = True, **options: Any
) -> Iterator[tuple[Workbook, Styles]]:
    """A workbook that is written atomically on leaving. `options` are XlsxWriter's.

    Make its sheets with `add_sheet`, so that text stays text.
    """
    with atomic_write(path, overwrite=overwrite) as temporary:
        book = Workbook(temporary, {"default_date_format": DATE_TIME, **options})
        yield book, Styles(book)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which atomic_write explains


def add_sheet(book: Workbook, name: str, tab_color: str | None = None) -> Worksheet:
    """A sheet whose `write`, `write_row` and `write_column` take any of our values safely.

    Text is never taken for a formula or a link, NaN is a blank, and infinity is the text `inf`.
    """
    sheet = book.add_worksheet(name)
    for text_type in (str, np.str_):
        sheet.add_write_handler(text_type, _write_text)
    for float_type in (float, np.float64, np.float32):
        sheet.add_write_handler(float_type, _write_float)
    if tab_color:
        sheet.set_tab_color(tab_color)
    return sheet


def _write_text(sheet: Worksheet, row: int, column: int, text: str, *style: Format) -> int:
    if not text:
        return sheet.write_blank(row, column, None, *style)
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would pass this on as the XML of rich text; in fragments it is escaped.
        return sheet.write_rich_string(
            row, column, text[0], text[1], text[2:], *filter(None, style)
        )
    return sheet.write_string(row, column, str(text), *style)


def _write_float(sheet: Worksheet, row: int, column: int, number: float, *style: Format) -> int:
    if math.isfinite(number):
        return sheet.write_number(row, column, float(number), *style)
    return _write_text(sheet, row, column, "" if math.isnan(number) else str(number), *style)


def start_table(
    sheet: Worksheet,
    styles: Styles,
    title: str,
    notes: Sequence[str],
    header: Sequence[Any],
    *,
    label_columns: int = 1,
    frozen_columns: int = 1,
) -> int:
    """Write a title, notes, a blank row and a frozen header. Return the first row of data, from 0.

    The headers of the first `label_columns` columns stand left, the others right, over numbers.
    """
    sheet.write(0, 0, title, styles.title)
    sheet.write_column(1, 0, notes, styles.note)
    row = first_data_row(notes) - 1
    sheet.write_row(row, 0, header[:label_columns], styles.header)
    sheet.write_row(row, label_columns, header[label_columns:], styles.header_right)
    sheet.freeze_panes(row + 1, frozen_columns)
    return row + 1


def first_data_row(notes: Sequence[str]) -> int:
    """What `start_table` will return, for those who must point at a table before it is written."""
    return len(notes) + 3


def text_width(texts: Iterable[Any], least: float = 10, most: float = 60) -> float:
    """A column width that shows all of `texts`."""
    longest = max((len(str(text)) for text in texts), default=0)
    return min(max(1.1 * longest + 2, least), most)
