"""Scenarios as layers: each row is in one, and a scenario is its own on top of its parent's."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

from energy_cli.basics.problems import Cell, Problem
from energy_cli.basics.wording import quoted, shown
from energy_cli.reading import cells, limits
from energy_cli.reading.findings import Findings, refusal
from energy_cli.reading.names import key, nearest, suggestion
from energy_cli.reading.table import Row, Table
from energy_cli.scenario.regions import AT

BASE = "base"
K = TypeVar("K")
V = TypeVar("V")


class Layers:
    """Problems that concern every scenario go to `findings`; those of a row, to its layer."""

    def __init__(self, table: Table | None, findings: Findings) -> None:
        self.findings = findings
        self._names = {BASE: BASE}
        self._parents: dict[str, str] = {}
        self._findings: dict[str, Findings] = defaultdict(Findings, {BASE: findings})
        self._is_listed = False
        if table:
            self._read(table)

    @property
    def names(self) -> list[str]:
        return list(self._names.values())

    def chain(self, name: str) -> list[str]:
        """The layers of a scenario, from base up to its own."""
        chain = [name]
        while chain[-1] != BASE:
            chain.append(self._parents.get(chain[-1], BASE))
        return chain[::-1]

    def of(self, layer: str) -> Findings:
        return self._findings[layer]

    def problems(self, chain: Sequence[str]) -> list[Problem]:
        return [problem for layer in chain for problem in self._findings[layer].problems]

    def rows(self, table: Table | None, more: Iterable[int] = ()) -> Iterator[tuple[str, Row]]:
        """Each row that fills a known column, or one of `more`, with its layer."""
        if table is None:
            return
        used = {number for name, number in table.columns.items() if name != "scenario"} | {*more}
        for row in table.rows(self.findings):
            if not used.isdisjoint(row.values) and (layer := self._layer(row)):
                row.findings = self._findings[layer]
                yield layer, row

    def _layer(self, row: Row) -> str | None:
        if not row.has("scenario"):
            return BASE
        name = row.read("scenario", cells.name)
        if name is None or key(name) in self._names:
            return name and self._names[key(name)]
        if not self._is_listed:
            self._add(name, row)
            if nearest(name, [BASE], 0.85) and not any(map(str.isdigit, name)):
                message = f"{quoted(name)} makes a scenario of its own, so base lacks the row."
                remedy = "For base, clear the cell. Otherwise list it on the sheet 'scenarios'."
                self.findings.warn(row.cell("scenario"), message, remedy, name)
            return name
        self.findings.error(
            row.cell("scenario"),
            f"The scenario {quoted(name)} is not on the sheet 'scenarios'.",
            lambda: suggestion(name, self.names, "If it is new, add it there."),
            name,
        )
        return None

    def _add(self, name: str, row: Row) -> None:
        if len(self._names) >= limits.SCENARIOS:
            message = f"The workbook has more than {limits.SCENARIOS:,} scenarios, the limit."
            raise refusal(message, "Split it, or use 'energy sweep --vary'.", row.cell("scenario"))
        self._names.setdefault(key(name), name)

    def _read(self, table: Table) -> None:
        rows: dict[str, Row] = {}
        seen: dict[str, int] = {}
        for row in table.rows(self.findings):
            if not (row.has("scenario") or row.has("based_on")):
                continue
            name = row.require("scenario", cells.name)
            if name and not row.is_repeat(key(name), seen, "scenario", quoted(name)):
                self._add(name, row)
                rows[self._names[key(name)]] = row
        self._is_listed = bool(rows.keys() - {BASE})
        for name, row in rows.items():
            if parent := row.read("based_on", cells.name):
                self._link(name, parent, row)

    def _link(self, name: str, parent: str, row: Row) -> None:
        cell = row.cell("based_on")
        if key(parent) not in self._names:
            others = [other for other in self.names if other != name]
            message = f"There is no scenario {quoted(parent)} to base {quoted(name)} on."
            self.findings.error(cell, message, lambda: suggestion(parent, others), parent)
            return
        parent = self._names[key(parent)]
        ancestors = self.chain(parent)
        if name not in ancestors:
            self._parents[name] = parent
        elif parent != BASE:
            circle = [name, *ancestors[ancestors.index(name) :][::-1]]
            path = ", ".join(map(shown, circle[:9]))
            message = f"The scenarios form a cycle, each based on the next: {path}."
            self.findings.error(cell, message, "Leave one 'based_on' blank, for base.", parent)


def stacked(layered: Mapping[str, Mapping[K, V]], chain: Sequence[str]) -> dict[K, V]:
    """Rows by key, where a later layer replaces or adds."""
    return {name: row for layer in chain for name, row in layered.get(layer, {}).items()}


def in_effect(
    layered: Mapping[str, Mapping[str, V]],
    chain: Sequence[str],
    positions: Mapping[str, Sequence[int]],
) -> list[tuple[V, list[int]]]:
    """Each row that names a subprocess, with the instances for which no other row replaces it.

    A later layer replaces an earlier one, and within a layer `wind@north` replaces `wind`.
    """
    winners: dict[int, tuple[str, str]] = {}
    for layer in chain:
        for name in sorted(layered.get(layer, ()), key=lambda name: name.count(AT)):
            winners.update(dict.fromkeys(positions.get(name, ()), (layer, name)))
    won: dict[tuple[str, str], list[int]] = defaultdict(list)
    for position, row in winners.items():
        won[row].append(position)
    return [(layered[layer][name], instances) for (layer, name), instances in won.items()]


def report_idle_rows(
    rows: Iterable[tuple[str, Cell]],
    chain: Sequence[str],
    known: Container[str],
    findings: Findings,
) -> None:
    """Of a scenario's own rows, each with the subprocess that it names. Base may name any."""
    scenario = chain[-1]
    for name, cell in rows if scenario != BASE else ():
        if name not in known:
            message = f"The row has no effect: {quoted(scenario)} has no subprocess {quoted(name)}."
            findings.warn(cell, message, "Check the scenario's name, and its 'based_on'.")


def topmost(layered: Mapping[str, V], chain: Sequence[str]) -> V | None:
    """The list of the last layer that has one."""
    return next((layered[layer] for layer in reversed(chain) if layered.get(layer)), None)
