"""Several data years in one model: each is a period, with the same steps as the others."""

import calendar
import re
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import counted, listed, quoted
from energy_cli.reading import cells, limits
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.series import resampling
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.series.resampling import Resampled
from energy_cli.reading.series.series import Series
from energy_cli.reading.spreadsheet.grid import Value
from energy_cli.reading.workbook.step_lists import StepList
from energy_cli.reading.workbook.year_steps import YearSteps

_RANGE = re.compile(r"(\d{4})\s*(?:[-\u2010-\u2015\u2212]|\.\.+|to)\s*(\d{4})")
_REMEDY = "Type a year such as 2019, a range such as 2007-2016, or a list such as 2010; 2015; 2019."


class DataYears(tuple[int, ...]):
    def __str__(self) -> str:
        is_range = len(self) > 2 and self == tuple(range(self[0], self[-1] + 1))
        return f"{self[0]} to {self[-1]}" if is_range else listed(self, 12)

    @classmethod
    def typed(cls, value: Value) -> "DataYears":
        years: list[int] = []
        try:
            if not isinstance(value, str):
                return cls([cells.year(value)])
            for part in re.split(r"[\s,;]+", _RANGE.sub(r"\1-\2", cells.text(value)).strip(" ,;")):
                first, last = (
                    cells.year(end) for end in (part.partition("-")[0], part.rpartition("-")[2])
                )
                if first > last:
                    raise Unreadable("", "")
                years += range(first, last + 1)
        except Unreadable:
            cells.sound(value)
            raise Unreadable(f"{quoted(value)} is neither a year nor several.", _REMEDY) from None
        return cls(years)


class Dated(Protocol):
    """A row of `series` whose file has stamps."""

    @property
    def data_years(self) -> DataYears: ...

    @property
    def years_cell(self) -> Cell: ...


class RepeatedSteps:
    """The steps of one year, once for each data year. `years` name them, if there are several."""

    def __init__(
        self,
        files: Sequence[Dated],
        dt: float,
        zone: str | None,
        chosen: StepList | None,
        lists: Sequence[StepList],
        cell: Cell,
        findings: Findings,
    ) -> None:
        several = [file for file in files if len(file.data_years) > 1]
        typed = several[0].data_years if several else DataYears()
        # Periods run in the order of time, but the years of two rows are paired as typed.
        self.years, self._typed_at = DataYears(sorted(typed)), np.argsort(typed or [0]).tolist()
        own = self.years or files[0].data_years
        self.years_cell = several[0].years_cell if several else cell
        # With several years, a sheet could give one of them without its 29 February.
        are_leap = all(calendar.isleap(year) for file in files for year in file.data_years)
        are_leap &= not (several and lists)
        is_sound = _are_paired(several, findings) and _fit(own, dt, self.years_cell, findings)
        self._each = [
            # What is wrong with the sheets is the same in every year, and is told once.
            YearSteps(
                year, are_leap, dt, zone, chosen, lists, cell, findings if not k else Findings()
            )
            for k, year in enumerate(own if is_sound else own[:1])
        ]
        first = self._each[0]
        self.cell, self.chosen_positions = first.cell, first.chosen_positions
        self.labels = np.concatenate([steps.labels for steps in self._each])
        self.labels = self.labels if is_sound else self.labels[:0]

    def take(
        self, steps: StepList, values: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], Seconds]:
        taken, positions = zip(*(year.take(steps, values) for year in self._each), strict=True)
        return np.concatenate(taken), np.concatenate(positions)

    def origin(self, step: int) -> Cell:
        return self._each[0].origin(step % len(self._each[0].labels))

    def from_file(self, series: Series, data_years: Sequence[int]) -> Resampled:
        """Raises `Unreadable`. A file that gives one year is repeated in each period."""
        parts = []
        for k, steps in zip(self._typed_at, self._each, strict=False):
            if data_years:
                year = data_years[k % len(data_years)]
                part = resampling.resampled(series, year, steps.model, steps.covered)
            else:
                part = resampling.one_for_each_step(
                    series, self._pick(series, steps, k), len(self.labels)
                )
            if len(part.values) > len(steps.labels):
                part.values = steps.mean(part.values)
                part.done.append("then averaged over each step's own dt")
            parts.append(part)
        done = parts[0].done
        if len(parts) > 1 and data_years:
            first = f"{done[0]}, repeated in each period"
            others = {text.partition(":")[0]: text for p in parts[::-1] for text in p.done[1:]}
            done = [f"the years {data_years}" if data_years[1:] else first, *others.values()]
        values, used = (np.concatenate([getattr(p, n) for p in parts]) for n in ("values", "used"))
        doubts = list(dict.fromkeys(doubt for part in parts for doubt in part.doubts))
        return Resampled(values, np.unique(used), done, doubts)

    def _pick(self, series: Series, steps: YearSteps, k: int) -> Seconds | None:
        """Values without stamps are those of a year or of its modelled steps, or of all periods."""
        count, modelled = len(series.values), len(steps.labels)
        for size, picks in ((steps.model.count, steps.covered), (modelled, np.arange(modelled))):
            if count in (size, size * len(self._each)):
                return picks + k * size * (count > size)
        return None


def _are_paired(several: Sequence[Dated], findings: Findings) -> bool:
    if not several:
        return True
    first, *others = several
    names = first.data_years
    if len(set(names)) < len(names):
        message = "A year stands twice here, but each gives a period its name."
        findings.error(first.years_cell, message, "List each year once.", names)
        return False
    uneven = [file for file in others if len(file.data_years) != len(names)]
    for file in uneven:
        findings.error(
            file.years_cell,
            f"This row gives {counted(len(file.data_years), 'year')}, but {first.years_cell} gives "
            f"{len(names)}. Each year is a period.",
            "Give equally many in both. Or give one year, which is then repeated in each period.",
            file.data_years,
            [first.years_cell],
        )
    for file in (file for file in others if file.data_years != names and not uneven):
        own, name = next(
            pair for pair in zip(file.data_years, names, strict=True) if len(set(pair)) > 1
        )
        findings.warn(
            file.years_cell,
            f"These years are not those of {first.years_cell}, which name the periods. They are "
            f"paired in order, so the period {name} gets this row's {own}.",
            "If both depend on the weather, give the same years in both.",
            file.data_years,
        )
    return not uneven


def _fit(years: DataYears, dt: float, cell: Cell, findings: Findings) -> bool:
    """Before the memory is spent. The exact limit is for the modelled steps, which may be fewer."""
    if len(years) == 1 or len(years) * 8760 / dt <= 10 * limits.STEPS:
        return True
    message = f"{len(years)} years in steps of {dt:g} h are too many time steps."
    findings.error(cell, message, "Give fewer years, or the setting dt a larger value.", years)
    return False
