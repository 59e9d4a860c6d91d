"""Errors and warnings about single inputs, collected with their cells."""

from collections.abc import Iterable, Iterator

import numpy as np

from energy_cli.checks.citing import Citations, Entry
from energy_cli.problems import Severity
from energy_cli.reading.findings import Findings
from energy_cli.scenario.parameters import PARAMETERS, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario


class Remarks(Citations):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.findings = Findings()

    def error(self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()) -> None:
        self._add("error", entry, message, remedy, related)

    def warn(self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()) -> None:
        self._add("warning", entry, message, remedy, related)

    def each(self, name: str, marked: np.ndarray) -> Iterator[tuple[Entry, str]]:
        """The first marked value of each subprocess, and words such as " in 2030" for them all."""
        dims = PARAMETERS[name].dims
        rows = marked.reshape(len(marked) if SUBPROCESS in dims else 1, -1)
        for row in np.flatnonzero(rows.any(axis=1)):
            places, where = np.flatnonzero(rows[row]), ""
            if YEAR in dims and len(places) < rows.shape[1]:
                where = f" in {self.in_years(places)}"
            elif STEP in dims:
                more = f" and {len(places) - 1} more" if len(places) > 1 else ""
                where = f" at time step {self.step(places[0])}{more}"
            yield Entry.at(name, int(row), places[0], places[0]), where

    def _add(
        self, severity: Severity, entry: Entry, message: str, remedy: str, related: Iterable[Entry]
    ) -> None:
        cell = self.cell(entry)
        value = None
        if entry.name not in PARAMETERS or self.own_cell(entry):
            held = self[entry.name][entry.index]
            value = held if np.ndim(held) == 0 else None
        self.findings.add(severity, cell, message, remedy, value, self.related(related, cell))
