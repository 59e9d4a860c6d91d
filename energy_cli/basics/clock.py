"""The rules of time zones. A zone has a name of the time zone database, or one like UTC+01:00."""

from datetime import datetime, timedelta, timezone, tzinfo
from functools import cache
from zoneinfo import ZoneInfo

UTC = "UTC"
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September",
    "October", "November", "December",
)  # fmt: skip
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = tuple(name[:3] for name in MONTH_NAMES)
DAYS = tuple(name[:3] for name in DAY_NAMES)


@cache
def rules(name: str) -> tzinfo:
    if name == UTC:
        return timezone(timedelta())
    if name.startswith((f"{UTC}+", f"{UTC}-")):
        return timezone(datetime.strptime(name.removeprefix(UTC), "%z").utcoffset() or timedelta())
    return ZoneInfo(name)


def standard_offset(name: str, year: int) -> int:
    """Seconds ahead of UTC in the zone's winter."""
    offsets = (rules(name).utcoffset(datetime(year, month, 1)) for month in (1, 7))
    return min(int(offset.total_seconds()) for offset in offsets if offset is not None)
