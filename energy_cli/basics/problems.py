"""What we tell users about their input, and the errors that carry it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, ClassVar, Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True)
class Cell:
    """A place in a workbook. The address is `C7`, a range such as `C7:D7`, or None for a sheet.

    In a PyPSA network the sheet is a table, and the address an attribute: `p_nom['gas']`.
    """

    sheet: str
    address: str | None = None

    @property
    def is_attribute(self) -> bool:
        return bool(self.address) and not re.fullmatch(r"[A-Z\d:]+", self.address or "")

    def __str__(self) -> str:
        mark = "." if self.is_attribute else "!"
        return f"{self.sheet}{mark}{self.address}" if self.address else self.sheet


@dataclass(frozen=True)
class Problem:
    """One finding: what is wrong, where, with which value, and what would mend it."""

    severity: Severity
    message: str
    cell: Cell | None = None
    value: str | None = None
    remedy: str | None = None
    related: tuple[Cell, ...] = ()

    def __str__(self) -> str:
        place = f"{self.cell}: " if self.cell else ""
        return f"{place}{self.message} {self.remedy or ''}".rstrip()

    def to_json(self) -> dict[str, Any]:
        fields = {
            "severity": self.severity,
            "sheet": self.cell and self.cell.sheet,
            "cell": self.cell and self.cell.address,
            "value": self.value,
            "message": self.message,
            "remedy": self.remedy,
            "related": [{"sheet": c.sheet, "cell": c.address} for c in self.related] or None,
        }
        return {key: value for key, value in fields.items() if value is not None}

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Problem":
        return cls(
            fields["severity"],
            fields["message"],
            Cell(fields["sheet"], fields.get("cell")) if "sheet" in fields else None,
            fields.get("value"),
            fields.get("remedy"),
            tuple(Cell(c["sheet"], c["cell"]) for c in fields.get("related", ())),
        )


class EnergyError(Exception):
    """There is no result, for the reasons in `problems` (which may hold warnings too)."""

    status: ClassVar[str]

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(str(p) for p in self.problems if p.severity == "error")


class InvalidInput(EnergyError):
    """A file cannot be read or written, or holds something wrong or ambiguous."""

    status = "invalid"


class Infeasible(EnergyError):
    """No plan meets all the limits."""

    status = "infeasible"


class Unbounded(EnergyError):
    """Every plan can be bettered without end."""

    status = "unbounded"


class Stopped(EnergyError):
    """The solve ended before it had any verified plan."""

    status = "stopped"


class Interrupted(Stopped):
    """It was Ctrl-C that ended it."""


class UsageError(ValueError):
    """An argument, rather than a file, is wrong: an unknown solver, option or method."""
