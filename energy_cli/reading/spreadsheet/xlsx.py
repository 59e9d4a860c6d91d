"""Excel's .xlsx and .xlsm files.

The sheets are streamed here because a reader must see, in one pass, a cell's formula, its stored
value and whether it is merged. openpyxl shows only one of these at a time, and calamine reads error
values and formulas without a value as blank.
"""

import html
import posixpath
import re
from datetime import datetime, timedelta
from urllib.parse import unquote
from zipfile import ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900, from_excel

from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.grid import (
    CONSTANTS,
    ERROR_TEXT,
    Area,
    CellBudget,
    ErrorValue,
    Grid,
    Uncomputed,
    Value,
    column_number,
    to_second,
)
from energy_cli.reading.spreadsheet.markup import Attributes, chunks, elements, local, parse, whole

_DIGITS = "0123456789"
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_FORMULA = re.compile(
    r"<(?:\w+:)?f( [^<>]*+)?>([^<]*+)(?:</(?:\w+:)?f>)?\s*+(<(?:\w+:)?v>0(?:\.0*)?<)?"
)
_XLSXWRITER_BUILD = "4505"
"""XlsxWriter signs its files as this build of Excel 2007."""
_YES, _NO = ("1", "true"), ("0", "false")
# Formatting that runs to the end of a sheet is a million of these, too many to parse one by one.
_BLANK_ROW = re.compile(rb"<row r=[^<>]*+>(?:(?<=/>)|(?:<c [^<>]*+>(?<=/>))*+</row>)(?=<row r=)")
_ASIAN_DATE_FORMATS = {*range(27, 37), *range(50, 59)}


class NoWorkbook(Exception):
    """The archive is another kind of document. `main` is its main part, if it names one."""

    def __init__(self, main: str = "") -> None:
        self.main = main


class XlsxFile:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._budget = CellBudget()
        self._parts = {_part_key(name): name for name in archive.namelist()}
        main = dict(self._relations("").values()).get("officeDocument")
        if main is None and any(part.startswith("xl/") for part in self._parts):
            raise ValueError("it does not say where its workbook is")
        if main is None or main.casefold().endswith(".bin"):
            raise NoWorkbook(main or "")
        relations = self._relations(main)
        by_kind = dict(relations.values())
        workbook = elements(archive, main)
        if workbook[0][0] != "workbook":
            raise NoWorkbook(main)
        options = {k: v for tag, a in workbook if tag != "sheet" for k, v in a.items()}
        self._sheets = [(a["name"], relations[a["id"]]) for tag, a in workbook if tag == "sheet"]
        self.names = [name for name, (kind, _) in self._sheets if kind == "worksheet"]
        self.is_1904 = options.get("date1904") in _YES
        self.is_manual = options.get("calcMode") == "manual"
        self.asks_to_calculate = (
            options.get("fullCalcOnLoad") in _YES or options.get("calcCompleted") in _NO
        )
        self.is_from_excel = (
            options.get("appName") == "xl"
            and options.get("rupBuild", _XLSXWRITER_BUILD) != _XLSXWRITER_BUILD
            and not (self.is_manual or self.asks_to_calculate)
        )
        # Scripts that cannot calculate store 0 for each formula, and ask Excel to do it on opening.
        self.zero_is_placeholder = options.get("fullCalcOnLoad") in _YES
        self.strings = self._strings(by_kind.get("sharedStrings"))
        self.date_styles = self._date_styles(by_kind.get("styles"))

    def check_size(self, names: list[str]) -> None:
        """Counting cells takes a small part of the time that reading them does."""
        budget = CellBudget()
        for name, (_, part) in self._sheets:
            for chunk in chunks(self._archive, part) if name in names else ():
                budget.spend(chunk.count(b"v>") // 2 + chunk.count(b"<is>"), name)

    def grid(self, name: str) -> Grid:
        sheet = _SheetParser(self, Grid(name), self._budget)
        _, part = dict(self._sheets)[name]
        content = (_BLANK_ROW.sub(b"", chunk) for chunk in chunks(self._archive, part))
        parse(content, sheet.start, sheet.end, sheet.texts.append)
        return sheet.grid

    def formulas(self) -> tuple[set[tuple[str, str]], int, int]:
        """Their attributes and texts, their number, and how many store 0, on all sheets."""
        distinct, count, zeros = set(), 0, 0
        for _, (_, part) in self._sheets:
            found = _FORMULA.findall(whole(self._archive, part).decode(errors="replace"))
            found = [formula for formula in found if formula[1] not in CONSTANTS]
            distinct |= {(attributes, html.unescape(text)) for attributes, text, _ in set(found)}
            count, zeros = count + len(found), zeros + sum(bool(zero) for *_, zero in found)
        return distinct, count, zeros

    def _relations(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the file of each part that `part` refers to, by its id."""
        folder, name = posixpath.split(_part_key(part))
        listing = self._parts.get(posixpath.join(folder, "_rels", f"{name}.rels"))
        found = {}
        for tag, a in elements(self._archive, listing) if listing else ():
            if tag == "Relationship":
                target = posixpath.normpath(posixpath.join(folder, a["Target"].replace("\\", "/")))
                kind = a["Type"].rpartition("/")[2]
                found[a["Id"]] = kind, self._parts.get(_part_key(target), target)
        return found

    def _strings(self, part: str | None) -> list[str | None]:
        if part is None or _part_key(part) not in self._parts:
            return []
        strings = _StringsParser(self._budget)
        parse(chunks(self._archive, part), strings.start, strings.end, strings.texts.append)
        return strings.found

    def _date_styles(self, part: str | None) -> set[str]:
        formats: dict[int, str] = dict(BUILTIN_FORMATS)
        styles: list[int] = []
        section = ""
        for tag, a in elements(self._archive, part) if part else ():
            if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                formats[int(a["numFmtId"])] = a.get("formatCode", "")
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(int(a.get("numFmtId", 0)))
        dates = {number for number, code in formats.items() if is_date_format(code)}
        dates |= _ASIAN_DATE_FORMATS - formats.keys()
        return {str(index) for index, number in enumerate(styles) if number in dates}


class _StringsParser:
    """Joins the runs of each shared string, without the phonetic guides of Japanese text."""

    def __init__(self, budget: CellBudget) -> None:
        self.found: list[str | None] = []
        self.texts: list[str] = []
        self._runs: list[str] = []
        self._budget = budget

    def start(self, tag: str, attributes: Attributes) -> None:
        self.texts.clear()

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag == "t":
            self._runs.append("".join(self.texts))
        elif tag == "rPh":
            del self._runs[-1:]
        elif tag == "si":
            self._budget.spend(1, None)
            self.found.append(_text("".join(self._runs)))
            self._runs.clear()


class _SheetParser:
    def __init__(self, file: XlsxFile, grid: Grid, budget: CellBudget) -> None:
        self.grid = grid
        self.texts: list[str] = []
        self._file, self._budget = file, budget
        self._row = self._column = 0
        self._values: dict[int, Value] = {}
        self._cell: Attributes = {}
        self._stored: str | None = None
        self._inline: str | None = None
        self._formula: str | None = None
        self._run_start = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        self.texts.clear()
        if tag == "v":
            return
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self._cell = attributes
            self._stored = self._inline = self._formula = None
            address = attributes.get("r")
            self._column = column_number(address.rstrip(_DIGITS)) if address else self._column + 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
        elif tag == "rPh":
            self._run_start = len(self._inline or "")
        elif tag == "mergeCell":
            self.grid.merged.append(_area(attributes["ref"]))

    def end(self, tag: str) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "v":
            self._stored = "".join(self.texts)
        elif tag == "c":
            if (value := self._value()) is not None:
                self._values[self._column] = value
        elif tag == "row" and self._values:
            self._budget.spend(len(self._values), self.grid.name)
            self.grid.rows.setdefault(self._row, {}).update(self._values)
            self._values.clear()
        elif tag == "f":
            self._formula = "".join(self.texts)
        elif tag == "t":
            self._inline = (self._inline or "") + "".join(self.texts)
        elif tag == "rPh":
            self._inline = (self._inline or "")[: self._run_start]

    def _value(self) -> Value | None:
        stored, kind = self._stored, self._cell.get("t", "n")
        if self._inline is not None and (kind == "inlineStr" or not stored):
            stored, kind = self._inline, "str"
        is_date = self._cell.get("s", "0") in self._file.date_styles
        if self._formula is not None and not (stored and self._formula in CONSTANTS):
            formula = Uncomputed(self._formula, is_date)
            self.grid.formulas[self._row, self._column] = formula
            is_placeholder = self._file.zero_is_placeholder and stored in ("0", "")
            if stored is None or is_placeholder or (not stored and kind != "str"):
                return formula
        if not stored:
            return None
        if kind == "n":
            try:
                return moment(float(stored), self._file.is_1904) if is_date else float(stored)
            except ValueError:
                if not ERROR_TEXT.fullmatch(stored):
                    raise
                return ErrorValue(stored)
        if kind == "b":
            return stored.strip() in _YES
        if kind == "e":
            return ErrorValue(stored)
        if kind == "d":
            return stored if "-" not in stored else to_second(datetime.fromisoformat(stored))
        return self._file.strings[int(stored)] if kind == "s" else _text(stored)


def moment(days: float, is_1904: bool = False) -> Value:
    """What a number means in a cell that is formatted as a date or a time."""
    try:
        if 0 <= days < 1:
            return timedelta(seconds=round(days * 86400))
        return to_second(from_excel(days, CALENDAR_MAC_1904 if is_1904 else CALENDAR_WINDOWS_1900))
    except (OverflowError, ValueError):
        return ErrorValue("########")


def _part_key(name: str) -> str:
    """Some programs on Windows write backslashes, and letter case does not count."""
    return unquote(name).replace("\\", "/").lstrip("/").casefold()


def _area(reference: str) -> Area:
    first, _, last = reference.partition(":")
    return (*_position(first), *_position(last or first))


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip(_DIGITS)
    return int(address[len(letters) :]), column_number(letters)


def _text(stored: str) -> str | None:
    """None if there is nothing to see."""
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), stored)
    return text if tidy(text) else None
