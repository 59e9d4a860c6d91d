"""OpenDocument spreadsheets, as LibreOffice saves them."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import product
from zipfile import ZipFile

from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.grid import (
    CONSTANTS,
    ERROR_TEXT,
    CellBudget,
    ErrorValue,
    Grid,
    Uncomputed,
    Value,
    to_second,
)
from energy_cli.reading.spreadsheet.markup import Attributes, chunks, parse, whole

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = ("text:s", "text:tab", "text:line-break", "text:p")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_TEXT_OR_SYNTAX = re.compile(r""""[^"]*"|\[(?:'[^']*'|[^\]'])*\]|;|\bCOM\.MICROSOFT\.""")
_REFERENCE = re.compile(r"\[\$?('.*'|[^.']*)\.([$\w]+)(?::(?:\$?\1)?\.([$\w]+))?\]")


class OdsFile:
    def __init__(self, archive: ZipFile, wanted: Callable[[str], bool]) -> None:
        self._archive = archive
        content = self._parsed(wanted)
        self.grids, self._has_skipped = (
            content.grids,
            not all(wanted(g.name) for g in content.grids),
        )
        self.has_arrays, self.has_names = content.has_arrays, content.has_names
        settings = whole(archive, "settings.xml") if "settings.xml" in archive.namelist() else b""
        self.is_manual = bool(re.search(rb'"AutoCalculate"[^<>]*>false<', settings))

    def all_grids(self) -> list[Grid]:
        """With the user's own sheets, on which formulas may draw."""
        if not self._has_skipped:
            return self.grids
        content = self._parsed(lambda name: True)
        self.has_arrays = content.has_arrays
        return content.grids

    def _parsed(self, wanted: Callable[[str], bool]) -> "_ContentParser":
        content = _ContentParser(wanted)
        parse(chunks(self._archive, "content.xml"), content.start, content.end, content.text)
        return content


def in_excel_notation(formula: str) -> str:
    """`SUM([$data.A1:.A9];1)` is `=SUM(data!A1:A9,1)`."""

    def restated(match: re.Match[str]) -> str:
        if reference := _REFERENCE.fullmatch(match[0]):
            sheet, first, last = reference.groups()
            return (f"{sheet}!" if sheet else "") + first + (f":{last}" if last else "")
        return {";": ",", "COM.MICROSOFT.": ""}.get(match[0], match[0])

    return "=" + _TEXT_OR_SYNTAX.sub(restated, formula)


class _ContentParser:
    def __init__(self, wanted: Callable[[str], bool]) -> None:
        self.grids: list[Grid] = []
        self.has_arrays = self.has_names = False
        self._wanted = wanted
        self._budget = CellBudget()
        self._skipped_depth = 0
        self._row = self._column = self._repeats = 1
        self._values: dict[int, Value] = {}
        self._cell: Attributes | None = None
        self._texts: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        # Comments and drawings hold text, and links hold tables, that are no cell's content.
        if self._skipped_depth or tag.startswith(("office:annotation", "draw:", "table:dde-")):
            self._skipped_depth += 1
        elif tag in _CELLS:
            self._cell = attributes
            self._texts.clear()
        elif tag in _SPACES:
            self._texts.append(" ")
        elif tag == "table:table-row":
            self._column, self._values = 1, {}
            self._repeats = int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:named-range", "table:named-expression", "table:database-range"):
            self.has_names = True
        elif tag == "table:table":
            self.grids.append(Grid(attributes["table:name"]))
            self._row = 1
            self._skipped_depth = 0 if self._wanted(self.grids[-1].name) else 1

    def text(self, text: str) -> None:
        if self._cell is not None and not self._skipped_depth:
            self._texts.append(text)

    def end(self, tag: str) -> None:
        if self._skipped_depth:
            self._skipped_depth -= 1
        elif tag in _CELLS and self._cell is not None:
            self._end_cell(self._cell)
            self._cell = None
        elif tag == "table:table-row":
            if self._values:
                grid = self.grids[-1]
                self._budget.spend(len(self._values) * (self._repeats - 1), grid.name)
                for row in range(self._row, self._row + self._repeats):
                    grid.rows[row] = dict(self._values)
            self._row += self._repeats

    def _end_cell(self, cell: Attributes) -> None:
        grid, row, column = self.grids[-1], self._row, self._column
        repeats = int(cell.get("table:number-columns-repeated", 1))
        if repeats < 1 or self._repeats < 1:
            raise ValueError("a cell is repeated less than once")
        self._column += repeats
        if (formula := cell.get("table:formula")) and formula.partition("=")[2] not in CONSTANTS:
            self.has_arrays |= "table:number-matrix-rows-spanned" in cell
            is_date = cell.get("office:value-type") in ("date", "time")
            self._budget.spend(repeats * self._repeats, grid.name)
            places = product(range(row, row + self._repeats), range(column, self._column))
            grid.formulas |= dict.fromkeys(places, Uncomputed(formula.partition("=")[2], is_date))
        if (value := _value(cell, "".join(self._texts))) is None:
            return
        self._budget.spend(repeats, grid.name)
        self._values.update(dict.fromkeys(range(column, self._column), value))
        height = int(cell.get("table:number-rows-spanned", 1))
        width = int(cell.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            grid.merged.append((row, column, row + height - 1, column + width - 1))


def _value(cell: Attributes, text: str) -> Value | None:
    kind, formula = cell.get("office:value-type"), cell.get("table:formula")
    if cell.get("calcext:value-type") == "error" or ERROR_TEXT.fullmatch(text.strip()):
        return ErrorValue(text.strip() or "#N/A")
    # A formula whose result is empty text has no type either, but it has a paragraph.
    if formula and kind is None and not text:
        return Uncomputed(formula.partition("=")[2])
    if kind in ("float", "percentage", "currency"):
        return float(cell["office:value"])
    if kind == "boolean":
        return cell["office:boolean-value"] in ("true", "1")
    if kind == "date":
        return to_second(datetime.fromisoformat(cell["office:date-value"]))
    if kind == "time" and (match := _DURATION.fullmatch(cell["office:time-value"])):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    text = cell.get("office:string-value") or text.strip()
    return text if tidy(text) else None
