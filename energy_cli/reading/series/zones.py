"""Time zones, as users type them and as files state them."""

import re
from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.names import key, nearest
from energy_cli.reading.spreadsheet.grid import Value

UTC = "UTC"

_OFFSET = re.compile(r"(?:utc|gmt)? ?([+-]) ?(0?\d|1[0-4])(?::?(00|30|45))?")
_ALIASES = {
    **dict.fromkeys(("utc", "gmt", "z"), UTC),
    **dict.fromkeys(("cet", "cest", "cet/cest", "mez", "mesz", "mez/mesz"), "CET"),
    **dict.fromkeys(("eet", "eest", "eet/eest"), "EET"),
    **dict.fromkeys(("wet", "wet/west"), "WET"),
}
_MENTION = re.compile(
    r"[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+)+"
    r"|(?i:(?<![a-z])(?:(?:utc|gmt)(?: ?[+-] ?\d\d?(?::?\d\d)?)?|[ce]es?t|wet|mes?z)(?![a-z]))"
)


def zone_name(value: Value) -> str:
    """The proper spelling of a typed zone: a name of the time zone database, or UTC+01:00."""
    # Excel turns +1 into a number.
    text = f"{value:+g}" if isinstance(value, float) else cells.text(value)
    if name := _proper(text):
        return name
    places = {name.rpartition("/")[2]: name for name in _database().values()}
    match = nearest(text.rpartition("/")[2], places, 0.75)
    raise Unreadable(
        f"{quoted(value)} is not a time zone.",
        (f"Did you mean {quoted(places[match])}? " if match else "")
        + "Type one such as Europe/Berlin or America/Chicago, or UTC, or UTC+1.",
    )


def zone_in(text: str) -> str | None:
    """The first zone that a text mentions, as `Time (CET)` and `utc_timestamp` do."""
    return next(filter(None, map(_proper, _MENTION.findall(text))), None)


@cache
def rules(name: str) -> tzinfo:
    if match := _OFFSET.fullmatch(name.lower()):
        return timezone(timedelta(seconds=_seconds(match)))
    return timezone(timedelta()) if name == UTC else ZoneInfo(name)


def standard_offset(name: str, year: int) -> int:
    """Seconds ahead of UTC in the zone's winter."""
    offsets = (rules(name).utcoffset(datetime(year, month, 1)) for month in (1, 7))
    return min(int(offset.total_seconds()) for offset in offsets if offset is not None)


def offset_name(seconds: int) -> str:
    hours, minutes = divmod(abs(seconds) // 60, 60)
    return f"UTC{'-' if seconds < 0 else '+'}{hours:02}:{minutes:02}" if seconds else UTC


def _proper(text: str) -> str | None:
    word = key(text).replace("\N{MINUS SIGN}", "-")
    if match := _OFFSET.fullmatch(word):
        return offset_name(_seconds(match))
    return _ALIASES.get(word) or _database().get(word.replace(" ", "_"))


def _seconds(match: re.Match[str]) -> int:
    return int(f"{match[1]}1") * (3600 * int(match[2]) + 60 * int(match[3] or 0))


@cache
def _database() -> dict[str, str]:
    # `localtime` is whatever the computer is set to.
    return {name.lower(): name for name in sorted(available_timezones() - {"localtime"})}
