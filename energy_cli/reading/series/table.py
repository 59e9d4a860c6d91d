"""A table of a data file, as series: its times, and the columns that hold values."""

import re
from collections.abc import Collection, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key
from energy_cli.reading.series import day_rows, header_words, numbers, places, stamps
from energy_cli.reading.series.row_times import RowTimes, row_times
from energy_cli.reading.series.text_table import TextTable
from energy_cli.reading.series.time_columns import TimeColumns, time_columns

ALL_TIMES_OF_DAY = -1
"""As a column: the one series of a table that has a row for each day."""

_SOME_TIME = re.compile(r"\d:\d\d|\d[/-]\d\d?[/-]\d")


class DataTable:
    def __init__(self, text: TextTable, columns: TimeColumns | None = None) -> None:
        self.text, self.file_name, self.place = text, text.file_name, text.place
        self.time_columns = columns or time_columns(text)
        self.of_time = self.time_columns.used(text) if self.time_columns else []
        self._times_of_day = day_rows.times_of_day(text, self.time_columns)
        self._narrowed: dict[tuple[str | None, bool], DataTable] = {}
        self.headers = {
            column: header or (text.header(column),)
            for column, header in enumerate(text.headers)
            if column not in (*text.dated, *text.timed)
        } | ({ALL_TIMES_OF_DAY: (day_rows.NAME,)} if self._times_of_day else {})
        """The parts of each header. Columns of dates and times are left out."""

    @property
    def has_stamps(self) -> bool:
        return self.time_columns is not None

    @property
    def has_numbers_for_stamps(self) -> bool:
        """Such as 2021081400, or a column each for year, month and day."""
        if not self.time_columns:
            return False
        date = self.time_columns.date
        return date is None or bool(stamps.from_digits(self.text.first_text(date)))

    @cached_property
    def times(self) -> RowTimes:
        assert self.time_columns
        return row_times(self.text, self.time_columns)

    @cached_property
    def value_columns(self) -> list[int]:
        """Those that hold numbers, other than the time or a count of the rows."""
        if self._times_of_day:
            return [ALL_TIMES_OF_DAY]
        found = [column for column in self.text.numeric if column not in self.of_time]
        return [c for c in found if not self._counts_rows(c)] or found or self.text.numeric

    @property
    def unread_time_column(self) -> int | None:
        """One that seems to tell the time, and has not been understood."""
        for column in range(len(self.text.headers)) if len(self.text.headers) > 1 else ():
            is_timely = header_words.is_about_time(self.text.header(column))
            is_timely = is_timely or bool(_SOME_TIME.search(self.text.first_text(column)))
            is_known = column in self.of_time or column in self.text.dated
            if is_timely and not is_known and not self._counts_rows(column):
                return column
        return None

    def values(self, column: int, blanks: Collection[str] = ()) -> NDArray[np.float64]:
        """`blanks` are the keys of further words that stand for no value."""
        texts = self.text.texts(column)
        if blanks:
            texts = ["" if key(text) in blanks else text for text in texts]
        return numbers.read_numbers(texts, self.text.decimal_mark, self.place)

    def narrowed(self, column: int, where: str | None) -> tuple["DataTable", int]:
        """The table with a row for each period of one series, and the column's number in it."""
        is_by_day = column == ALL_TIMES_OF_DAY
        if not (where or is_by_day):
            return self, column
        if (where, is_by_day) not in self._narrowed:
            text = places.rows_where(self.text, where) if where else self.text
            table = (
                self._by_period(text, where) if is_by_day else DataTable(text, self.time_columns)
            )
            self._narrowed[where, is_by_day] = table
        return self._narrowed[where, is_by_day], day_rows.VALUES if is_by_day else column

    def refuse_several_places(self, where: str | None, of_values: Sequence[int] = ()) -> None:
        if not self.has_stamps:
            return
        stamps = self.times.stamps
        moments = stamps.wall - np.nan_to_num(stamps.offset).astype(np.int64)
        left_out = [*self.of_time, *of_values]
        if filters := places.filters_that_part(self.text, moments, left_out):
            raise places.SeveralPlaces(self.file_name, filters, where)

    def _by_period(self, text: TextTable, where: str | None) -> "DataTable":
        assert self.time_columns
        DataTable(text, self.time_columns).refuse_several_places(where, [*self._times_of_day])
        periods = day_rows.as_row_for_each_period(text, self.time_columns, self._times_of_day)
        if not len(periods.lines):
            message = f"The columns for the times of day in {quoted(self.file_name)} are empty."
            raise Unreadable(message, "Check that the download holds values.")
        return DataTable(periods)

    def _counts_rows(self, column: int) -> bool:
        if (first := self.text.first_text(column)) not in ("0", "1"):
            return False
        return all(text == str(n) for n, text in enumerate(self.text.texts(column), int(first)))
