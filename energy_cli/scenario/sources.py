"""The cell that each value came from, so that any later stage can point at it."""

from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from energy_cli.basics.axes import STEP, YEAR
from energy_cli.basics.problems import Cell
from energy_cli.scenario.parameters import PORTS

SourceKey = tuple[str, str | None, int | None]


def of_commodity(name: str, commodity: str | None) -> str:
    """The name under which an extra flow is known, such as "extra_output of heat"."""
    return name if commodity is None else f"{name} of {commodity}"


@dataclass(frozen=True)
class Catalogued:
    """Of a value from the catalogue: its technology, the source given there, and its cell."""

    technology: str
    source: str
    cell: Cell


@dataclass
class Sources:
    """Cells by (name, subprocess, modelled year), with None for what does not apply.

    The name is a parameter or setting, or one of "subprocess", "input", "output", "storage" (a
    subprocess's definition) and "year". An interpolated value has the range of its two anchors.
    A profile has the cell that names it, in each year if it varies by year. `profile_rows` adds
    its column and each modelled step's row (0 for none), where it stands in a sheet, and
    `treatments` what was done to it, where it comes from a file. The columns dt, w and period of
    the time steps are recorded as profiles are. `catalogued` is by name and subprocess.

    A value that a study has put in has no cell. `varied` has the parameters and owners that
    `--vary` changed, and `settled` the limits that only hold an earlier plan's capacity in place.
    """

    cells: dict[SourceKey, Cell] = field(default_factory=dict)
    profile_rows: dict[SourceKey, tuple[str, NDArray[np.int32]]] = field(default_factory=dict)
    treatments: dict[SourceKey, str] = field(default_factory=dict)
    catalogued: dict[tuple[str, str], Catalogued] = field(default_factory=dict)
    varied: frozenset[tuple[str, str | None]] = frozenset()
    settled: frozenset[tuple[str, str]] = frozenset()

    def without(
        self, name: str, before: xr.Dataset, after: xr.DataArray, varied: bool = False
    ) -> "Sources":
        """Without the cells of those values of a parameter that have changed."""
        old = before[name]
        changed = (old != after) & (old.notnull() | after.notnull())
        changed = changed.any(STEP) if STEP in changed.dims else changed
        years = changed[YEAR].values.tolist() if YEAR in changed.dims else [None]
        changed = changed.transpose(..., YEAR, missing_dims="ignore")
        by_year = changed.values if YEAR in changed.dims else changed.values[..., None]
        labels = [changed[dim].values for dim in changed.dims if dim != YEAR]
        cells, owners = dict(self.cells), set()
        catalogued = dict(self.catalogued)
        for place in map(tuple, np.argwhere(by_year.any(axis=-1))):
            owner, other = (*(own[at] for own, at in zip(labels, place, strict=True)), None, None)[
                :2
            ]
            known = of_commodity(
                name, before[PORTS[name]].values[place] if name in PORTS else other
            )
            whole_row = cells.pop((known, owner, None), None)
            catalogued.pop((known, str(owner)), None)
            owners.add((name, owner))
            for year, is_changed in zip(years, by_year[place], strict=True):
                if (cell := cells.pop((known, owner, year), whole_row)) and not is_changed:
                    cells[known, owner, year] = cell
        changes = self.varied | (owners if varied else set())
        return replace(self, cells=cells, catalogued=catalogued, varied=changes)

    def cell(
        self,
        name: str,
        subprocess: str | None = None,
        year: int | None = None,
        step: int | None = None,
    ) -> Cell | None:
        """None means the default applies. `step` is a position among the modelled steps."""
        place = name, subprocess, year if (name, subprocess, year) in self.cells else None
        found = self.cells.get(place)
        if found and step is not None and place in self.profile_rows:
            column, rows = self.profile_rows[place]
            return Cell(found.sheet, f"{column}{rows[step]}") if rows[step] else found
        return found
