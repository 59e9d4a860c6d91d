"""The hidden sheet by which a workbook is known as ours, and which may hold the stored results.

Its rows are pairs of text, a key and a value. A key that is repeated continues its value.
"""

import io
import warnings
import zipfile
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from xlsxwriter import Workbook

from energy_cli.basics.sheets import add_sheet

SHEET = "_energy"
_CELL_LENGTH = 8000
_ABOUT = "Written by energy, which reads this sheet and no other. Leave it as it is."


def add_label(book: Workbook, ending: str, fields: Mapping[str, str] | None = None) -> None:
    sheet = add_sheet(book, SHEET)
    sheet.hide()
    row = 0
    for key, value in {"about": _ABOUT, "ending": ending, **(fields or {})}.items():
        for start in range(0, len(value), _CELL_LENGTH):
            sheet.write_row(row, 0, (key, value[start : start + _CELL_LENGTH]))
            row += 1


def read_label(path: Path) -> tuple[dict[str, str], list[str]]:
    """The label and the names of all sheets. Both are empty if it is not a workbook of ours."""
    content = path.read_bytes()
    try:
        with (
            zipfile.ZipFile(io.BytesIO(content)) as archive,
            archive.open("xl/workbook.xml") as index,
        ):
            if f'"{SHEET}"'.encode() not in index.read(1 << 20):
                return {}, []
        return _parse(content)
    except Exception:  # a damaged archive, and the XML in it, fail in too many ways to list
        return {}, []


@lru_cache(maxsize=1)  # replacing a workbook asks about it several times
def _parse(content: bytes) -> tuple[dict[str, str], list[str]]:
    from openpyxl import load_workbook

    parts: dict[str, list[str]] = {}
    with warnings.catch_warnings(action="ignore"):
        book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        for key, value in book[SHEET].iter_rows(max_col=2, values_only=True):
            if key and value is not None:
                parts.setdefault(str(key), []).append(str(value))
    return {key: "".join(values) for key, values in parts.items()}, book.sheetnames
