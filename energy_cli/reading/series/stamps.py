"""The one place where a cell or a field of a file becomes a date and time."""

import re
import warnings
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from energy_cli.basics.wording import quoted
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import tidy
from energy_cli.reading.spreadsheet.grid import Value

MINUTE, HOUR, DAY = 60, 3600, 86400
EXAMPLE = "2030-01-31 14:00"

_EPOCH = datetime(1970, 1, 1)
_YEARS = range(2, 9998)
_LONGEST = 120
_WEEKDAY = r"(?:(?:mo|tu|we|th|fr|sa|su|di|mi|do|so)[a-z]*\.?,? )?"
_NUMBERS = r"(?:\d{4}|\d\d?)[./-] ?\d\d?[./-] ?(?:\d{4}|\d\d?)\.?"
_WORDS = r"\d\d?\.?[ -]?[^\W\d]{3,}\.?[ -]?(?:\d{4}|\d\d)|[^\W\d]{3,}\.? \d\d?,? \d{4}"
_DATE = rf"{_NUMBERS}|{_WORDS}|\d{{8}}(?=[T :]\d)"
_REST = r"(?:[^,;|]+|, )*+"
"""The end of a span, which is not looked at. It must not swallow the fields after it."""
_STAMP = re.compile(
    rf"{_WEEKDAY}({_DATE})(?:(?:,? |T|:)(.+?))??"
    rf"(?:(?: ?[-\u2013/] ?| to | bis ){_WEEKDAY}(?:{_DATE}){_REST})?",
    re.IGNORECASE,
)
_NUMERIC_DATE = re.compile(r"(\d+)([./-]) ?(\d+)\2 ?(\d+)\.?")
_CLOCK = r"(\d\d?)(?:[ab](?=:))?(?:[:.]?(\d\d)(?::?(\d\d)(?:[.,](\d+))?)?)? ?([ap]\.? ?m\.?|h|uhr)?"
"""2A:00 and 2B:00 are the hour that comes twice."""
_HOUR_SPAN = re.compile(r"^([01]?\d|2[0-3])\s?[\u2013-]\s?([01]?\d|2[0-4])$")
_MIDNIGHT = re.compile(r"|0?0:00(:00(\.0+)?)?|12:00(:00)? ?am", re.IGNORECASE)
_DIGITS = re.compile(
    r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
    r"(?:([01]\d|2[0-4])(?::?([0-5]\d)([0-5]\d)?)?)?"
)
_TIME = re.compile(
    rf"{_CLOCK}(?: ?\(?(?P<zone>z|utc|[a-z]{{2,3}}t|mes?z|cet/cest)"
    r"(?: ?(?P<named>[+-]\d\d?(?::?\d\d)?))?\)?)?"
    rf"(?P<rest> ?[+\u2013-] ?\d{_REST})?",
    re.IGNORECASE,
)
_OFFSET = re.compile(r" ?([+-])(0?\d|1[0-4])(?::?(00|30|45))?(?: \(?[a-z]{3,4}\)?)?", re.I)
_END = re.compile(rf" ?[\u2013-] ?(?=\d\d?[:.]\d\d){_CLOCK}", re.IGNORECASE)
_HOURS_AHEAD = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
"""Other abbreviations are left as local time, since many have two meanings."""
_DASHED_TIME = re.compile(r"[\u2013-]\s*\d\d?(:|\.\d\d(?![.\d])|$)")
_SLASHED_DATE = re.compile(r"^\D*\d\d?[/-]\s*\d")
_COMPACT = re.compile(r"\d{8}:\d{4}")
_DAY_AND_MONTH = re.compile(r"(?<![\d:])\d\d?([./-]) ?\d\d?\1")
_GERMAN_MONTHS = {
    **{"januar": "jan", "jänner": "jan", "februar": "feb", "märz": "mar", "mär": "mar"},
    **{"mrz": "mar", "mai": "may", "juni": "jun", "juli": "jul", "oktober": "oct", "okt": "oct"},
    **{"dezember": "dec", "dez": "dec", "uhr": ""},
}


class Stamp(NamedTuple):
    wall: int
    """Seconds since 1970 on the stamp's own clock. Of a span, its start."""
    offset: int | None = None
    """Seconds by which that clock is ahead of UTC, if the stamp says."""


class StampReader:
    """Reads the stamps of one column. What one alone leaves open is settled by all of them."""

    def __init__(self, column: Sequence[Value], day_first: bool | None) -> None:
        self._day_first = day_first
        self._has_spans = _has_spans({time for _, time in _all_parts(column, _DASHED_TIME)})

    def __call__(self, value: Value) -> Stamp | None:
        """None if the value does not look like a date at all."""
        try:
            if isinstance(value, datetime):
                return _of(value)
            if not isinstance(value, str):
                return None
            if (parts := date_and_time(value)) and (time := _time(parts[1], self._has_spans)):
                day = _day(parts[0], self._day_first)
                return None if day is None else Stamp(day + time.wall, time.offset)
            return _in_another_form(tidy(value[:_LONGEST]))
        except (ValueError, OverflowError):
            message = f"{quoted(value)} is not a valid date and time."
            raise Unreadable(message, f"Write it as {EXAMPLE}.") from None

    def is_span(self, text: str) -> bool:
        """Whether it gives both the start and the end of its period."""
        if not (match := _STAMP.fullmatch(tidy(text))):
            return False
        time = _time_match(match[2] or "")
        has_end = time and time["rest"] and not time["zone"] and _END.fullmatch(time["rest"])
        return match.end(2 if match[2] else 1) < match.end() or bool(has_end and self._has_spans)


def looks_like_stamp(text: str) -> bool:
    """By its form, whether or not there is such a day."""
    if parts := date_and_time(text):
        return not parts[1] or bool(_TIME.fullmatch(parts[1]))
    with suppress(ValueError, OverflowError):
        return _in_another_form(text[:_LONGEST]) is not None
    return False


def looks_like_time(text: str) -> bool:
    """A time of day without a date."""
    if _HOUR_SPAN.match(text):
        return True
    return bool(re.match(r"\d\d?([AB]?:\d\d| ?[ap]\.?m)", text, re.I) and _TIME.fullmatch(text))


def from_digits(text: str) -> str | None:
    """2030013114 as 2030-01-31 14:00:00. Only a whole column of them shows that they are stamps."""
    if not (match := _DIGITS.fullmatch(text)):
        return None
    return "{}-{}-{} {}:{}:{}".format(*match.groups("00"))


def date_alone(text: str) -> str | None:
    """The date of a stamp that has no time of day, or just the midnight that a spreadsheet adds."""
    parts = date_and_time(text)
    return parts[0] if parts and _MIDNIGHT.fullmatch(parts[1]) else None


def is_written_as_24(text: str) -> bool:
    parts = date_and_time(text)
    return bool(parts and parts[1].startswith("24"))


def is_in_utc_notation(value: Value) -> bool:
    """20300131:1410 is the notation of PVGIS, which gives all its times in UTC."""
    return isinstance(value, str) and bool(_COMPACT.fullmatch(value.strip()))


def as_datetime(seconds: int) -> datetime:
    return _EPOCH + timedelta(seconds=int(seconds))


def as_text(seconds: int) -> str:
    return as_datetime(seconds).isoformat(" ", "minutes")


def is_day_first(columns: Sequence[Sequence[Value]]) -> bool | None:
    """Whether 01/02 is in February, or None if no date of these columns shows it."""
    dates = {parts[0] for column in columns for parts in _all_parts(column, _SLASHED_DATE)}
    unsettled = [m for m in map(_NUMERIC_DATE.fullmatch, dates) if m and _may_be_month_first(m)]
    days_first = sum(int(match[1]) > 12 for match in unsettled)
    months_first = sum(int(match[3]) > 12 for match in unsettled)
    if days_first or months_first:
        return days_first >= months_first
    # 01/01 23:00 followed by 02/01 00:00 is the next hour, not the next month.
    for column in columns if unsettled else ():
        fitting = [order for order in (True, False) if _runs_through_midnight(column, order)]
        if len(fitting) == 1:
            return fitting[0]
    return None


def _runs_through_midnight(column: Sequence[Value], day_first: bool) -> bool:
    try:
        moments = sorted({s.wall for s in map(StampReader(column, day_first), column) if s})
    except Unreadable:
        return False
    gaps = {later - earlier for earlier, later in pairwise(moments)}
    return len(gaps) == 1 and gaps.pop() < DAY


def date_and_time(text: str) -> tuple[str, str] | None:
    """Each recurs in a column, and so is worked out only once."""
    if len(text) > _LONGEST:
        return None
    is_tidy = text.isascii() and text.isprintable() and "  " not in text
    match = _STAMP.fullmatch(text.strip() if is_tidy else tidy(text))
    return match and (match[1], match[2] or "")


def _all_parts(column: Sequence[Value], sign: re.Pattern[str]) -> list[tuple[str, str]]:
    """Of the texts with that sign in them, which is much quicker to look for."""
    texts = (value for value in column if isinstance(value, str) and sign.search(value))
    return list(filter(None, map(date_and_time, dict.fromkeys(texts))))


def _may_be_month_first(numeric_date: re.Match[str]) -> bool:
    return len(numeric_date[1]) < 4 and numeric_date[2] != "."


@lru_cache(maxsize=1024)
def _day(text: str, day_first: bool | None) -> int | None:
    if text.isdigit():
        return _of(datetime.fromisoformat(text)).wall
    if not (match := _NUMERIC_DATE.fullmatch(text)):
        stamp = _in_another_form(text)
        return stamp and stamp.wall
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        return _of(datetime(first, second, third)).wall
    if not _may_be_month_first(match):
        day_first = True
    elif day_first is None and first != second and max(first, second) <= 12:
        raise Unreadable(
            f"The date {quoted(text)} is ambiguous: day or month could come first.",
            f"Write the dates as {EXAMPLE}, or store them as dates, not as text.",
        )
    elif day_first is None:
        day_first = first > 12
    day, month = (first, second) if day_first else (second, first)
    return _of(datetime(third if len(match[4]) == 4 else 2000 + third, month, day)).wall


@lru_cache(maxsize=4096)
def _time(text: str, has_spans: bool) -> Stamp | None:
    if not text:
        return Stamp(0)
    if not (match := _time_match(text)):
        return None
    rest = match["named"] or match["rest"]
    if rest and not (has_spans and not match["zone"] and _END.fullmatch(rest)):
        if not (offset := _OFFSET.fullmatch(re.sub(r"^-(?=00:?00$)", "+", rest))):
            return None
        ahead = HOUR * int(offset[2]) + MINUTE * int(offset[3] or 0)
        return Stamp(_since_midnight(match), ahead if offset[1] == "+" else -ahead)
    hours = _HOURS_AHEAD.get((match["zone"] or "").lower())
    return Stamp(_since_midnight(match), None if hours is None else HOUR * hours)


def _time_match(text: str) -> re.Match[str] | None:
    return _TIME.fullmatch(_HOUR_SPAN.sub(r"\1:00-\2:00", text))


def _since_midnight(match: re.Match[str]) -> int:
    hour, minute, second = (int(part or 0) for part in match.group(1, 2, 3))
    half = re.sub(r"\W", "", match[5] or "").lower()
    # Meter readings often end each day at 24:00.
    if hour > (12 if half in ("am", "pm") else 24) or max(minute, second) > 59:
        raise ValueError("no such time")
    if half in ("am", "pm"):
        hour = hour % 12 + (12 if half == "pm" else 0)
    return HOUR * hour + MINUTE * minute + second + ((match[4] or "0")[0] >= "5")


def _has_spans(times: set[str]) -> bool:
    """13:00-14:00 is an hour, and 03:00-05:00 an offset: a column has two offsets at most."""
    matches = [m for m in map(_time_match, times) if m and m["rest"] and not m["zone"]]
    ends = {match: end for match in matches if (end := _END.fullmatch(match["rest"]))}
    rests = {match["rest"] for match in ends}
    if len(rests) > 2 or not all(map(_OFFSET.fullmatch, rests)):
        return True
    with suppress(ValueError):
        return all(
            0 < (_since_midnight(e) - _since_midnight(m)) % DAY <= HOUR for m, e in ends.items()
        )
    return False


def _of(moment: datetime) -> Stamp:
    if moment.year not in _YEARS:
        raise ValueError("out of the calendar's reach")
    offset = moment.utcoffset()
    wall = round((moment.replace(tzinfo=None) - _EPOCH).total_seconds())
    return Stamp(wall, None if offset is None else int(offset.total_seconds()))


def _in_another_form(text: str) -> Stamp | None:
    if re.match(r"\d{4}-\d\d-\d\d|\d{8}[T ]\d", text):
        return _of(datetime.fromisoformat(text))
    # dateutil would guess which of two numbers is the month.
    if not (re.search(r"[^\W\d]{3}", text) and re.search(r"\d", text)) or _DAY_AND_MONTH.search(
        text
    ):
        return None
    from dateutil import parser

    english = re.sub(r"[^\W\d]+", lambda word: _GERMAN_MONTHS.get(word[0].lower(), word[0]), text)
    # dateutil reads UTC+2 as POSIX does: two hours behind.
    english = re.sub(r"[A-Za-z]{3,4} ?(?=[+-]\d\d?(:?\d\d)?\)?$)", _without_zone, english)

    def zone(name: str | None, offset: int | None) -> int | None:
        """Left to itself, dateutil knows just the zones of the computer it runs on."""
        hours = _HOURS_AHEAD.get((name or "").lower())
        return HOUR * hours if offset is None and hours is not None else offset

    try:
        with warnings.catch_warnings(action="ignore"):
            # dateutil fills in what is missing, so only a whole date gives the same twice.
            one, other = (
                parser.parse(english, default=datetime(2000 + n, n, n), tzinfos=zone)
                for n in (4, 8)
            )
    except (ValueError, ArithmeticError):
        return None
    return _of(one) if one == other else None


def _without_zone(word: re.Match[str]) -> str:
    return "" if word[0].strip().lower() in _HOURS_AHEAD else word[0]
