"""What cannot be taken over from a network, and what is wrong in it: said once for each kind."""

from collections import defaultdict
from typing import NamedTuple

from energy_cli.basics.problems import Cell, Problem
from energy_cli.basics.wording import listed, quoted

LEFT_OUT = "It is left out."
_MOST_NAMED = 4


def place(table: str, attribute: str, name: str | None = None) -> Cell:
    """As it is written in PyPSA: generators.p_nom['gas']."""
    return Cell(table, attribute if name is None else f"{attribute}[{name!r}]")


class _Remark(NamedTuple):
    table: str
    attribute: str
    text: str
    sequel: str
    is_fault: bool


class Remarks:
    def __init__(self) -> None:
        self._names: dict[_Remark, dict[str | None, str | None]] = defaultdict(dict)

    def refuse(
        self, table: str, attribute: str, name: str | None, reason: str, instead: str = LEFT_OUT
    ) -> None:
        """`instead` is what an approximate run does."""
        self._names[_Remark(table, attribute, reason, instead, False)][name] = None

    def fault(
        self,
        table: str,
        attribute: str,
        name: str | None,
        what: str,
        remedy: str,
        value: object = None,
    ) -> None:
        """No run can go on with this. `what` follows the name, as in "is not a number"."""
        shown = None if value is None else str(value)
        self._names[_Remark(table, attribute, what, remedy, True)].setdefault(name, shown)

    @property
    def has_faults(self) -> bool:
        return any(remark.is_fault for remark in self._names)

    def problems(self, approximate: bool) -> list[Problem]:
        found = []
        for (table, attribute, text, sequel, is_fault), owners in self._names.items():
            first, value = next(iter(owners.items()))
            names = listed([quoted(name) for name in owners if name is not None], _MOST_NAMED)
            subject = f"{attribute} of the {table.replace('_', ' ')} {names}".rstrip()
            cell = place(table, attribute, first)
            if is_fault:
                given = f" The value is {quoted(value)}." if value is not None else ""
                found.append(Problem("error", f"{subject} {text}.{given}", cell, value, sequel))
            elif approximate:
                message = f"This is an approximation. {subject} cannot be taken over: {text}."
                found.append(Problem("warning", message, cell, remedy=sequel))
            else:
                remedy = f"Change it in PyPSA, or go on with --approximate. {sequel[:-1]} then."
                message = f"{subject} cannot be taken over: {text}."
                found.append(Problem("error", message, cell, remedy=remedy))
        return found
