"""The one place where a cell's content becomes a time step: a whole number, or a date and time."""

import re
import warnings
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise

from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.grid import Value, to_second
from energy_cli.wording import quoted

Step = int | datetime

_LARGEST = 10**15
_REMEDY = "Type a whole number, or a date and time such as 2030-01-31 14:00."
_NUMERIC_DATE = re.compile(
    r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? )?"
    r"(\d{4}|\d\d?)([./-]) ?(\d\d?)\2 ?(\d{4}|\d\d?)\.?"
    r"(?:(?:,? |T)(\d\d?)(?:[:.](\d\d))?(?::(\d\d))?(?:\.0+)? ?(am|pm|h|uhr)?"
    r"(?: ?\(?(?P<zone>z|utc|gmt|[a-z]{2,3}t|mes?z|cet/cest)\)?)?"
    # 13:00-14:00 is more likely an hour than an offset.
    r"(?: ?(?P<sign>\+|-(?!\d\d:)|(?<=:\d\d:\d\d)-)"
    r"(?P<hours>0\d|1[0-4]):?(?P<minutes>00|30|45))?)?",
    re.IGNORECASE,
)
_ZONES = {"cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_PERIOD_END = re.compile(r"(?<=\d) [-\u2013] \d+([./-])\d+\1\d+ .*")
_COMPACT = re.compile(r"(\d{8}):(\d{4})")
_DAY_AND_MONTH = re.compile(r"(?<![\d:])\d\d?([./-]) ?\d\d?\1")
_GERMAN_MONTHS = {
    **{"januar": "jan", "jänner": "jan", "februar": "feb", "märz": "mar", "mär": "mar"},
    **{"mrz": "mar", "mai": "may", "juni": "jun", "juli": "jul", "oktober": "oct", "okt": "oct"},
    **{"dezember": "dec", "dez": "dec", "uhr": ""},
}


class StepReader:
    """Reads the steps of one workbook. Whether 01/02 is in January is settled by all of them."""

    def __init__(self, columns: Iterable[list[Value]]) -> None:
        self._day_first = _is_day_first([_either_order(column) for column in columns])

    def __call__(self, value: Value) -> Step:
        value = cells.sound(value)
        if isinstance(value, datetime):
            return value
        try:
            if isinstance(value, str) and (moment := self._moment(_start(value))):
                return moment
        except (ValueError, OverflowError):
            raise Unreadable(f"{quoted(value)} is not a valid date and time.", _REMEDY) from None
        try:
            return cells.whole(value, "a time step", -_LARGEST, _LARGEST)
        except Unreadable:
            hint = " If it is a date, format the cell as one." if isinstance(value, float) else ""
            raise Unreadable(f"{quoted(value)} is not a time step.", _REMEDY + hint) from None

    def _moment(self, text: str) -> datetime | None:
        if match := _NUMERIC_DATE.fullmatch(text):
            day_first = True if match[2] == "." else self._day_first
            if day_first is None and len(match[1]) < 4:
                first, second = int(match[1]), int(match[3])
                if first != second and max(first, second) <= 12:
                    raise Unreadable(
                        f"The date {quoted(text)} is ambiguous: day or month could come first.",
                        "Write the dates as 2030-01-31 14:00, or store them as dates, not as text.",
                    )
                day_first = first > 12
            return _from_numbers(match, bool(day_first))
        if re.match(r"\d{4}-\d\d-\d\d|\d{8}[T ]\d", text):
            return to_second(datetime.fromisoformat(text))
        # dateutil would guess which of two numbers is the month.
        has_words = re.search(r"[^\W\d]{3}", text) and not _DAY_AND_MONTH.search(text)
        return _from_words(text) if has_words else None


def _start(text: str) -> str:
    """Grid operators publish periods, as `from - to`, and PVGIS writes 20300131:1410."""
    text = _PERIOD_END.sub("", tidy(text))
    return "T".join(match.groups()) if (match := _COMPACT.fullmatch(text)) else text


def _from_numbers(match: re.Match[str], day_first: bool) -> datetime:
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        year, month, day = first, second, third
    else:
        year = third if len(match[4]) == 4 else 2000 + third
        day, month = (first, second) if day_first else (second, first)
    hour, minute, seconds = (int(part or 0) for part in match.group(5, 6, 7))
    half = (match[8] or "").lower()
    if hour > (12 if half in ("am", "pm") else 24) or max(minute, seconds) > 59:
        raise ValueError("no such time")
    if half in ("am", "pm"):
        hour = hour % 12 + (12 if half == "pm" else 0)
    # Meter readings often end each day at 24:00.
    time = timedelta(hours=hour, minutes=minute, seconds=seconds)
    return datetime(year, month, day) + time - _ahead_of_utc(match)


def _ahead_of_utc(match: re.Match[str]) -> timedelta:
    """Other names of zones are left as local time, since many have two meanings."""
    if not match["sign"]:
        return timedelta(hours=_ZONES.get((match["zone"] or "").lower(), 0))
    offset = timedelta(hours=int(match["hours"]), minutes=int(match["minutes"]))
    return offset if match["sign"] == "+" else -offset


def _from_words(text: str) -> datetime | None:
    from dateutil import parser

    english = re.sub(r"[^\W\d]+", lambda w: _GERMAN_MONTHS.get(w[0].lower(), w[0]), text[:60])

    def zone(name: str | None, offset: int | None) -> int | None:
        """Left to itself, dateutil knows just the zones of the computer it runs on."""
        return 3600 * _ZONES.get((name or "").lower(), 0) if offset is None else offset

    try:
        with warnings.catch_warnings(action="ignore"):
            # dateutil fills in what is missing, so only a whole date gives the same twice.
            one, other = (
                parser.parse(english, default=datetime(2000 + n, n, n), tzinfos=zone)
                for n in (4, 8)
            )
    except (ValueError, ArithmeticError):
        return None
    return to_second(one) if one == other else None


def _either_order(column: list[Value]) -> list[re.Match[str]]:
    matches = (_NUMERIC_DATE.fullmatch(_start(value)) for value in column if isinstance(value, str))
    return [match for match in matches if match and len(match[1]) < 4 and match[2] != "."]


def _is_day_first(columns: list[list[re.Match[str]]]) -> bool | None:
    matches = [match for column in columns for match in column]
    days_first = sum(int(match[1]) > 12 for match in matches)
    months_first = sum(int(match[3]) > 12 for match in matches)
    if days_first or months_first:
        return days_first >= months_first
    # 01/01 23:00 followed by 02/01 00:00 is the next hour, not the next month.
    for column in columns:
        fitting = [order for order in (True, False) if _runs_through_midnight(column, order)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _runs_through_midnight(column: list[re.Match[str]], day_first: bool) -> bool:
    try:
        moments = sorted({_from_numbers(match, day_first) for match in column})
    except (ValueError, OverflowError):
        return False
    gaps = {later - earlier for earlier, later in pairwise(moments)}
    return len(gaps) == 1 and gaps.pop() < timedelta(days=1)
