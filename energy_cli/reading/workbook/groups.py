"""The sheet `groups`: sums of subprocesses, on which a limit can be set."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading import cells
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings, key
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.instances import Instances
from energy_cli.reading.workbook.layers import Layers, in_effect, report_idle_rows
from energy_cli.reading.workbook.structure import report_unknown_subprocess
from energy_cli.scenario.parameters import GROUP_PARAMETERS
from energy_cli.scenario.scenario import with_groups
from energy_cli.scenario.sources import Sources

FACTOR = replace(GROUP_PARAMETERS["group_factor"], name="factor", default=1)


@dataclass(frozen=True)
class _Member:
    factor: float
    cell: Cell


class Groups:
    def __init__(self, table: Table | None, layers: Layers, subprocesses: Spellings) -> None:
        self.names = Spellings()
        self._members: dict[str, dict[str, dict[str, _Member]]] = {}
        """By group, layer and typed name."""
        seen: dict[tuple[str, str, str], int] = {}
        for layer, row in layers.rows(table):
            group, member = (row.require(column, cells.name) for column in ("group", "subprocess"))
            factor = row.parameter("factor", FACTOR)
            if not group:
                continue
            if key(group) in subprocesses:
                message = f"The group {quoted(group)} has the name of a subprocess."
                row.findings.error(row.cell("group"), message, "Rename the group.", group)
                continue
            members = self._members.setdefault(self.names.of(group), defaultdict(dict))[layer]
            if not (member and subprocesses):
                continue
            what = f"{quoted(member)} of {quoted(group)}"
            if key(member) not in subprocesses:
                hint = "A group cannot hold a group." if key(member) in self.names else ""
                cell = row.cell("subprocess")
                report_unknown_subprocess(member, cell, subprocesses, row.findings, hint)
            elif not row.is_repeat((layer, key(group), key(member)), seen, "subprocess", what):
                weight = FACTOR.default if factor is None else factor
                members[subprocesses[key(member)]] = _Member(weight, row.cell("group"))

    def add_to(
        self,
        data: xr.Dataset,
        chain: Sequence[str],
        instances: Instances,
        sources: Sources,
        findings: Findings,
    ) -> xr.Dataset:
        """A scenario has those groups of which it has a member."""
        factors = {}
        for group, layered in self._members.items():
            rows = in_effect(layered, chain, instances.positions)
            members = {p: row for row, positions in rows for p in positions}
            if members:
                factors[group] = {instances.names[p]: m.factor for p, m in members.items()}
                sources.cells["group_factor", group, None] = next(iter(members.values())).cell
            own = ((name, member.cell) for name, member in layered.get(chain[-1], {}).items())
            report_idle_rows(own, chain, instances.positions, findings)
        return with_groups(data, factors)
