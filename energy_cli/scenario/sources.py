"""The cell that each value came from, so that any later stage can point at it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell

SourceKey = tuple[str, str | None, int | None]


def of_commodity(name: str, commodity: str | None) -> str:
    """The name under which an extra flow is known, such as "extra_output of heat"."""
    return name if commodity is None else f"{name} of {commodity}"


@dataclass
class Sources:
    """Cells by (name, subprocess, modelled year), with None for what does not apply.

    The name is a parameter or setting, or one of "subprocess", "input", "output", "storage" (a
    subprocess's definition) and "year". An interpolated value has the range of its two anchors.
    A profile has the cell that names it, in each year if it varies by year. `profile_rows` adds
    its column and each modelled step's row (0 for none), where it stands in a sheet, and
    `treatments` what was done to it, where it comes from a file. The columns dt, w and period of
    the time steps are recorded as profiles are.
    """

    cells: dict[SourceKey, Cell] = field(default_factory=dict)
    profile_rows: dict[SourceKey, tuple[str, NDArray[np.int32]]] = field(default_factory=dict)
    treatments: dict[SourceKey, str] = field(default_factory=dict)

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
