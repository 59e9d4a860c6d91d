"""Where each row and column of an LP lies in time, and whether the method can use that."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from energy_cli.basics.axes import steps_between
from energy_cli.lp.program import LP, Indices, NotApplicable, Program

ANNUAL = -1


@dataclass(frozen=True)
class Places:
    """The series and the step of each row, or of each column.

    A series is one member of one family in one year, such as a plant's flow in 2030. Series are
    numbered so that `series % years` is the year. What has no step has the series `ANNUAL`.
    """

    series: Indices
    step: Indices

    @classmethod
    def of(cls, stepwise: Indices, count: int) -> "Places":
        # One spare entry at the end serves the position -1.
        series, step = np.full(count + 1, ANNUAL, np.int32), np.zeros(count + 1, np.int32)
        at = stepwise.reshape(-1, stepwise.shape[-1])
        series[at], step[at] = np.arange(len(at))[:, None], np.arange(at.shape[1])
        return cls(series[:-1], step[:-1])

    @property
    def annual(self) -> np.ndarray:
        return self.series == ANNUAL

    def __getitem__(self, chosen: np.ndarray) -> "Places":
        return Places(self.series[chosen], self.step[chosen])

    def followed_by(self, more: "Places", years: int) -> "Places":
        """Both in one, with series of their own for `more`."""
        shift = (int(self.series.max(initial=0)) // years + 1) * years
        shifted = np.where(more.annual, more.series, more.series + shift)
        return Places(np.append(self.series, shifted), np.append(self.step, more.step))


@dataclass(frozen=True)
class Structure:
    """An LP whose stepwise rows hold only columns of no step, or of their own ring.

    Those lie at most `reach` steps before the row.
    """

    lp: LP
    rows: Places
    columns: Places
    years: int
    steps: int
    ring_starts: Sequence[int]
    reach: int = 1

    @classmethod
    def of(cls, program: Program) -> "Structure":
        """Raises `NotApplicable`."""
        lp, (by_column, by_row) = program.lp, program.by_step()
        rows, columns = Places.of(by_row, len(lp.row_lower)), Places.of(by_column, len(lp.cost))
        _, years, steps = by_row.shape

        entries = lp.matrix.tocoo(copy=False)
        stepwise = ~rows.annual[entries.row] & ~columns.annual[entries.col] & (entries.data != 0)
        row, column = rows[entries.row[stepwise]], columns[entries.col[stepwise]]
        if ((row.series - column.series) % years).any():
            raise NotApplicable("a constraint links time steps of different years")
        is_apart = column.step != row.step
        apart = column.step[is_apart], row.step[is_apart]
        lags = steps_between(*apart, program.ring_starts, steps)
        if (lags < 0).any():
            raise NotApplicable("a constraint links time steps of different periods")
        return cls(lp, rows, columns, years, steps, program.ring_starts, int(lags.max(initial=1)))
