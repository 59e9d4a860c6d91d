"""A PyPSA network as a book with one scenario."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Cell, Problem
from energy_cli.basics.wording import counted, listed, quoted
from energy_cli.reading import limits
from energy_cli.reading.book import Book
from energy_cli.reading.findings import Findings
from energy_cli.reading.pypsa import attributes as kinds
from energy_cli.reading.pypsa.assembly import Assembly
from energy_cli.reading.pypsa.constraints import Constraints
from energy_cli.reading.pypsa.dispatched import dispatched_rows, load_rows
from energy_cli.reading.pypsa.network import Network
from energy_cli.reading.pypsa.passive import passive_rows
from energy_cli.reading.pypsa.remarks import place
from energy_cli.reading.pypsa.rows import Group, Row
from energy_cli.reading.pypsa.stored import Stored
from energy_cli.reading.pypsa.storing import storage_unit_row, store_rows
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.sources import Sources

_UNNAMED = ("", "nan", "Unnamed Network")


class NetworkBook(Book):
    """An `approximate` one goes on without what it cannot take over, and warns of it."""

    kind = "network"

    def __init__(self, path: Path, stored: Stored, approximate: bool) -> None:
        self.path, self.scenario_names = path, ["base"]
        self._stored, self._approximate = stored, approximate
        self.notes: dict[str, str] = {}
        self.approximations: list[Problem] = []
        """Once the scenario is read: which component each subprocess is, and what was left out."""

    def _assemble(self, name: str) -> tuple[Scenario | None, list[Problem]]:
        network, findings = Network(self._stored), Findings()
        constraints = Constraints(network)
        with np.errstate(all="ignore"):  # The checks name any value that is out of range.
            rows, groups = _restated(network, constraints)
        self.approximations = network.remarks.problems(self._approximate)
        problems = [*self.approximations, *self._if_newer(), *self._of_stray_series()]
        if not rows:
            message = f"{quoted(self.path.name)} has no generator, load or other active component."
            problems.append(Problem("error", message, remedy="Give a whole network."))
        if not rows or network.remarks.has_faults:
            return None, problems
        time, cell = network.time, Cell("snapshots")
        limits.refuse_many_subprocesses(len(rows), Cell("generators"))
        if not limits.model_fits(len(rows), len(time.years), len(time.dt), cell, cell, findings):
            return None, [*problems, *findings.problems]
        assembly = Assembly(network, rows, groups)
        data = assembly.data()
        _set_co2_limits(data, assembly.sources, constraints)
        self.notes = dict(zip(data["subprocess"].values, map(_note, rows), strict=True))
        title = self._stored.about.get("name", "")
        scenario = Scenario(
            data,
            title="" if title in _UNNAMED else title,
            sources=assembly.sources,
            input_hash=self._stored.digest,
        )
        return scenario, [*problems, *_of_names(assembly), *_of_levels(rows)]

    def _of_stray_series(self) -> Iterator[Problem]:
        for name, table in self._stored.tables.items():
            known = set(table.names)
            for attribute, (owners, _) in table.series.items():
                if stray := [owner for owner in owners if owner not in known]:
                    yield Problem(
                        "warning",
                        f"The series of {listed(map(quoted, stray), 4)} is ignored, as in PyPSA: "
                        f"the {name} have no such name.",
                        place(f"{name}_t", attribute, stray[0]),
                        remedy="Check its spelling.",
                    )

    def _if_newer(self) -> Iterator[Problem]:
        """What a later PyPSA has added cannot be told from the user's own columns."""
        version = self._stored.about.get("pypsa_version", "")
        if tuple(map(int, re.findall(r"\d+", version)[:2])) <= kinds.KNOWN_VERSION:
            return
        unknown = [
            f"{name}.{attribute}"
            for name, table in self._stored.tables.items()
            for attribute in dict.fromkeys([*table.unread, *table.static])
            if not kinds.KINDS[name].is_known(attribute)
        ]
        if unknown:
            known = ".".join(map(str, kinds.KNOWN_VERSION))
            yield Problem(
                "warning",
                f"PyPSA {version} wrote this network, and energy knows the attributes of {known}. "
                f"These are taken for columns of your own, and ignored: {listed(unknown, 30)}.",
                remedy="If PyPSA uses one of them, compare the two optima.",
            )


def _restated(network: Network, constraints: Constraints) -> tuple[list[Row], list[Group]]:
    rows: list[Row] = []
    groups: list[Group] = []
    for kind in (kinds.GENERATORS, kinds.LINKS, kinds.PROCESSES):
        for component in network[kind].in_service():
            own, ties = dispatched_rows(component)
            rows += own
            groups += ties
    rows += map(storage_unit_row, network[kinds.STORAGE_UNITS].in_service())
    for store in network[kinds.STORES].in_service():
        rows += store_rows(store, constraints.meters(store), constraints.counts(store))
    for load in network[kinds.LOADS].in_service():
        rows += load_rows(load)
    rows += passive_rows(network)
    return rows, [*groups, *constraints.groups(rows)]


def _set_co2_limits(data: xr.Dataset, sources: Sources, constraints: Constraints) -> None:
    for name, limit, constraint in constraints.co2:
        values = data[name].values
        years = data["year"].values[limit < values].tolist() if values.ndim else [None]
        sources.cells.update({(name, None, year): constraint.cell("constant") for year in years})
        values[...] = np.fmin(values, limit)


def _note(row: Row) -> str:
    component = row.component
    note = f"{component.kind.word.capitalize()} {component.name}" + f", {row.part}" * bool(row.part)
    if row.size_per_nominal > 0:
        size = f" Its size is {row.size_per_nominal:.6g} x e_nom." * (row.size_per_nominal != 1)
        return f"{note}.{size}" + " Its capacity only sets its size." * ("c_rate" in row.given)
    is_scaled = row.per_nominal > 0 and row.per_nominal != 1
    scaled = f" Its capacity is {row.per_nominal:.6g} x {component.kind.nominal}."
    return f"{note}.{scaled * is_scaled}"


def _of_names(assembly: Assembly) -> Iterator[Problem]:
    if renamed := assembly.renamed:
        examples = [f"{quoted(c.name)} is {quoted(name)}" for c, name in renamed.items()]
        yield Problem(
            "note",
            f"To keep them apart, {counted(len(renamed), 'name')} had to change: "
            f"{listed(examples, 4)}.",
        )


def _of_levels(rows: list[Row]) -> Iterator[Problem]:
    stores = (row.component for row in rows if row.size_per_nominal > 1)
    if raised := [s for s in stores if np.min(s.values("e_min_pu")) < 0]:
        yield Problem(
            "note",
            f"The content of {listed([quoted(store.name) for store in raised], 4)} may fall below "
            "0 in PyPSA. In the results it is counted from that lowest content upwards.",
            raised[0].cell("e_min_pu"),
        )
