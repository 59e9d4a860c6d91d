"""The sheets `extra_output` and `extra_input`: a row for each subprocess and commodity."""

from collections import defaultdict
from collections.abc import Sequence

import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.instances import Instances
from energy_cli.reading.workbook.layers import Layers, in_effect
from energy_cli.reading.workbook.parameter_rows import SubprocessSheet, cell_beside, spread
from energy_cli.reading.workbook.parameters import rows_by_subprocess
from energy_cli.reading.workbook.regions import Placed
from energy_cli.reading.workbook.structure import Structure
from energy_cli.scenario.parameters import OUTSIDE, YEAR, Parameter
from energy_cli.scenario.scenario import with_extra_flows
from energy_cli.scenario.sources import Sources, of_commodity


class ExtraFlows:
    """The rows of each commodity replace each other as those of a sheet of their own would."""

    def __init__(
        self, parameter: Parameter, table: Table, layers: Layers, structure: Structure
    ) -> None:
        self._name = parameter.name
        self._sheets: dict[Placed, SubprocessSheet] = {}
        seen: dict[tuple[str, str, Placed], int] = {}
        for layer, row, name, numbers in rows_by_subprocess(
            parameter, table, layers, structure.names
        ):
            if not (typed := row.require("commodity", cells.name)):
                continue
            commodity = structure.commodity(typed, row, "commodity")
            what = f"{quoted(typed)} of {quoted(name)}"
            if commodity.name == OUTSIDE:
                message = f"{OUTSIDE} has no balance, so an {self._name} of it means nothing."
                row.findings.error(
                    row.cell("commodity"), message, "Name a commodity, or delete the row.", typed
                )
            elif not row.is_repeat((layer, name, commodity), seen, "commodity", what):
                new = SubprocessSheet(parameter, defaultdict(dict))
                self._sheets.setdefault(commodity, new).layers[layer][name] = numbers

    def ends(self, chain: Sequence[str], instances: Instances) -> list[tuple[Placed, Cell]]:
        """The commodities that count in a scenario, as typed, each with a cell that names it."""
        return [
            (commodity, cell_beside(numbers, "commodity"))
            for commodity, sheet in self._sheets.items()
            for numbers, _ in in_effect(sheet.layers, chain, instances.positions)
            if numbers
        ]

    def named(self, chain: Sequence[str], instances: Instances) -> dict[tuple[str, int], list[str]]:
        """By this parameter's name and subprocess: the carriers that have a value, even a 0."""
        found = defaultdict(list)
        for commodity, sheet in self._sheets.items():
            for numbers, positions in in_effect(sheet.layers, chain, instances.positions):
                for s in positions if numbers else ():
                    found[self._name, s].append(commodity.name)
        return found

    def fill(
        self,
        data: xr.Dataset,
        chain: Sequence[str],
        instances: Instances,
        sources: Sources,
        findings: Findings,
    ) -> xr.Dataset:
        """The data with these flows, and with any commodity that only they name."""
        years = data[YEAR].values.tolist()
        found: dict[tuple[int, str], tuple[list[float], Cell]] = {}
        for typed, sheet in self._sheets.items():
            sheet.report_idle_rows(chain, instances.positions, findings)
            for numbers, positions in in_effect(sheet.layers, chain, instances.positions):
                if not numbers:
                    continue
                values, places = spread(numbers, years, findings)
                cell = cell_beside(numbers, "commodity")
                for s in positions if any(values) else ():
                    if not (commodity := instances.place(typed, s, cell, findings)):
                        continue
                    if (s, commodity) in found:
                        _report_twice(
                            instances.names[s], commodity, cell, found[s, commodity][1], findings
                        )
                    found[s, commodity] = values, cell
                    name = of_commodity(self._name, commodity)
                    sources.cells.update(
                        {(name, instances.names[s], y): c for y, c in places.items()}
                    )
        if not found:
            return data
        return with_extra_flows(data, self._name, {at: own for at, (own, _) in found.items()})


def _report_twice(name: str, commodity: str, cell: Cell, other: Cell, findings: Findings) -> None:
    findings.error(
        cell,
        f"Two rows give the flow of {quoted(commodity)} for {quoted(name)}.",
        "Write the commodity in the same way in both: with its region, or without.",
        commodity,
        [other],
    )
