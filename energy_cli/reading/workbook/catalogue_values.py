"""What the catalogue gives a scenario: the figures that its subprocesses have from nowhere else."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import partial

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Cell
from energy_cli.basics.wording import counted, listed_names, quoted, typable
from energy_cli.reading.findings import Findings
from energy_cli.reading.names import key, nearest, suggestion
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.reading.workbook.catalogue import Catalogue, Choice, Figure
from energy_cli.reading.workbook.instances import Instances
from energy_cli.reading.workbook.layers import in_effect, stacked
from energy_cli.reading.workbook.parameter_rows import spread
from energy_cli.reading.workbook.settings import EXCHANGE_RATE, Setting
from energy_cli.reading.workbook.suitability import warn_of_unsuited
from energy_cli.scenario.parameters import COMMODITY, EXTRA_FLOWS, YEAR
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import by_year, with_extra_flows
from energy_cli.scenario.sources import Catalogued, Sources, of_commodity
from energy_cli.scenario.units import Units

_FAR = 100
"""No real quotation is this many times the catalogue's figure, or this small a part of it."""
OwnFlows = Mapping[tuple[str, int], Collection[str]]
"""By parameter and subprocess: the commodities that its own sheet names, even with a 0."""


class CatalogueValues:
    def __init__(
        self,
        instances: Instances,
        own_flows: OwnFlows,
        units: Units,
        rate: Setting | None,
        sources: Sources,
        findings: Findings,
    ) -> None:
        self._instances, self._own_flows = instances, own_flows
        self._units, self._rate_cell = units, rate.cell if rate else None
        self._rate = rate.value if rate and isinstance(rate.value, float) else None
        money = parse_unit("money", units.label("money"))
        self._currency = money and money.currency
        self._sources, self._findings = sources, findings
        self._foreign: dict[str, Cell] = {}
        """The other currencies of the figures that were taken, each with a cell that has it."""

    def fill(
        self,
        data: xr.Dataset,
        catalogue: Catalogue,
        choices: Mapping[str, Mapping[str, Choice]],
        chain: Sequence[str],
    ) -> xr.Dataset:
        """All else must be in the data already, since any other place counts before this one."""
        known = {
            name: [figure for figure in figures.values() if figure.numbers]
            for name, layered in catalogue.figures.items()
            if (figures := stacked(layered, chain))
        }
        carriers = {key(f.commodity) for figures in known.values() for f in figures} - {""}
        for choice, positions in in_effect(choices, chain, self._instances.positions):
            technology = catalogue.names.get(key(choice.technology))
            if technology is None or technology not in known:
                self._report_unknown(choice, list(known))
                continue
            for figure in known[technology]:
                data = self._take(data, figure, technology, choice, positions)
            for s in positions:
                place = data, s, self._sources, self._findings
                warn_of_unsuited(choice, known[technology], carriers, *place)
        self._check_currencies()
        if taken := list(self._sources.catalogued):
            owners = dict.fromkeys(self._instances.rows[owner] for _, owner in taken)
            count = len({(name.partition(AT)[0], self._instances.rows[s]) for name, s in taken})
            self._findings.add(
                "note",
                Cell(self._sources.catalogued[taken[0]].cell.sheet),
                f"The catalogue gives {counted(count, 'figure')}, for {listed_names(owners)}. "
                "The template's are typical of Europe, and are no quotation.",
                "The report lists them. A figure of your own, on 'subprocesses', replaces one.",
            )
        return data

    def _take(
        self, data: xr.Dataset, figure: Figure, technology: str, choice: Choice, wanted: list[int]
    ) -> xr.Dataset:
        parameter, years = figure.parameter, data[YEAR].values.tolist()
        targets: dict[str | None, list[int]] = defaultdict(list)
        for s in wanted:
            if parameter.name not in EXTRA_FLOWS:
                if self._is_open(parameter.name, s, years[0]):
                    targets[None].append(s)
                else:
                    self._warn_of_other_unit(data, figure, s)
            elif commodity := self._further_commodity(data, figure, s, choice):
                targets[commodity].append(s)
        for commodity, positions in (pair for pair in targets.items() if pair[1]):
            values, places = spread(figure.numbers, years, self._findings)
            converted = self._factor(figure) * np.array(values)
            if figure.unit and figure.unit.currency not in (None, self._currency):
                self._foreign.setdefault(str(figure.unit.currency), figure.unit_cell)
            if commodity:
                flows = {(s, commodity): converted for s in positions}
                data = with_extra_flows(data, parameter.name, flows)
            else:
                if len(set(values)) > 1 and YEAR not in data[parameter.name].dims:
                    data = by_year(data, parameter.name)
                is_yearly = YEAR in data[parameter.name].dims
                data[parameter.name].values[positions] = converted if is_yearly else converted[0]
            name, first = of_commodity(parameter.name, commodity), next(iter(places.values()))
            for owner in (self._instances.names[s] for s in positions):
                self._sources.cells[name, owner, None] = first
                self._sources.cells.update({(name, owner, y): c for y, c in places.items()})
                self._sources.catalogued[name, owner] = Catalogued(technology, figure.source, first)
        return data

    def _is_open(self, name: str, s: int, first_year: int) -> bool:
        owner = self._instances.names[s]
        # A profile multiplies the efficiency, and a COP must not count twice.
        rivals = (name, "efficiency_profile") if name == "efficiency" else (name,)
        return not any(self._sources.cell(rival, owner, first_year) for rival in rivals)

    def _further_commodity(
        self, data: xr.Dataset, figure: Figure, s: int, choice: Choice
    ) -> str | None:
        """The one that this extra flow means for a subprocess, if the flow counts."""
        name, who = figure.parameter.name, quoted(self._instances.rows[self._instances.names[s]])
        own = self._own_flows.get((name, s), ())
        if key(figure.commodity) in map(key, own):
            return None
        local = key(self._instances.local(figure.commodity, s))
        found = next((c for c in data[COMMODITY].values if key(c) == local), None)
        side = name.removeprefix("extra_")
        what = f"{quoted(choice.technology)} has an {name} of {quoted(figure.commodity)}"
        remedy = (
            f"If it is called otherwise here, give {who} a row on {quoted(name)}. To do without "
            f"it, give it a 0 there for {quoted(figure.commodity)}."
        )
        if found is None and not own:
            message = f"{what}, but {who} gets none, as it has no such commodity beside it."
            self._findings.warn(choice.cell, message, remedy, choice.technology)
        elif found and own:
            message = f"{what}, which {who} has beside its own {name} of {listed_names(own)}."
            remedy = f"On {quoted(name)}, give it a row for {quoted(figure.commodity)}, or a 0."
            self._findings.warn(choice.cell, message, remedy, choice.technology)
        elif found == data[side].values[s]:
            self._findings.error(
                choice.cell,
                f"{what}, but that is the main {side} of {who}, so its figures do not fit.",
                f"Give it the main {side} that the catalogue's costs are for.",
                choice.technology,
            )
            return None
        return found

    def _factor(self, figure: Figure) -> float:
        """From a row's unit to the workbook's."""
        if not (figure.unit and (quantity := figure.parameter.quantity)):
            return 1.0
        own = parse_unit(quantity, self._units.label(quantity))
        assert own
        factor = float(figure.unit.size / own.size)
        is_foreign = figure.unit.currency not in (None, self._currency)
        return factor * (self._rate or 1) if is_foreign else factor

    def _warn_of_other_unit(self, data: xr.Dataset, figure: Figure, s: int) -> None:
        """Who sees EUR/kW in the catalogue is apt to type that under EUR/MW."""
        name, owner = figure.parameter.name, self._instances.names[s]
        if not figure.unit or not (self._rate or figure.unit.currency in (None, self._currency)):
            return
        typed, first = float(data.variables[name].values[s].flat[0]), data[YEAR].values[:1].tolist()
        usual = self._factor(figure) * spread(figure.numbers, first, Findings())[0][0]
        if typed * usual > 0 and not 1 / _FAR < typed / usual < _FAR and np.isfinite(typed):
            unit = self._units.label(figure.parameter.quantity)
            self._findings.warn(
                self._sources.cell(name, owner, first[0]),
                f"{name} of {quoted(self._instances.rows[owner])} is {typable(typed)} {unit}, "
                f"where the catalogue has {typable(usual)} {unit}.",
                f"Check that it is in {unit}, as the sheet 'units' says.",
                typed,
            )

    def _check_currencies(self) -> None:
        ours, rate = self._currency, self._rate
        if not self._foreign:
            if rate:
                self._findings.warn(
                    self._rate_cell,
                    f"{EXCHANGE_RATE} has no effect: it converts only figures from the catalogue, "
                    f"and none is in another currency than {ours}.",
                    "Clear the cell, or set your currency on the sheet 'units'.",
                )
            return
        (currency, cell), *others = self._foreign.items()
        if others:
            message = f"The catalogue has figures in {others[0][0]} and in {currency}."
            remedy = f"There is one {EXCHANGE_RATE}. Restate one of them in {ours}."
            self._findings.error(others[0][1], message, remedy, others[0][0], [cell])
        elif rate:
            worth = f"1 {currency} = {typable(rate, 6)} {ours}"
            self._findings.add("note", self._rate_cell, f"The catalogue counts at {worth}.")
        else:
            self._findings.error(
                cell,
                f"The catalogue's figures are in {currency}, but this workbook's money is {ours}.",
                f"On the sheet 'settings', give {EXCHANGE_RATE}: how many {ours} one "
                f"{currency} is worth.",
                currency,
            )

    def _report_unknown(self, choice: Choice, known: list[str]) -> None:
        name = choice.technology
        if key(name) != "none":
            message = f"The technology {quoted(name)} is not on the sheet 'catalogue'."
            self._findings.error(choice.cell, message, partial(_choose, name, known), name)


def _choose(name: str, known: list[str]) -> str:
    if not known:
        return "Copy that sheet from the workbook of 'energy template', or clear the cell."
    wider = [other for other in known if key(name).replace(" ", "_") in key(other)]
    if wider and not nearest(name, known, 0.9):
        return f"Choose from: {listed_names(wider)}."
    return suggestion(name, known, "If it is new, add it there.")
