"""The tables on machines and on reserve, which the page, the workbook and the terminal share."""

import numpy as np

from energy_cli.basics.wording import titled
from energy_cli.report.annual import Run
from energy_cli.report.blocks import Table, TableCell
from energy_cli.scenario import reserve
from energy_cli.scenario.derived import parameter


def machine_table(run: Run, y: int) -> Table | None:
    if "running_hours" not in run.data:
        return None
    hours, energy, taken = (run[name][:, y] for name in ("running_hours", "Eouttot", "Eintot"))
    rows: list[list[TableCell]] = []
    for s in np.flatnonzero(np.isfinite(hours)).tolist():
        count = run["Cap_active"][s, y] / parameter(run.data, "unit_size").values[s]
        efficiency = energy[s] / taken[s] if hours[s] and taken[s] else None
        figures = hours[s], run["starts"][s, y], efficiency, run["idle_energy"][s, y]
        rows.append([run.names[s], np.floor(count + 1e-6) if count >= 0 else "fleet", *figures])
    header = ["Subprocess", "Machines", "Hours on", "Starts", "Efficiency"]
    note = (
        "Hours and starts are those of the average machine. The efficiency is that over the year, "
        "with the idle input, which it takes just by being on."
    )
    header.append(titled("Idle input", run.units["energy"]))
    return Table(f"On and off in {run.years[y]}", header, rows, note, empty="None is built.")


def reserve_table(run: Run, y: int) -> Table | None:
    if "mean_reserve" not in run.data:
        return None
    commodity, held = reserve.reserved_commodity(run.data), run["mean_reserve"][:, y]
    prices = run.optional("mean_reserve_price", "mean_price")[:, y]
    rows: list[list[TableCell]] = []
    for s in np.flatnonzero(np.isfinite(held)).tolist():
        total = np.nansum(held[commodity == commodity[s]])
        share = 100 * held[s] / total if total else None
        rows.append(
            [run.names[s], run.commodities[commodity[s]], held[s], share, prices[commodity[s]]]
        )
    header = ["Held by", "Of", titled("Mean", run.units["power"]), "Share (%)"]
    header.append(titled("Price", run.units["cost_energy"]))
    note = "The price is that of holding one more unit of reserve for an hour, on average."
    return Table(f"Reserve in {run.years[y]}", header, rows, note, text_columns=2)
