"""A typical year, whose months are taken from different real years."""

import numpy as np

from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.periods import runs
from energy_cli.reading.series.stamps import DAY
from energy_cli.reading.series.time_columns import TYPICAL_LEAP_YEAR, TYPICAL_YEAR


def in_one_year(wall: Seconds) -> Seconds | None:
    """The stamps moved into one year, if the months follow each other while the years jump."""
    # A month's last stamp may be the midnight that ends it.
    for earlier in (0, 1):
        months = (wall - earlier).astype("datetime64[s]").astype("datetime64[M]")
        number = months.astype(np.int64)
        in_turn = number[runs(number)[0]]
        steps = np.diff(in_turn % 12)
        if {*steps} in ({1}, {-1}) and (np.diff(in_turn) != steps).any():
            since = wall - _seconds(months)
            has_leap_day = ((number % 12 == 1) & (since - earlier >= 28 * DAY)).sum() > earlier
            year = TYPICAL_LEAP_YEAR if has_leap_day else TYPICAL_YEAR
            moved = np.datetime64(f"{year}-01") + number % 12
            return np.minimum(_seconds(moved) + since, _seconds(moved + 1))
    return None


def _seconds(months: np.ndarray) -> Seconds:
    return months.astype("datetime64[s]").astype(np.int64)
