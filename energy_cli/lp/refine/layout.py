"""Which year and step each row and column belongs to, and whether steps may be clustered."""

from dataclasses import dataclass

import numpy as np

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.lp.program import LP, Floats, Indices, NotApplicable, Program


@dataclass(frozen=True)
class Axis:
    """The rows, or the columns, of the LP.

    `stepwise` holds positions by (kind, year, step), with -1 in a year that lacks the kind. A kind
    is one member of one family, by name and index. `annual` holds all other positions.
    """

    stepwise: Indices
    annual: Indices

    @classmethod
    def of(cls, stepwise: Indices, count: int) -> "Axis":
        present = stepwise >= 0
        if (present != present[..., :1]).any():
            raise NotApplicable("some variables or constraints exist in some time steps only")
        if not present.any(axis=0).all():
            raise NotApplicable("in some year nothing is decided step by step")
        is_annual = np.ones(count + 1, dtype=bool)
        is_annual[stepwise] = False
        return cls(stepwise, np.flatnonzero(is_annual[:-1]))

    def of_year(self, year: int) -> Indices:
        """By (step, kind)."""
        positions = self.stepwise[:, year]
        return positions[positions[:, 0] >= 0].T


@dataclass(frozen=True)
class Layout:
    """An LP whose steps of one year differ only in bounds, and in the terms of annual columns.

    Only then is the mean over several steps of a solution a solution of their mean, at the same
    cost, which makes the LP on clusters a relaxation.
    """

    columns: Axis
    rows: Axis

    @classmethod
    def of(cls, program: Program) -> "Layout":
        """Raises `NotApplicable`."""
        lp, (columns, rows) = program.lp, program.by_step()
        layout = cls(Axis.of(columns, len(lp.cost)), Axis.of(rows, len(lp.row_lower)))
        layout._check_costs_and_bounds(lp)
        layout._check_matrix(lp)
        return layout

    @property
    def years(self) -> int:
        return self.columns.stepwise.shape[1]

    @property
    def steps(self) -> int:
        return self.columns.stepwise.shape[2]

    def _check_costs_and_bounds(self, lp: LP) -> None:
        for year in range(self.years):
            columns, rows = self.columns.of_year(year), self.rows.of_year(year)
            if _varies(lp.cost[columns]):
                raise NotApplicable("costs differ between time steps")
            if lp.lower[columns].any():
                raise NotApplicable("a variable of a time step does not start at zero")
            if any(_varies(np.isinf(side[rows]) * 1.0) for side in (lp.row_lower, lp.row_upper)):
                raise NotApplicable("some constraints hold in some time steps only")

    def _check_matrix(self, lp: LP) -> None:
        """By products with random vectors (Freivalds), as comparing all entries takes seconds."""
        random = np.random.default_rng(0)
        on_columns, on_rows = random.uniform(1, 2, len(lp.cost)), np.zeros(len(lp.row_lower))
        on_columns[self.columns.annual] = 0
        on_rows[self.rows.annual] = random.uniform(1, 2, len(self.rows.annual))
        by_row, by_column = lp.matrix @ on_columns, on_rows @ lp.matrix
        for year in range(self.years):
            columns, rows = self.columns.of_year(year), self.rows.of_year(year)
            first = lp.matrix[rows[0]][:, columns[0]]
            expected = (first @ on_columns[columns.T]).T
            if (abs(by_row[rows] - expected) > INPUT_NOISE * abs(first).sum(axis=1)).any():
                raise NotApplicable("time steps are linked, or differ in their coefficients")
            if _varies(by_column[columns]):
                raise NotApplicable("a yearly constraint weighs time steps differently")


def _varies(by_step: Floats) -> bool:
    return bool((abs(by_step - by_step[0]) > INPUT_NOISE * abs(by_step[0])).any())
