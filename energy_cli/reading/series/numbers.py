"""A file's column of text as numbers, with one decimal mark for all of it."""

import math
import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import FULL_WIDTH

_MISSING = {"", "-", "--", "\u2013", "\u2014", "?", "n/e", "n/a", "na", "nan", "null", "none"}
_MISSING |= {"#n/a", "#nv", "nd", "n/d", "n.d.", "n.a.", "n.v.", "---", "*", "***", "missing"}
_SPACES = dict.fromkeys(map(ord, "\u00a0\u202f\u2009'\u2019"), " ")
_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", "E": "e"} | _SPACES) | FULL_WIDTH
_WRITTEN_WITH = {
    mark: re.compile(
        rf"[+-]?(?=\{mark}?[0-9])(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[ {group}][0-9]{{3}})+(?!e))"
        rf"(?:\{mark}[0-9]*)?(?:e[+-]?[0-9]+)?(?: ?%)?"
    )
    for mark, group in (".,", ",.")
}
_CLEAR_DECIMAL = re.compile(r"-?(?:0[.,][0-9]+|[0-9]+[.,](?:[0-9]{1,2}|[0-9]{4,}))")
"""Most numbers are such, and need no closer look."""
_HUNDREDS = re.compile(r"-?[1-9]\d{0,2}")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}[.,]\d{3}")
_STORED = re.compile(r"-?\d\.\d{16}e[+-]\d+")


def stored(value: float) -> str:
    """A spreadsheet's number as a text that says nothing of how its texts are written."""
    return f"{value:.0f}" if value.is_integer() else f"{value:.16e}"


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_number(text: str) -> bool:
    return bool(_marks(text))


def mark_shown_by(texts: Iterable[str]) -> str | None:
    """The decimal mark, if some of the texts show it beyond doubt and none shows the other."""
    written = (text for text in texts if not _STORED.fullmatch(text))
    shown = {marks for marks in map(_marks, written) if len(marks) == 1}
    return shown.pop() if len(shown) == 1 else None


def mark_implied_by(column: Iterable[str]) -> str | None:
    """Whoever writes 190 and not 190.000 would not write 1.030 for 1.03, so that is 1030."""
    written = {text for text in column if text != "0" and is_number(text)}
    grouped = {text for text in written if not _HUNDREDS.fullmatch(text)}
    if grouped == written or not all(map(_THOUSANDS.fullmatch, grouped)):
        return None
    if len(marks := {text[-4] for text in grouped}) != 1:
        return None
    return ({".", ","} - marks).pop() if any(text.endswith("0") for text in grouped) else None


def read_numbers(
    texts: Sequence[str], usual_mark: str | None, place: Callable[[int], str]
) -> NDArray[np.float64]:
    """NaN for no value. `usual_mark` counts if the column does not show its own."""
    marks = {text: _marks(text) for text in dict.fromkeys(texts) if not is_missing(text)}
    examples = {found: text for text, found in reversed(marks.items())}

    def at(text: str) -> str:
        return f"{quoted(text)} in {place(texts.index(text))}"

    if "" in examples:
        remedy = "If it stands for no value, type it in 'no_value'. Otherwise correct the file."
        raise Unreadable(f"{at(examples[''])} is not a number.", remedy)
    if "." in examples and "," in examples:
        raise Unreadable(
            f"{at(examples['.'])} has a decimal point, but {at(examples[','])} a decimal comma.",
            "A spreadsheet does that to a file from another country. Use the file as delivered.",
        )
    shown = (
        found for text, found in marks.items() if len(found) == 1 and not _STORED.fullmatch(text)
    )
    mark = next(shown, usual_mark)
    ambiguous_texts = (
        text for text, found in marks.items() if len(found) > 1 and {*text} & {*found}
    )
    ambiguous = next(ambiguous_texts, None) if mark is None else None
    if ambiguous and not (mark := mark_implied_by(marks)):
        small, large = ambiguous.replace(",", "."), re.sub("[.,]", "", ambiguous)
        raise Unreadable(
            f"{at(ambiguous)} could mean {small} or {large}, and nothing in the file shows which.",
            f"Write that one value as {ambiguous}0 if it is the first, or as "
            f"{ambiguous}{',' if '.' in ambiguous else '.'}0 if it is the second.",
        )
    values = {t: _value(t, found if len(found) == 1 else mark or ".") for t, found in marks.items()}
    if endless := next((text for text, value in values.items() if math.isinf(value)), None):
        raise Unreadable(f"{at(endless)} is too large.", "Correct it in the file.")
    return np.array([values.get(text, math.nan) for text in texts])


def _marks(text: str) -> str:
    """The decimal marks with which the text is a number."""
    if _CLEAR_DECIMAL.fullmatch(text):
        return "." if "." in text else ","
    plain = text.translate(_PLAIN)
    return "".join(mark for mark, form in _WRITTEN_WITH.items() if form.fullmatch(plain))


def _value(text: str, mark: str) -> float:
    plain = text.translate(_PLAIN).replace("," if mark == "." else ".", "").replace(" ", "")
    value = float(plain.replace(",", ".").removesuffix("%"))
    return value / 100 if plain.endswith("%") else value
