"""The series that one scenario uses, cut down to its time steps."""

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import listed_names, quoted, shown
from energy_cli.reading.cells import Unreadable
from energy_cli.reading.findings import Findings
from energy_cli.reading.techmap.series import Series, SeriesFiles
from energy_cli.scenario.parameters import PARAMETERS

_LAST_POSITION = 2**31


class SeriesInUse:
    """Each method reports a fault at the cell that names the series, and then returns None."""

    def __init__(self, files: SeriesFiles, findings: Findings) -> None:
        self._files, self._findings = files, findings
        self.digests: dict[str, str] = {}

    def get(self, name: str, cell: Cell) -> Series | None:
        try:
            series = self._files.get(name)
        except Unreadable as fault:
            self._findings.error(cell, fault.message, fault.remedy, name)
            return None
        if series.is_fallback and name not in self.digests:
            message = (
                f"{quoted(series.file_name)} is not in --series-dir, so the usual one is used."
            )
            self._findings.add("note", cell, message, value=name)
        self.digests[name] = series.digest
        return series

    def steps(self, name: str, cell: Cell) -> NDArray[np.int64] | None:
        if (series := self.get(name, cell)) is None:
            return None
        positions, counts = np.unique(series.values, return_counts=True)
        wrong = (positions < 1) | (positions > _LAST_POSITION) | (positions % 1 != 0)
        file = quoted(series.file_name)
        if wrong.any():
            message = f"{file} lists what is no position: {listed_names(positions[wrong][:1000])}."
            self._findings.error(cell, message, "Positions are whole numbers from 1 on.", name)
        elif (counts > 1).any():
            message = f"{file} lists duplicate positions: {listed_names(positions[counts > 1])}."
            self._findings.error(cell, message, "List each position once.", name)
        else:
            return positions.astype(np.int64)
        return None

    def profile(
        self, parameter: str, name: str, cell: Cell, steps: NDArray[np.int64]
    ) -> NDArray[np.float64] | None:
        if (series := self.get(name, cell)) is None:
            return None
        file, allowed = quoted(series.file_name), PARAMETERS[parameter].range
        if steps[-1] > len(series.values):
            message = (
                f"{file} is too short: it has {len(series.values)} values, "
                f"but the time steps reach position {steps[-1]}."
            )
            self._findings.error(cell, message, "Complete the series, or choose other steps.", name)
            return None
        values = series.values[steps - 1]
        wrong = np.flatnonzero(~allowed.holds(values))
        if wrong.size:
            message = (
                f"Value {steps[wrong[0]]} of {file} is {shown(float(values[wrong[0]]))}, but "
                f"{parameter} must be {allowed}. Modelled steps out of range: {wrong.size}."
            )
            self._findings.error(cell, message, "Correct or rescale the series.", name)
            return None
        return values
