"""One year of the standard form, as the small matrix of one step whose entries are vectors."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from energy_cli.basics.axes import steps_between
from energy_cli.lp.interior.standard import StandardForm
from energy_cli.lp.interior.structure import Places
from energy_cli.lp.program import Floats, Indices

Entries = dict[int, Floats]
"""By node: a value for each step, or a single one for all."""


@dataclass(frozen=True)
class Pattern:
    """The unknowns that one step's columns touch are its nodes.

    With m series of rows, node i < m is row i in this step, and k m + i is that row k steps
    later. After those, from `first_border`, come the entries of the border, which has the annual
    rows and then the annual columns.

    `rows` and `columns` give positions in the standard form by (series, step), and -1 for none.
    `entries` has those of each series of columns, and `annual` those that each series of rows has
    in annual columns.
    """

    rows: Indices
    columns: Indices
    entries: list[Entries]
    annual: list[Entries]
    first_border: int
    first_annual_column: int

    @classmethod
    def of(cls, form: StandardForm, year: int) -> "Pattern":
        rows, row_series = _grid(form.rows, form, year)
        columns, column_series = _grid(form.columns, form, year)
        m = len(rows)
        annual_rows, annual_columns = form.rows.annual, form.columns.annual
        entries: list[Entries] = [{} for _ in columns]
        annual: list[Entries] = [{} for _ in rows]

        held = rows[rows >= 0]
        own = form.matrix[held].tocoo()
        row, step, is_annual = (
            row_series[held][own.row],
            form.rows.step[held][own.row],
            annual_columns[own.col],
        )
        column = own.col[~is_annual]
        at = form.columns.step[column]
        lags = steps_between(at, step[~is_annual], form.ring_starts, form.steps)
        first_border = m * (1 + int(lags.max(initial=1)))
        first_annual_column = first_border + int(annual_rows.sum())
        rank = np.searchsorted(np.flatnonzero(annual_columns), own.col[is_annual])
        found = (row[is_annual], first_annual_column + rank, step[is_annual], own.data[is_annual])
        for i, node, values in _vectors(*found, rows):
            annual[i][node] = values if (rows[i] >= 0).all() else values * (rows[i] >= 0)

        nodes = row[~is_annual] + m * lags
        for j, node, values in _vectors(
            column_series[column], nodes, at, own.data[~is_annual], columns
        ):
            entries[j][node] = values

        sums = form.matrix[annual_rows].tocoo()
        here = column_series[sums.col] >= 0
        column = sums.col[here]
        found = (
            column_series[column],
            first_border + sums.row[here],
            form.columns.step[column],
            sums.data[here],
        )
        for j, node, values in _vectors(*found, columns):
            entries[j][node] = values
        return cls(rows, columns, entries, annual, first_border, first_annual_column)

    @cached_property
    def border_nodes(self) -> list[int]:
        """Those that the year touches."""
        nodes = {node for entries in (*self.entries, *self.annual) for node in entries}
        return sorted(node for node in nodes if node >= self.first_border)


def _grid(places: Places, form: StandardForm, year: int) -> tuple[Indices, Indices]:
    """The positions by (series, step), and each position's series there, or -1."""
    chosen = np.flatnonzero(~places.annual & (places.series % form.years == year))
    present = np.bincount(places.series[chosen]) > 0
    series = np.full(len(places.series), -1, np.int32)
    series[chosen] = (np.cumsum(present) - 1)[places.series[chosen]]
    grid = np.full((int(present.sum()), form.steps), -1, np.int32)
    grid[series[chosen], places.step[chosen]] = chosen
    return grid, series


def _vectors(
    series: Indices, nodes: Indices, steps: Indices, data: Floats, grid: Indices
) -> Iterator[tuple[int, int, Floats]]:
    """The entries of each series with each node. Where the series is absent, they are arbitrary."""
    width = int(nodes.max(initial=0)) + 1
    pair_of, pairs = pd.factorize(series.astype(np.int64) * width + nodes, sort=True)
    table = np.zeros((len(pairs), grid.shape[1]))
    table[pair_of, steps] = data
    owners, nodes = np.divmod(pairs, width)
    is_used = (grid >= 0)[owners]
    firsts = table[np.arange(len(table)), is_used.argmax(axis=1), None]
    varies = ((table != firsts) & is_used).any(axis=1)
    for k, (owner, node) in enumerate(zip(owners.tolist(), nodes.tolist(), strict=True)):
        yield owner, node, table[k].copy() if varies[k] else firsts[k]
