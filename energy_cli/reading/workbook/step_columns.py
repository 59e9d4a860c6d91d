"""The columns dt, w and period of `time_steps`, and the periods that several data years make."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import quoted
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings
from energy_cli.reading.series.clock import Seconds
from energy_cli.reading.spreadsheet.grid import column_letters
from energy_cli.reading.workbook.step_lists import StepList
from energy_cli.scenario.parameters import STEP
from energy_cli.scenario.sources import Sources


def with_step_columns(
    data: xr.Dataset,
    chosen: StepList | None,
    positions: Seconds,
    years: Sequence[int],
    sources: Sources,
    findings: Findings,
) -> xr.Dataset:
    """The steps are those at `positions` of the chosen list, once for each of several `years`.

    A column that is the same in all steps stays one number, as the setting is.
    """
    repeats = max(len(years), 1)
    names = [""] * (data.sizes[STEP] // repeats)
    for name in ("dt", "w") if chosen else ():
        assert chosen
        typed = np.tile(chosen.numbers(name)[positions], repeats)
        if (is_blank := np.isnan(typed)).all():
            continue
        # The sheet tells how often a step occurs within one of the years, which all weigh the same.
        values = np.where(is_blank, data[name].values, typed / (repeats if name == "w" else 1))
        is_even = (values == values[0]).all()
        data[name] = ((), values[0]) if is_even else (STEP, values)
        rows = np.tile(np.array(chosen.rows, np.int32)[positions], repeats) * ~is_blank
        _record(sources, chosen, name, rows)
    if chosen and any(chosen.periods):
        names = _period_names(chosen, positions, findings)
        _record(
            sources, chosen, "period", np.array(chosen.rows, np.int32)[np.tile(positions, repeats)]
        )
    names = [f"{year} {name}".rstrip() for year in years for name in names] or names
    return (
        data.assign(period=(STEP, np.array(names, dtype=object))) if len(set(names)) > 1 else data
    )


def _record(sources: Sources, chosen: StepList, name: str, rows: np.ndarray) -> None:
    column = column_letters(chosen.table.columns[name])
    sources.cells[name, None, None] = Cell(chosen.table.grid.name, f"{column}{rows[rows > 0][0]}")
    sources.profile_rows[name, None, None] = column, rows


def _period_names(chosen: StepList, positions: Seconds, findings: Findings) -> list[str]:
    """After a fault, a step is put into the period before it, so that the checks can go on."""
    spellings, ended = Spellings(), dict[str, int]()
    names = [spellings.of(next(filter(None, chosen.periods)))]
    for position in positions.tolist():
        typed = chosen.periods[position]
        name = spellings.of(typed) if typed else None
        if name is None:
            message = "The time step has no period, but others have one."
            findings.error(
                chosen.cell(position, "period"), message, "Fill the column in every row."
            )
        elif name != names[-1] and name in ended:
            findings.error(
                chosen.cell(position, "period"),
                f"The period {quoted(name)} ended in row {ended[name]}, and begins again here.",
                "Move its rows together, or give these another name.",
                typed,
            )
            name = None
        names.append(name or names[-1])
        ended[names[-1]] = chosen.rows[position]
    return names[1:]
