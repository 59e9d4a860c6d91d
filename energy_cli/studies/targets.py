"""What a range is found for: the capacity of a subprocess or of a group, or a store's own size."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.basics.problems import UsageError
from energy_cli.scenario.derived import has_own_size
from energy_cli.scenario.parameters import GROUP, OUTSIDE, SUBPROCESS, YEAR
from energy_cli.scenario.stocks import POWER, SIZE, Stock, has_cost
from energy_cli.studies import names


@dataclass(frozen=True)
class Target:
    name: str
    is_size: bool = False
    is_group: bool = False

    @property
    def stock(self) -> Stock:
        return SIZE if self.is_size else POWER

    @property
    def label(self) -> str:
        return f"{self.name} size" if self.is_size else self.name

    def factors(self, data: xr.Dataset) -> xr.DataArray:
        """Of the subprocesses that count in it."""
        if not self.is_group:
            return xr.DataArray([1.0], {SUBPROCESS: [self.name]}, SUBPROCESS)
        factors = data["group_factor"].sel({GROUP: self.name}, drop=True)
        return factors[factors.values != 0]

    def amount(self, results: xr.Dataset, year: int, of: str | None = None) -> float:
        """What is active, or else the same sum `of` another array."""
        return float(
            (results[of or self.stock.active].sel({YEAR: year}) * self.factors(results)).sum()
        )

    def limits(self, data: xr.Dataset, year: int) -> tuple[float, float]:
        """The least and the most that the scenario itself allows."""
        at = data.sel({GROUP if self.is_group else SUBPROCESS: self.name, YEAR: year})
        if self.is_group:
            least, most = at["group_cap_min"].fillna(-np.inf), at["group_cap_max"].fillna(np.inf)
            return float(least), float(most)
        lowest = 0 if self.is_size else max(float(at["cap_min"]), float(at["cap_res_min"]))
        return lowest, float(at[self.stock.most])

    def to_json(self) -> dict[str, str]:
        kind = GROUP if self.is_group else SUBPROCESS
        return {kind: self.name} | ({"quantity": "storage_size"} if self.is_size else {})


def chosen_targets(data: xr.Dataset, patterns: Sequence[str]) -> list[Target]:
    """By default, all that has a cost and is no demand."""
    known = data[SUBPROCESS].values
    if not patterns:
        priced = (has_cost(data, POWER) | has_cost(data, SIZE)) & (data["output"] != OUTSIDE)
        if not priced.any():
            raise UsageError(
                "No subprocess has a cost of capacity. Name those to look at with --of."
            )
        return list(_of_subprocesses(data, known[priced.values].tolist()))
    targets: list[Target] = []
    for pattern in patterns:
        subprocesses, groups = names.subprocesses_or_groups(pattern, data)
        if not subprocesses and not groups:
            raise names.unknown("--of", pattern, [data])
        targets += _of_subprocesses(data, subprocesses)
        targets += [Target(group, is_group=True) for group in groups]
    if empty := [target.name for target in targets if not target.factors(data).size]:
        raise UsageError(f"--of: all factors of the group '{empty[0]}' are 0.")
    return list(dict.fromkeys(targets))


def _of_subprocesses(data: xr.Dataset, subprocesses: Sequence[str]) -> Iterator[Target]:
    """A store without a c_rate is told by its size, and by its power only if that has a cost."""
    own_size, priced_power = has_own_size(data), has_cost(data, POWER)
    for name, s in zip(
        subprocesses, data.indexes[SUBPROCESS].get_indexer(subprocesses), strict=True
    ):
        if priced_power[s] or not own_size[s]:
            yield Target(name)
        if own_size[s]:
            yield Target(name, is_size=True)
