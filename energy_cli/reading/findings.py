"""Collecting what is wrong with a file, so that users see it all at once and are not flooded."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

from energy_cli.basics.problems import Cell, InvalidInput, Problem, Severity
from energy_cli.basics.wording import shown

SHOWN_OF_A_KIND = 20

Remedy = str | Callable[[], str] | None
"""A function stands for a remedy that is dear to work out, and runs only if it is shown."""

_PARTICULARS = re.compile(r"(?<!\w)'.*?'(?!\w)|-?\d[\d.,e+-]*")


def refusal(message: str, remedy: str, cell: Cell | None = None) -> InvalidInput:
    """The error for a fault that ends the reading."""
    return InvalidInput([Problem("error", message, cell, remedy=remedy)])


class Findings:
    """Problems in the order found. Messages that differ only in names and numbers are one kind."""

    def __init__(self) -> None:
        self._kept: list[Problem] = []
        self._counts: Counter[tuple[Severity, str | None, str]] = Counter()
        self._first_left_out: dict[tuple[Severity, str | None, str], tuple[Cell | None, str]] = {}

    def add(
        self,
        severity: Severity,
        cell: Cell | None,
        message: str,
        remedy: Remedy = None,
        value: object = None,
        related: Iterable[Cell] = (),
    ) -> None:
        kind = (severity, cell.sheet if cell else None, _PARTICULARS.sub("", message))
        self._counts[kind] += 1
        if self._counts[kind] > SHOWN_OF_A_KIND:
            self._first_left_out.setdefault(kind, (cell, message))
            return
        text = None if value is None else shown(value)
        advice = remedy() if callable(remedy) else remedy
        self._kept.append(Problem(severity, message, cell, text, advice, tuple(related)))

    def error(
        self,
        cell: Cell | None,
        message: str,
        remedy: Remedy = None,
        value: object = None,
        related: Iterable[Cell] = (),
    ) -> None:
        self.add("error", cell, message, remedy, value, related)

    def warn(
        self, cell: Cell | None, message: str, remedy: Remedy = None, value: object = None
    ) -> None:
        self.add("warning", cell, message, remedy, value)

    @property
    def problems(self) -> list[Problem]:
        summaries = []
        for kind, (cell, message) in self._first_left_out.items():
            more = self._counts[kind] - SHOWN_OF_A_KIND
            summary = f"{more:,} more of this kind, not listed. The first of them: {message}"
            summaries.append(Problem(kind[0], summary, cell, remedy="Mend them in the same way."))
        return self._kept + summaries
