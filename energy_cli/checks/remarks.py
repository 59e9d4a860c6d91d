"""Errors and warnings about single inputs, collected with their cells."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from energy_cli.basics.problems import Problem, Severity
from energy_cli.basics.wording import counted
from energy_cli.checks.citing import Citations, Entry
from energy_cli.checks.network import Network
from energy_cli.reading.findings import Findings
from energy_cli.scenario.derived import anywhere
from energy_cli.scenario.parameters import DECLARED, PORT, STEP, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario

_PARTICULARS = re.compile(r"@[^']*'|-?\d[\d.,e+-]*")


@dataclass(frozen=True)
class _Remark:
    severity: Severity
    entry: Entry
    message: str
    remedy: str
    related: tuple[Entry, ...]


class Remarks(Citations):
    def __init__(self, scenario: Scenario) -> None:
        super().__init__(scenario)
        self.findings = Findings()
        self._pending: list[_Remark] = []

    @cached_property
    def network(self) -> Network:
        return Network(self)

    def error(self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()) -> None:
        self._pending.append(_Remark("error", entry, message, remedy, tuple(related)))

    def warn(self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()) -> None:
        self._pending.append(_Remark("warning", entry, message, remedy, tuple(related)))

    def note(self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()) -> None:
        self._pending.append(_Remark("note", entry, message, remedy, tuple(related)))

    def advise(
        self, entry: Entry, message: str, remedy: str, related: Iterable[Entry] = ()
    ) -> None:
        """A warning, but only a note for a techmap, which is meant to count as CESM counts."""
        defined = self.own_cell(Entry("subprocess", 0))
        add = self.note if defined and defined.sheet == "ConversionSubProcess" else self.warn
        add(entry, message, remedy, related)

    def each(self, name: str, marked: np.ndarray) -> Iterator[tuple[Entry, str]]:
        """The first marked value of each owner, and words such as " in 2030" for them all.

        `marked` has the shape of the parameter, or is by (subprocess, year, step).
        """
        dims = self.dims(name)
        if PORT in dims:
            for s, port in np.argwhere(marked.any(axis=2)).tolist():
                years = np.flatnonzero(marked[s, port])
                where = "" if marked[s, port].all() else f" in {self.in_years(years)}"
                yield Entry(name, s, int(years[0]), port=port), where
            return
        if marked.ndim < 3:
            sizes = [self.data.sizes[dim] if dim in dims else 1 for dim in (YEAR, STEP)]
            marked = marked.reshape(-1, *sizes)
        for owner in np.flatnonzero(marked.any(axis=(1, 2))):
            years, where = np.flatnonzero(marked[owner].any(axis=1)), ""
            steps = np.flatnonzero(marked[owner, years[0]])
            if len(years) < marked.shape[1]:
                where = f" in {self.in_years(years)}"
            if STEP in dims and len(steps) < max(marked.shape[2], 2):
                more = f" and {len(steps) - 1} more" if len(steps) > 1 else ""
                where += f" at time step {self.timeline.label(steps[0])}{more}"
            year, step = (
                int(at[0]) if dim in dims else None for at, dim in ((years, YEAR), (steps, STEP))
            )
            yield Entry(name, int(owner) if set(dims) - {YEAR, STEP} else None, year, step), where

    def marked(self, marks: np.ndarray) -> list[int]:
        """The subprocesses or groups that are marked anywhere."""
        return np.flatnonzero(anywhere(marks)).tolist()

    @property
    def problems(self) -> list[Problem]:
        """A row that serves many regions is remarked on once."""
        alike = defaultdict(list)
        for remark in self._pending:
            alike[self._cause(remark)].append(remark)
        self._pending.clear()
        for first, *others in alike.values():
            entry, cell, message = first.entry, self.cell(first.entry), first.message
            if others:
                message += f" The same goes for {counted(len(others), 'more region')}."
            if self.is_varied(entry) and not self.own_cell(entry):
                message += f" Its {self.typed(entry).sheet} comes from --vary."
            value = None
            if entry.name in self.data and (entry.name not in DECLARED or self.own_cell(entry)):
                held = self.values(entry)
                value = held.item() if held.ndim == 0 and held == held else None
            related = self.related(first.related, cell)
            self.findings.add(first.severity, cell, message, first.remedy, value, related)
        return self.findings.problems

    def _cause(self, remark: _Remark) -> object:
        entry = remark.entry
        if "technology" not in self.data or entry.owner is None or entry.owner_dim != SUBPROCESS:
            return remark
        kind = _PARTICULARS.sub("", remark.message)
        return self.row(entry), entry.year, kind
