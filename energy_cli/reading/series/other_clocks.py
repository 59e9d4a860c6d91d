"""Clock changes in a file that its zone does not explain, and the readings that would."""

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.clock import UTC
from energy_cli.basics.wording import listed
from energy_cli.reading.series import clock, zones
from energy_cli.reading.series.doubts import WrongChoice
from energy_cli.reading.series.edges import EdgeChoice
from energy_cli.reading.series.table import DataTable
from energy_cli.reading.series.zone_fit import Remark, ZoneFit, fit


class WrongClock(WrongChoice):
    """The clock changes in the file fit other zones, or stamps that mark the ends."""

    def __init__(
        self, column: str, message: str, remedy: str, fitting: list[str], marks_end: bool
    ) -> None:
        super().__init__(column, message, remedy)
        self.fitting, self.marks_end = fitting, marks_end


def refuse_other_clock(
    table: DataTable, values: NDArray[np.float64], found: ZoneFit, edge: EdgeChoice, is_stated: bool
) -> None:
    """In a zone that `is_stated`, one missing hour is a hole, whenever it falls."""
    times = table.times
    nights = times.stamps.beside_odd_gaps() if times.midnights is None else times.midnights

    def fitting(candidates: tuple[str, ...], marks_end: bool) -> dict[str, Remark]:
        changing = (zone for zone in candidates if nights.size and clock.changes_near(nights, zone))
        fits = (fit(times, values, zone, marks_end) for zone in changing)
        return {other.zone: other.change for other in fits if other.is_sound and other.change}

    is_zone_open = not found.is_sound or not (is_stated or found.timekeeping == "summer time")
    as_read = fitting(zones.WITH_SUMMER_TIME, edge.edge == "end") if is_zone_open else {}
    as_ends: dict[str, Remark] = {}
    if not edge.is_stated and (not found.is_sound or found.timekeeping == "standard time"):
        as_ends = fitting((found.zone,), True)
    keeps_zone = bool(as_ends)
    may_be_ends = edge.ends_are or not (found.is_sound or as_read)
    if is_zone_open and may_be_ends and not (keeps_zone or edge.is_stated):
        as_ends = fitting(zones.WITH_SUMMER_TIME, True)
    if as_ends.keys() == as_read.keys():
        as_ends = {}
    prefers_ends = bool(as_ends and (edge.ends_are or not as_read))
    if not (best := as_ends if prefers_ends else as_read):
        return

    change = next(iter(best.values()))
    message = f"In {table.place(change.position)}, {change.text}."
    if is_stated or found.zone != UTC:
        message += f" That does not fit {found.zone}{', if stamps are starts' * keeps_zone}."
    if_ends = "If the stamps mark the ends of periods, type end in 'stamps'"
    if_ends += "." if keeps_zone else f", and their zone in 'time_zone'. {_choice(as_ends)}"
    ask = "If they mark the starts, type their zone" if as_ends else "Type the zone of the stamps"
    if_starts = f"{ask} in 'time_zone'. {_choice(as_read)}"
    remedy = " ".join([if_ends] * bool(as_ends) + [if_starts] * bool(as_read))
    column = "stamps" if keeps_zone and prefers_ends else "time_zone"
    raise WrongClock(column, message, remedy, [*best], prefers_ends)


def _choice(fitting: dict[str, Remark]) -> str:
    return f"The clock changes fit {listed(fitting, None, 'or')}."
