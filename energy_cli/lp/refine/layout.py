"""Which year and time step each row and column of the LP belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from energy_cli.axes import STEP, YEAR
from energy_cli.lp.program import Indices, Program


@dataclass(frozen=True)
class Axis:
    """The rows, or the columns, of the LP.

    `stepwise` holds positions by (kind, year, step), with -1 where a kind is absent. A kind is one
    member of one family, such as the flow of one subprocess. `annual` holds all other positions.
    """

    stepwise: Indices
    family: np.ndarray
    of_store: np.ndarray
    annual: Indices

    @classmethod
    def of(cls, families: Mapping[str, xr.DataArray], count: int, stores: set[str]) -> "Axis":
        blocks, names, of_store = [], [], []
        for name, positions in families.items():
            if STEP not in positions.dims:
                continue
            block = positions.transpose(..., YEAR, STEP).values
            blocks.append(block.reshape(-1, *block.shape[-2:]))
            names += [name] * len(blocks[-1])
            if name in _STORE_FAMILIES:
                of_store += [member in stores for member in positions[positions.dims[0]].values]
            else:
                of_store += [False] * len(blocks[-1])
        stepwise = np.concatenate(blocks)
        is_annual = np.ones(count + 1, dtype=bool)
        is_annual[stepwise] = False
        return cls(stepwise, np.array(names), np.array(of_store), np.flatnonzero(is_annual[:-1]))


_STORE_FAMILIES = (
    "flow", "intake", "level", "output_limit", "charge_limit", "level_limit", "storage_balance",
)  # fmt: skip


@dataclass(frozen=True)
class Layout:
    columns: Axis
    rows: Axis

    @classmethod
    def of(cls, program: Program) -> "Layout | None":
        """None if there is nothing to cluster, as when every output has a profile."""
        families = (program.columns, program.rows)
        if not all(any(STEP in at.dims for at in named.values()) for named in families):
            return None
        level = program.columns.get("level")
        stores = set() if level is None else set(level[level.dims[0]].values)
        rows, columns = program.lp.matrix.shape
        return cls(Axis.of(program.columns, columns, stores), Axis.of(program.rows, rows, stores))

    @property
    def years(self) -> int:
        return self.columns.stepwise.shape[1]

    @property
    def steps(self) -> int:
        return self.columns.stepwise.shape[2]

    @property
    def has_storage(self) -> bool:
        return bool(self.columns.of_store.any())
