"""The subprocesses of one scenario: each row of `subprocesses`, in each region where it exists."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading.findings import Findings
from energy_cli.reading.workbook.regions import Placed, Region
from energy_cli.reading.workbook.structure import Definition
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE
from energy_cli.scenario.regions import AT, with_regions
from energy_cli.scenario.scenario import Subprocess
from energy_cli.scenario.sources import Sources


@dataclass(frozen=True)
class _Instance:
    definition: Definition
    region: str
    """Where it is placed. Empty for what exists once."""

    @property
    def name(self) -> str:
        return str(Placed(self.definition.name.name, self.region))

    @property
    def ends(self) -> list[Placed]:
        return [
            end if end.region or end.name == OUTSIDE else Placed(end.name, self.region)
            for end in self.definition.ends
        ]

    @property
    def subprocess(self) -> Subprocess:
        taken, made = map(str, self.ends)
        return replace(self.definition.subprocess, name=self.name, input=taken, output=made)

    @property
    def technology(self) -> str:
        """Between commodities that have names of their own, the process tells what is alike."""
        definition = self.definition
        is_called = any(end.called for end in definition.ends) and not self.region
        return definition.subprocess.process if is_called else definition.name.name

    @property
    def location(self) -> str:
        touched = {end.region for end in self.ends} - {""}
        return self.region or (touched.pop() if len(touched) == 1 else "")


class Instances:
    """`positions` gives those that a typed name stands for: `wind` comes before `wind@north`."""

    def __init__(
        self,
        layered: Mapping[str, Mapping[str, Definition]],
        chain: Sequence[str],
        regions: Mapping[str, Region],
        findings: Findings,
    ) -> None:
        self._regions = regions
        rows = {
            name: (depth, definition)
            for depth, layer in enumerate(chain)
            for name, definition in layered.get(layer, {}).items()
        }
        self.ends = [
            (end, definition.cells[side])
            for _, definition in rows.values()
            for side, end in zip(("input", "output"), definition.ends, strict=True)
        ]
        """Each input and output as it is typed, with its cell."""
        ranks: dict[str, tuple[int, bool]] = {}
        found: dict[str, _Instance] = {}
        for depth, definition in rows.values():
            rank = depth, bool(definition.name.region)
            for instance in self._placed(definition, findings):
                if rank >= ranks.get(instance.name, rank):
                    ranks[instance.name], found[instance.name] = rank, instance
        self._all = list(found.values())
        self.names = list(found)
        self.rows = {name: instance.definition.name.name for name, instance in found.items()}
        """The name of each without its region."""
        self._commodities = {str(end): end for instance in self._all for end in instance.ends}
        self.positions: dict[str, list[int]] = {}
        for position, instance in enumerate(self._all):
            self.positions.setdefault(instance.definition.name.name, []).append(position)
        for position, name in enumerate(found):
            self.positions.setdefault(name, [position])

    def _placed(self, definition: Definition, findings: Findings) -> Iterator[_Instance]:
        for side, end in zip(("input", "output"), definition.ends, strict=True):
            self._has_its_region(end, definition.cells[side], findings)
        if (regions := definition.regions(self._regions)) is None:
            yield _Instance(definition, "")
        else:
            yield from (_Instance(definition, region) for region in regions)

    def _has_its_region(self, end: Placed, cell: Cell, findings: Findings) -> bool:
        if is_lacking := bool(end.region and end.region not in self._regions):
            message = f"The region {quoted(end.region)} exists only in other scenarios."
            findings.error(cell, message, "Give this row the same scenario as the region has.", end)
        return not is_lacking

    def local(self, carrier: str, position: int) -> str:
        """What the commodity is called where that instance is."""
        return str(Placed(carrier, self._all[position].location))

    def place(self, typed: Placed, position: int, cell: Cell, findings: Findings) -> str | None:
        """The commodity that a further flow of an instance means. None if a fault is reported."""
        instance = self._all[position]
        end = typed if typed.region else Placed(typed.name, instance.location)
        if self._regions and not end.region and any(end.region for end in instance.ends):
            message = (
                f"{quoted(instance.name)} joins two regions, so {quoted(typed)} could be in either."
            )
            findings.error(
                cell, message, f"Write the region after it, as in {typed}{AT}north.", typed
            )
            return None
        self._commodities[str(end)] = end
        return str(end) if self._has_its_region(end, cell, findings) else None

    @property
    def subprocesses(self) -> list[Subprocess]:
        return [instance.subprocess for instance in self._all]

    def describe(self, data: xr.Dataset, colors: Mapping[str, str], sources: Sources) -> xr.Dataset:
        """Adds where each subprocess and commodity is, and the cells that define them.

        A commodity has its own colour, or else its carrier's.
        """
        ends = [self._commodities[name] for name in data[COMMODITY].values]
        data["commodity_color"].values[:] = [
            colors.get(str(e)) or colors.get(e.name, "") for e in ends
        ]
        for name, instance in zip(self.names, self._all, strict=True):
            sources.cells.update({(r, name, None): c for r, c in instance.definition.cells.items()})
        if not self._regions:
            return data
        sources.cells.update({("region", name, None): r.cell for name, r in self._regions.items()})
        return with_regions(
            data,
            {name: region.coordinates for name, region in self._regions.items()},
            [(instance.technology, instance.location) for instance in self._all],
            [(end.name, end.region) for end in ends],
        )
