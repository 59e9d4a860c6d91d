"""The periods of a run side by side, as the page, the workbook and the terminal show them."""

from typing import NamedTuple

import numpy as np

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import amount, listed, percent
from energy_cli.report.annual import Array, Run
from energy_cli.scenario.parameters import PERIOD
from energy_cli.scenario.timeline import HOURS_PER_YEAR

ABOUT = (
    "Cost and CO₂ are those of a whole year like the period, so their mean by the shares is the "
    "modelled year's. The cost is that of energy and CO₂ less revenues, undiscounted: investments "
    "and fixed costs are the same in all periods."
)
ABOUT_LEVELS = "A store that never fills up could run at a higher level for the same cost."
MOST_STORES = 6


class Figure(NamedTuple):
    """`values` are by period and year."""

    title: str
    unit: str
    values: Array


class Periods:
    """`figures` begin with cost and CO2, and end with the lowest levels of the largest stores."""

    def __init__(self, run: Run, most_stores: int | None = MOST_STORES) -> None:
        self._run = run
        self.names: list[str] = run[PERIOD].tolist()
        self.shares = run["period_share"]
        self._are_years = bool(run.attrs["shortest_period"] > 0.9 * HOURS_PER_YEAR)
        self.figures = [
            Figure("Running cost", run.units["money"], run.clean("period_cost")),
            Figure("CO₂", run.units["co2"], run.clean("period_emissions")),
        ]
        self._unserved = run.optional("period_unserved", "period_cost")
        if "period_unserved" in run.data:
            self.figures.append(Figure("Unserved", run.units["energy"], self._unserved))
        sizes = run.clean("E_storage_level_max").max(axis=1)
        self._stores = [s for s in np.argsort(-sizes, kind="stable") if sizes[s]][:most_stores]
        for s in self._stores:
            levels = run["period_lowest_level"][:, s]
            levels = np.where(levels > SAME_RESULT * sizes[s], levels, 0)
            self.figures.append(
                Figure(f"Lowest level of {run.names[s]}", run.units["energy"], levels)
            )

    def worst(self, y: int) -> int | None:
        """That with the most unserved demand, or else the dearest. None if all are alike."""
        for values in (np.nan_to_num(self._unserved[:, y]), self.figures[0].values[:, y]):
            if _differ(values):
                return int(values.argmax())
        return None

    def verdict(self, y: int) -> str:
        """Weather years are compared as years. Seasons and days are parts of one."""
        cost, co2 = (figure._replace(values=figure.values[:, y]) for figure in self.figures[:2])
        year, unserved = self._run.years[y], np.nan_to_num(self._unserved[:, y])
        if (worst := self.worst(y)) is None:
            text = f"In {year} all {len(self.names)} periods cost the same."
        else:
            why = self._extra_cost(cost, worst)
            if _differ(unserved):
                lacking = amount(unserved[worst], self._run.units["energy"])
                why = f"a year like it leaves {lacking} unserved"
            text = f"In {year} the worst period is {self.names[worst]}: {why}."
        if _differ(co2.values):
            p = int(co2.values.argmax())
            most = self._part(co2, p, "CO₂") or f"{amount(co2.values[p], co2.unit)} a year"
            text += f" Emissions are highest in {self.names[p]}, with {most}."
        return text + self._over_the_limit(co2.values, y) * self._are_years

    def _extra_cost(self, cost: Figure, p: int) -> str:
        if part := self._part(cost, p, "running cost"):
            return f"it has {percent(self.shares[p])} of the hours, and {part}"
        mean = float(cost.values @ self.shares)
        extra = cost.values[p] - mean
        share = f" ({percent(extra / mean)})" if mean > 0 else ""
        return f"a year like it costs {amount(extra, cost.unit)}{share} more to run than the mean"

    def _part(self, figure: Figure, p: int, what: str) -> str:
        """Nothing for whole years, or where the parts differ in sign."""
        if self._are_years or figure.values.min() < 0:
            return ""
        parts = figure.values * self.shares
        return f"{percent(parts[p] / parts.sum())} of the {what}"

    def _over_the_limit(self, emitted: Array, y: int) -> str:
        limit = self._run["annual_co2_limit"][y]
        over = np.flatnonzero(emitted - SAME_RESULT * abs(emitted).max() > limit)
        if not over.size:
            return ""
        names = listed((self.names[p] for p in over), 4)
        return f" The CO₂ limit holds for the mean, and a year like {names} would exceed it."


def _differ(values: Array) -> bool:
    return bool(np.ptp(values) > 10 * SAME_RESULT * abs(values).max())
