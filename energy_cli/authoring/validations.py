"""Excel's drop-downs and range checks, as XlsxWriter's `data_validation` takes them.

They help with typing and are no guard: pasted values pass them, and the reader checks all again.
"""

from collections.abc import Sequence
from math import inf
from typing import Any

from energy_cli.scenario.parameters import Range

Validation = dict[str, Any]

THIS_CELL = "{cell}"
"""Stands in a formula for the first cell that the check covers."""

YEAR_CHECK: Validation = {
    "validate": "integer",
    "criteria": ">=",
    "value": 0,
    "error_title": "Not a year",
    "error_message": "Enter a whole year, such as 2030.",
}


def within(allowed: Range) -> Validation:
    above = ">" if allowed.excludes_low else ">="
    tests = [f"ISNUMBER({THIS_CELL})"]
    if allowed.low > -inf:
        tests.append(f"{THIS_CELL}{above}{allowed.low:g}")
    if allowed.high < inf:
        tests.append(f"{THIS_CELL}<={allowed.high:g}")
    formula = f"AND({','.join(tests)})"
    if allowed.unlimited:
        formula = f'OR({THIS_CELL}="inf",{formula})'
    return {
        "validate": "custom",
        "value": f"={formula}",
        "error_title": "Out of range",
        "error_message": f"Enter a number: {allowed}.",
    }


def hint(text: str) -> Validation:
    """Excel shows it while the cell is selected."""
    return {"validate": "any", "input_message": text}


def one_of(choices: Sequence[str], *, others_too: bool = False) -> Validation:
    return {"validate": "list", "source": list(choices), "show_error": not others_too}


def name_on(sheet: str, *, others_too: bool = False) -> Validation:
    """A drop-down of another sheet's names. At most it warns, as the name may be added next."""
    return {
        "validate": "list",
        "sheet": sheet,
        "show_error": not others_too,
        "error_type": "warning",
        "error_title": "Unknown name",
        "error_message": f"This name is not on the sheet {sheet}. Keep it all the same?",
    }
