"""The one place where a cell's content becomes a name, a number, a year, a yes or a colour."""

import math
import re
from contextlib import suppress
from datetime import datetime, timedelta

import webcolors

from energy_cli.basics.tolerances import INPUT_NOISE, SHARE_NOISE
from energy_cli.basics.wording import quoted, shown
from energy_cli.reading.names import FULL_WIDTH, key, tidy
from energy_cli.reading.spreadsheet.grid import (
    ERROR_TEXT,
    RECALCULATE,
    ErrorValue,
    Uncomputed,
    Value,
)
from energy_cli.scenario.parameters import Parameter

FIRST_YEAR, LAST_YEAR = 0, 9999
LONGEST_NAME = 255
OVERSHOOT = 1.25
"""Measured output can exceed the rated one by this much. A larger share is a percentage."""

_YES = {"yes", "y", "true", "1", "x", "ja", "j", "wahr", "oui", "vrai", "si", "sí", "✓", "✔"}
_NO = {"no", "n", "false", "0", "-", "nein", "falsch", "non", "faux", "nee"}
_INFINITE = {"inf", "infinity", "infinite", "unlimited", "∞"}
_PLAIN = re.compile(r"([0-9]+([.,][0-9]*)?|[.,][0-9]+)(e[+-]?[0-9]+)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ .,'])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}")
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"}) | FULL_WIDTH
_COLOR = re.compile(r"#?([0-9a-f]{6})|#([0-9a-f]{3})")


class Unreadable(Exception):
    """A cell does not hold what its column needs."""

    def __init__(self, message: str, remedy: str) -> None:
        super().__init__(message)
        self.message, self.remedy = message, remedy


def sound(value: Value) -> str | float | bool | datetime | timedelta:
    """The value, unless it is an error or a formula without a value."""
    if isinstance(value, Uncomputed):
        obstacle = value.obstacle or "it could not be calculated here"
        raise Unreadable(
            f"The file holds {value.stored or 'no value'} for the formula {quoted(value)}, "
            f"{'but' if value.stored else 'and'} {obstacle}.",
            RECALCULATE,
        )
    if isinstance(value, ErrorValue) or (isinstance(value, str) and ERROR_TEXT.fullmatch(value)):
        raise Unreadable(
            f"The cell holds the error {quoted(value)}.", "Mend its formula, or type the value."
        )
    return value


def text(value: Value) -> str:
    value = sound(value)
    return tidy(value) if isinstance(value, str) else shown(value)


def name(value: Value) -> str:
    if isinstance(value, datetime | timedelta):
        raise Unreadable(
            f"The name has become the date or time {quoted(value)}.",
            "Format the cell as text and type the name again.",
        )
    found = text(value)
    if len(found) > LONGEST_NAME or not found.replace("\u200d", "").isprintable():
        raise Unreadable(
            f"The name {quoted(found)} is too long, or holds a character that cannot be shown.",
            f"Type it again, with at most {LONGEST_NAME} characters.",
        )
    return found


def number(value: Value, decimal_mark: str | None = None) -> float:
    """`decimal_mark` settles text such as 1,250, which is otherwise refused."""
    value = sound(value)
    if isinstance(value, datetime | timedelta):
        raise Unreadable(
            f"The cell holds the date or time {quoted(value)} where a number belongs.",
            "Excel turns entries such as 1.5 or 1/2 into dates. "
            "Format the cell as a number and type the value again.",
        )
    if isinstance(value, str):
        return _number_in_text(value, decimal_mark)
    if isinstance(value, bool) or math.isnan(value):
        raise Unreadable(f"{quoted(value)} is not a number.", "Type a number.")
    return value


def decimal_mark_of(value: str) -> str | None:
    """The mark that a number stored as text shows, beyond doubt, to be the decimal one."""
    digits = value.strip(" +-%").lower()
    if _PLAIN.fullmatch(digits) and not _EITHER_WAY.fullmatch(digits):
        return next((mark for mark in ".," if mark in digits), None)
    return None


def _number_in_text(value: str, decimal_mark: str | None) -> float:
    # Excel's leading apostrophe ends up in the text when a script writes it.
    digits = tidy(value).translate(_SIGNS).lower().removeprefix("'")
    sign = -1.0 if digits.startswith("-") else 1.0
    digits = digits[1:].lstrip() if digits.startswith(("+", "-")) else digits
    if digits in _INFINITE:
        return sign * math.inf
    divisor = 100 if digits.endswith("%") else 1
    digits = digits.removesuffix("%").rstrip()
    if (match := _EITHER_WAY.fullmatch(digits)) and match[1] != decimal_mark:
        small, large = float(digits.replace(",", ".")), digits.replace(match[1], "")
        raise Unreadable(
            f"The text {quoted(value)} is ambiguous: it could mean {small:g} or {large}.",
            "Format the cell as a number, and type the value without a thousands separator.",
        )
    if not _PLAIN.fullmatch(digits):
        if not (match := _GROUPED.fullmatch(digits)):
            raise Unreadable(f"{quoted(value)} is not a number.", _how_to_write(value))
        digits = digits.replace(match[1], "")
    found = float(digits.replace(",", "."))
    if math.isinf(found):
        raise Unreadable(f"{quoted(value)} is too large.", "Type a smaller number, or inf.")
    return sign * float(f"{found / divisor:.15g}") if divisor > 1 else sign * found


def _how_to_write(value: str) -> str:
    if value.lstrip().startswith("="):
        return "This formula is stored as text. Format the cell as a number and enter it again."
    if re.search(r"\d", value):
        return "Type one number, without a unit or other text."
    return "Type a number, or leave the cell blank."


def in_range(found: float, parameter: Parameter) -> float:
    """The number, without what rounding in a formula has left of a 0 or added to a 1."""
    limits = parameter.range
    if _is_noise(found, parameter):
        found = 0.0
    elif 0 < found - limits.high < SHARE_NOISE:
        found = limits.high
    if limits.low < found < limits.high or limits.holds(found):
        return found
    remedy = "Type a number in that range."
    if limits.high == 1 and 1 < found <= OVERSHOOT:
        remedy = "Cap it at 1, as with =MIN(1, ...), or divide all values by the largest."
    elif limits.high == 1 and 1 < found <= 100:
        remedy = f"If you mean {found:g} %, type {found / 100:g}."
    raise Unreadable(f"{parameter.name} is {shown(found)}, but must be {limits}.", remedy)


def _is_noise(found: float, parameter: Parameter) -> bool:
    if -SHARE_NOISE < found < 0 <= parameter.range.low:
        return True
    if abs(found) >= INPUT_NOISE:
        return False
    # In very large units a real figure can be this small, but then it has few digits.
    is_typed = abs(found) >= 1e-3 * INPUT_NOISE and float(f"{found:.6g}") == found
    return not (parameter.quantity and is_typed)


def whole(value: Value, what: str, low: float, high: float) -> int:
    found = number(value)
    if not (low <= found <= high and abs(found - round(found)) < 1e-9):
        raise Unreadable(
            f"{quoted(value)} is not {what}.", f"Type a whole number from {low} to {high}."
        )
    return round(found)


def year(value: Value) -> int:
    if isinstance(sound(value), datetime | timedelta):
        raise Unreadable(
            f"The cell holds the date or time {quoted(value)} where a year belongs.",
            "Format the cell as a number and type the year alone, such as 2030.",
        )
    try:
        return whole(value, "a year", FIRST_YEAR, LAST_YEAR)
    except Unreadable:
        raise Unreadable(f"{quoted(value)} is not a year.", "Type one such as 2030.") from None


def yes_or_no(value: Value) -> bool:
    word = re.sub(r"[.,]0+$", "", key(text(value)))
    if word not in _YES | _NO:
        raise Unreadable(f"{quoted(value)} is neither yes nor no.", "Type yes or no.")
    return word in _YES


def color(value: Value) -> str:
    word = key(text(value))
    if match := _COLOR.fullmatch(word):
        return "#" + (match[1] or "".join(2 * digit for digit in match[2]))
    with suppress(ValueError):
        return str(webcolors.name_to_hex(word))
    raise Unreadable(
        f"{quoted(value)} is not a colour, so one is chosen for you.",
        "Type # and six hexadecimal digits, such as #1f77b4.",
    )
