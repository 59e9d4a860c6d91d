"""Costs, emissions and supply of several runs, side by side."""

from collections.abc import Mapping, Sequence

import numpy as np

from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.basics.wording import listed, titled
from energy_cli.report.annual import Array, Run
from energy_cli.report.blocks import Block, Case, Chart, Section, Table
from energy_cli.report.colors import PALETTE
from energy_cli.report.comparison.runs import Compared
from energy_cli.report.traces import bars, line, with_net, year_axis
from energy_cli.report.view import View
from energy_cli.scenario.regions import is_line, region_names
from energy_cli.scenario.variables import COSTS

Stack = Mapping[str, float]
_MOST_NAMED = 24
"""With more runs than this, bars go by the number of the run."""
_MOST_COLUMNS = 8


class Charts:
    def __init__(self, runs: Sequence[Compared], colors: Mapping[str, str]) -> None:
        self.plans, self.runs = runs, [run.whole for run in runs]
        self.colors, self.units = colors, runs[0].units
        self.years = sorted({year for run in runs for year in run.years})

    def cost_section(self) -> Section:
        unit = self.units["money"]
        runs = [run for run in self.runs if np.isfinite(run["TOTEX"])]
        kinds = {
            run: {label: run.clean(kind).sum() for kind, (label, _) in run.cost_kinds.items()}
            for run in runs
        }
        processes = {run: _plain(run.by_process(run.costs.sum(axis=1))) for run in runs}
        looks = (r.cost_kinds[c.name] for c in COSTS for r in runs if c.name in r.cost_kinds)
        axis, colors = "Present value", dict(looks)
        return Section(
            "Costs",
            [
                self._stacks("Total cost", kinds, axis, unit, "By kind.", colors=colors),
                *self._changes("Change in cost", processes, axis, unit),
                *self._regional_costs(runs),
            ],
        )

    def _regional_costs(self, priced: Sequence[View]) -> list[Table]:
        sums = {
            plan.label: _cost_by_region(plan)
            for plan in self.plans[:_MOST_COLUMNS]
            if plan.whole in priced and "region" in plan.data
        }
        regions = dict.fromkeys(region for costs in sums.values() for region in costs)
        rows = [[region, *(costs.get(region) for costs in sums.values())] for region in regions]
        title = titled("Cost by region", self.units["money"])
        note = "At present value, without trade between regions."
        if len(self.plans) > _MOST_COLUMNS:
            note += f" Of the first {_MOST_COLUMNS} runs."
        return [Table(title, ["Region", *sums], rows, note)] if rows else []

    def emission_section(self) -> Section:
        emitted = [run.emissions for run in self.runs]
        shadow = [run.optional("co2_shadow_price", "co2_price") for run in self.runs]
        limit = "limit"
        if any("co2_budget_price" in run.data for run in self.runs):
            budget = (run.optional("co2_budget_price", "co2_price") for run in self.runs)
            shadow = [a + np.nan_to_num(b) for a, b in zip(shadow, budget, strict=True)]
            limit = "limit and budget"
        return Section(
            "Emissions",
            [
                self._lines("CO₂ emissions", emitted, "CO₂ a year", "co2", "No CO₂ is counted."),
                self._lines(
                    f"Shadow price of the CO₂ {limit}",
                    shadow,
                    "Price",
                    "co2_price",
                    "No limit binds.",
                ),
            ],
        )

    def supply_section(self, commodities: Sequence[str]) -> Section:
        cases: list[Block] = []
        for c in commodities:
            capacity = {r: r.by_process(r.capacity(c)) for r in self.runs}
            energy = {r: r.by_process(r.production(c)) for r in self.runs}
            size = {r: r.by_process(r.clean("E_storage_level_max"), r.makes(c)) for r in self.runs}
            for year in self.years:
                blocks = [
                    *self._pair(f"capacity for {c}", capacity, year, "Capacity", "power"),
                    *self._pair(f"production of {c}", energy, year, "Energy a year", "energy"),
                ]
                if any(size.values()):
                    blocks += self._pair(f"storage for {c}", size, year, "Size", "energy")
                cases.append(Case(blocks, year, c))
            prices = [run.mean_price(c) for run in self.runs]
            chart = self._lines(f"Mean price of {c}", prices, "Price", "cost_energy", "None.", True)
            cases.append(Case([chart], commodity=c))
        return Section("Supply", cases, "For the chosen commodity and year.")

    def _pair(
        self, what: str, sums: Mapping[View, dict[str, Array]], year: int, axis: str, quantity: str
    ) -> list[Chart]:
        stacks = {
            run: {name: float(row[run.years.index(year)]) for name, row in rows.items()}
            for run, rows in sums.items()
            if year in run.years
        }
        absent = [run.label for run in self.runs if run not in stacks]
        note = f"{year} is not modelled in {listed(absent)}." if absent else "By process."
        unit = self.units[quantity]
        return [
            self._stacks(f"{what[0].upper()}{what[1:]} in {year}", stacks, axis, unit, note),
            *self._changes(f"Change in {what} in {year}", stacks, axis, unit),
        ]

    def _changes(
        self, title: str, stacks: Mapping[View, Stack], axis: str, unit: str
    ) -> list[Chart]:
        reference = self.runs[0]
        if len(self.runs) == 1:
            return []
        if reference not in stacks or len(stacks) == 1:
            return [Chart(title, [], empty="There is nothing to compare.")]
        before = stacks[reference]
        noise = SAME_RESULT * max(map(abs, before.values()), default=0)
        changes = {}
        for run, after in stacks.items():
            change = {
                name: after.get(name, 0) - before.get(name, 0) for name in {**before, **after}
            }
            changes[run] = {name: value for name, value in change.items() if abs(value) > noise}
        note = f"Against {reference.label}, by process."
        return [self._stacks(title, changes, axis, unit, note, empty="No change.")]

    def _stacks(
        self,
        title: str,
        stacks: Mapping[View, Stack],
        axis: str,
        unit: str,
        note: str = "",
        *,
        colors: Mapping[str, str] | None = None,
        empty: str = "None.",
    ) -> Chart:
        named = len(self.runs) <= _MOST_NAMED
        numbered = [(i, run) for i, run in enumerate(self.runs, 1) if run in stacks]
        labels = [run.label if named else i for i, run in numbered]
        present = {name for stack in stacks.values() for name, value in stack.items() if value}
        traces = [
            bars(name, labels, [s.get(name, 0) for s in stacks.values()], c, unit, horizontal=named)
            for name, c in (colors or self.colors).items()
            if name in present
        ]
        traces = with_net(traces)
        if not named:
            layout = {"xaxis": {"type": "linear", "tickformat": "d"}, "bargap": 0.1}
            return Chart(title, traces, "Run", titled(axis, unit), note, layout, True, empty=empty)
        height = 110 + min(42 * len(self.runs), 120 + 22 * len(self.runs))
        return Chart(title, traces, titled(axis, unit), "", note, height=height, empty=empty)

    def _lines(
        self,
        title: str,
        rows: Sequence[Array],
        axis: str,
        quantity: str,
        empty: str,
        wide: bool = False,
    ) -> Chart:
        unit, few = self.units[quantity], len(self.runs) <= len(PALETTE)
        traces = []
        for i, (run, row) in enumerate(zip(self.runs, rows, strict=True)):
            color = PALETTE[i] if few else "#9db4d6" if i else PALETTE[1]
            # Dashes keep a line in sight where another lies on top of it.
            dash = ("solid", "dash", "dot", "dashdot")[i % 4] if few else "solid"
            trace = line(run.label, run.years, row, color, unit, dash)
            traces.append(trace | {"showlegend": few or not i, "zorder": int(not few and not i)})
        if not any(np.nan_to_num(row).any() for row in rows):
            traces = []
        layout = year_axis(self.years)
        note = "" if few else "One line for each run."
        return Chart(title, traces, "Year", titled(axis, unit), note, layout, wide, empty=empty)


def _cost_by_region(run: Run) -> dict[str, float]:
    costs = np.sum([run.clean(c.name) for c in COSTS if c.name in run.data], axis=(0, 2))
    places = np.where(is_line(run.data), "", run["region"])
    sums = {name: float(costs[places == name].sum()) for name in [*region_names(run.data), ""]}
    between = sums.pop("")
    return sums | {"Between regions": between}


def _plain(sums: Mapping[str, Array]) -> Stack:
    return {name: float(value) for name, value in sums.items()}
