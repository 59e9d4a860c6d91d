"""The names of time zones."""

import re
from datetime import datetime, timedelta
from functools import cache
from zoneinfo import available_timezones

from energy_cli.basics.clock import UTC, rules
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key, nearest
from energy_cli.reading.spreadsheet.grid import Value

WITH_SUMMER_TIME = (
    *("Europe/Berlin", "Europe/London", "Europe/Helsinki", "America/New_York", "America/Chicago"),
    *("America/Denver", "America/Los_Angeles", "America/Anchorage", "America/Halifax"),
    *("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "America/Santiago"),
)
"""Nearly every zone that changes its clocks keeps the same time as one of these."""

_OFFSET = re.compile(
    r"(?:utc|gmt)? ?([+-]) ?(0?\d|1[0-4])(?::?(00|30|45)(?::00)?|[.,](0|5|75)0*)? ?h?"
)
_ALIASES = {
    **dict.fromkeys(("utc", "gmt", "z"), UTC),
    **dict.fromkeys(("cet", "cest", "cet/cest", "mez", "mesz", "mez/mesz"), "CET"),
    **dict.fromkeys(("eet", "eest", "eet/eest"), "EET"),
    **dict.fromkeys(("wet", "wet/west"), "WET"),
}


def zone_name(value: Value) -> str:
    """The proper spelling of a typed zone: a name of the time zone database, or UTC+01:00."""
    # Excel turns +1 into a number.
    text = f"{value:+g}" if isinstance(value, float) else cells.text(value)
    if name := proper_name(text):
        return name
    places = {name.rpartition("/")[2]: name for name in _database().values()}
    match = nearest(text.rpartition("/")[2], places, 0.75)
    raise Unreadable(
        f"{quoted(value)} is not a time zone.",
        (f"Did you mean {quoted(places[match])}? " if match else "")
        + "Type one such as Europe/Berlin or America/Chicago, or UTC, or UTC+1.",
    )


def proper_name(text: str) -> str | None:
    word = re.sub("[\N{MINUS SIGN}\N{EN DASH}]", "-", key(text))
    if match := _OFFSET.fullmatch(word):
        return offset_name(_seconds(match))
    return _ALIASES.get(word) or _database().get(word.replace(" ", "_"))


def abbreviations(name: str) -> tuple[str | None, str | None]:
    """Of the zone's standard time and of its summer time, such as EST and EDT."""
    seasons = (datetime(2024, month, 1, tzinfo=rules(name)) for month in (1, 7))
    winter, summer = sorted(seasons, key=lambda moment: moment.utcoffset() or timedelta())
    return winter.tzname(), summer.tzname()


def is_fixed(name: str) -> bool:
    return rules(name).utcoffset(None) is not None


def offset_name(seconds: int) -> str:
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}" if seconds else UTC


def _seconds(match: re.Match[str]) -> int:
    hours = float(f"{match[2]}.{match[4] or 0}")
    return int(f"{match[1]}1") * (round(3600 * hours) + 60 * int(match[3] or 0))


@cache
def _database() -> dict[str, str]:
    # `localtime` is whatever the computer is set to.
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime"})}
