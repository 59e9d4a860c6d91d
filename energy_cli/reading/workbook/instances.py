"""The subprocesses of one scenario: each row of `subprocesses`, in each region where it exists."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import xarray as xr

from energy_cli.basics.wording import quoted
from energy_cli.reading.findings import Findings
from energy_cli.reading.workbook.regions import Placed, Region
from energy_cli.reading.workbook.structure import Definition
from energy_cli.scenario.parameters import COMMODITY, OUTSIDE
from energy_cli.scenario.regions import with_regions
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
        self.definitions = [definition for _, definition in rows.values()]
        ranks: dict[str, tuple[int, bool]] = {}
        found: dict[str, _Instance] = {}
        for depth, definition in rows.values():
            rank = depth, bool(definition.name.region)
            for instance in self._placed(definition, findings):
                if rank >= ranks.get(instance.name, rank):
                    ranks[instance.name], found[instance.name] = rank, instance
        self._all = list(found.values())
        self.names = list(found)
        self.positions: dict[str, list[int]] = {}
        for position, instance in enumerate(self._all):
            self.positions.setdefault(instance.definition.name.name, []).append(position)
        for position, name in enumerate(found):
            self.positions.setdefault(name, [position])

    def _placed(self, definition: Definition, findings: Findings) -> Iterator[_Instance]:
        for side, end in zip(("input", "output"), definition.ends, strict=True):
            if end.region and end.region not in self._regions:
                findings.error(
                    definition.cells[side],
                    f"The region {quoted(end.region)} exists only in other scenarios.",
                    "Give this row the same scenario as the region has.",
                    end,
                )
        if (regions := definition.regions(self._regions)) is None:
            yield _Instance(definition, "")
        else:
            yield from (_Instance(definition, region) for region in regions)

    @property
    def subprocesses(self) -> list[Subprocess]:
        return [instance.subprocess for instance in self._all]

    def colors(self, listed: Mapping[str, str]) -> dict[str, str]:
        """A commodity has its own colour, or else its carrier's."""
        ends = (end for instance in self._all for end in instance.ends)
        return {str(end): listed.get(str(end)) or listed.get(end.name, "") for end in ends}

    def describe(self, data: xr.Dataset, sources: Sources) -> xr.Dataset:
        """Adds where each subprocess and commodity is, and the cells that define them."""
        for name, instance in zip(self.names, self._all, strict=True):
            sources.cells.update({(r, name, None): c for r, c in instance.definition.cells.items()})
        if not self._regions:
            return data
        sources.cells.update({("region", name, None): r.cell for name, r in self._regions.items()})
        ends = {str(end): end for instance in self._all for end in instance.ends}
        return with_regions(
            data,
            {name: region.coordinates for name, region in self._regions.items()},
            [(instance.definition.name.name, instance.location) for instance in self._all],
            [(ends[name].name, ends[name].region) for name in data[COMMODITY].values],
        )
