"""The sheet `peak_charges`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import xarray as xr

from energy_cli.basics.clock import MONTHS
from energy_cli.basics.wording import listed
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import Spellings
from energy_cli.reading.table import Table
from energy_cli.reading.workbook.instances import Instances
from energy_cli.reading.workbook.layers import BASE, Layers, in_effect, report_idle_rows
from energy_cli.reading.workbook.parameter_rows import Numbers, spread
from energy_cli.reading.workbook.parameters import rows_by_subprocess
from energy_cli.reading.workbook.series_sheet import one_of
from energy_cli.reading.workbook.windows import TypedWindow, Window, has_dates
from energy_cli.scenario.parameters import PEAK_CHARGES, YEAR
from energy_cli.scenario.peaks import PER, PeakCharge, with_peak_charges
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.timeline import Timeline


@dataclass(frozen=True)
class _Row:
    when: TypedWindow
    numbers: Numbers


class PeakCharges:
    """Rows add up. A scenario's rows replace the inherited ones with the same window and `per`."""

    def __init__(self, table: Table, layers: Layers, names: Spellings) -> None:
        self._rows: dict[tuple[Window, str], dict[str, dict[str, list[_Row]]]] = defaultdict(
            lambda: defaultdict(lambda: defaultdict(list))
        )
        read_per = partial(one_of, PER, "a time for which a peak is charged", may_be_blank=False)
        for layer, row, name, numbers in rows_by_subprocess(PEAK_CHARGES, table, layers, names):
            per = row.require("per", read_per, "Type month or year.")
            if layer == BASE and table.others.keys().isdisjoint(row.values):
                row.insist_on("value")
            if (when := TypedWindow.of(row)) and per:
                self._rows[when.window, per][layer][name].append(_Row(when, numbers))

    def windows(self, chain: Sequence[str]) -> Iterator[TypedWindow]:
        for layered, layer in product(self._rows.values(), chain):
            yield from (row.when for rows in layered.get(layer, {}).values() for row in rows)

    def fill(
        self,
        data: xr.Dataset,
        chain: Sequence[str],
        instances: Instances,
        sources: Sources,
        findings: Findings,
    ) -> xr.Dataset:
        timeline, years, charges = Timeline(data), data[YEAR].values.tolist(), []
        for (window, per), layered in self._rows.items():
            own = layered.get(chain[-1], {}).items()
            firsts = ((name, rows[0].when.cells["months"]) for name, rows in own)
            report_idle_rows(firsts, chain, instances.positions, findings)
            for rows, positions in in_effect(layered, chain, instances.positions):
                if not (rows := [row for row in rows if row.numbers]):
                    continue
                by_year = [spread(row.numbers, years, findings) for row in rows]
                places = by_year[0][1]
                if not has_dates(timeline, next(iter(places.values())), findings):
                    return data
                picks = rows[0].when.picks(timeline, findings)
                if picks is None or (
                    per == "month" and _lacks_months(rows[0], picks, timeline, findings)
                ):
                    continue
                value = np.sum([np.broadcast_to(values, len(years)) for values, _ in by_year], 0)
                for owner in (instances.names[s] for s in positions):
                    label = ", ".join(filter(None, [owner, f"per {per}", str(window)]))
                    charges.append(PeakCharge(label, owner, per, picks, value))
                    sources.cells.update({("peak_charges", label, y): c for y, c in places.items()})
        return with_peak_charges(data, charges)


def _lacks_months(row: _Row, picks: np.ndarray, timeline: Timeline, findings: Findings) -> bool:
    """Such a month would go uncharged."""
    lacking = sorted(row.when.window.months - set(timeline.wall_clock.month[picks] - 1))
    if lacking:
        findings.error(
            row.when.cells["months"],
            f"The peak is charged each month, but the row picks no time step in "
            f"{listed((MONTHS[month] for month in lacking), None)}.",
            "Model time steps in each of its months. Or name only the modelled months, and raise "
            "the value to stand for the others.",
            row.when.window,
        )
    return bool(lacking)
