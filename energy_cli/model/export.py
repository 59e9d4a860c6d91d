"""The LP as a file for other solvers. Its objective is TOTEX, in the workbook's money."""

import re
import unicodedata
from collections.abc import Mapping
from itertools import product
from pathlib import Path

import highspy
import xarray as xr

from energy_cli.basics.files import atomic_write
from energy_cli.basics.problems import InvalidInput, Problem, UsageError
from energy_cli.lp import highs
from energy_cli.model.build import build
from energy_cli.model.scale import Scale
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.scenario import Scenario

MODEL_ENDINGS = (".mps", ".lp")


def export_model(scenario: Scenario, path: Path) -> Path:
    if path.suffix.lower() not in MODEL_ENDINGS:
        raise UsageError(f"'{path.name}' must end in .mps or .lp.")
    program = build(
        scenario.coherent, Scale(money=scenario.units.factor("money"), careful=True)
    ).program
    solver = highs.load(program.lp)
    named = solver.getLp()
    named.col_names_ = _names(program.columns, named.num_col_)
    named.row_names_ = _names(program.rows, named.num_row_)
    solver.passModel(named)
    with atomic_write(path) as temporary:
        # HiGHS takes the format from the file's ending.
        written = temporary.with_name(temporary.name + path.suffix.lower())
        try:
            if solver.writeModel(str(written)) == highspy.HighsStatus.kError:
                remedy = "Choose a folder that you can write to, with room on its disk."
                raise InvalidInput([Problem("error", f"Cannot write '{path}'.", remedy=remedy)])
            written.replace(temporary)
        finally:
            written.unlink(missing_ok=True)
    return path


def _names(families: Mapping[str, xr.DataArray], count: int) -> list[str]:
    """Such as `flow(wind,2030,1)`. Time steps count from 1."""
    names = [""] * count
    for family, positions in families.items():
        labels = [
            _plain([str(v + 1 if dim == STEP else v) for v in positions[dim].values])
            for dim in positions.dims
        ]
        for position, index in zip(positions.values.ravel(), product(*labels), strict=True):
            if position >= 0:
                names[position] = f"{family}({','.join(index)})"
    return names


def _plain(labels: list[str]) -> list[str]:
    """In the few characters that both formats allow, and still distinct."""
    ascii_only = (unicodedata.normalize("NFKD", x).encode("ascii", "ignore") for x in labels)
    plain = [re.sub(r"\W", "_", label.decode())[:100] for label in ascii_only]
    if len(set(plain)) == len(plain):
        return plain
    return [f"{label}#{number}" for number, label in enumerate(plain, 1)]
