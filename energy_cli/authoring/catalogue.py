"""The figures that every new workbook has on its sheet `catalogue`.

They are our selection from PyPSA's technology-data (commit 634cdc1), restated per unit of output
and rounded to three digits. A run reads the workbook's copy, and never this one.
"""

import csv
from importlib.resources import files
from typing import Any


def catalogue_rows() -> list[dict[str | int, Any]]:
    """By column, where a year is a number."""
    text = files(__package__).joinpath("catalogue.csv").read_text(encoding="utf-8")
    return [
        {
            int(name) if name.isdigit() else name: float(cell) if is_number else cell
            for name, cell in row.items()
            for is_number in [name.isdigit() or name == "value"]
            if cell
        }
        for row in csv.DictReader(text.splitlines())
    ]
