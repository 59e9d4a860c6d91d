"""Several results under names that tell them apart, and in the units of the first."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from functools import cached_property

import xarray as xr

from energy_cli.basics.problems import UsageError
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.report.annual import Run, annual_part
from energy_cli.report.pooling import by_technology
from energy_cli.report.view import View
from energy_cli.results.record import units_of
from energy_cli.scenario.parameters import DECLARED, PROFILES
from energy_cli.scenario.variables import VARIABLES

_QUANTITIES = {
    **{name: declared.quantity for name, declared in (VARIABLES | DECLARED).items()},
    **{f"{name}_mean": DECLARED[name].quantity for name in PROFILES},
    **dict.fromkeys(("Eouttot_reverse", "Eintot_reverse", "consumption"), "energy"),
    **dict.fromkeys(("flow_energy", "peak_content"), "energy"),
    **dict.fromkeys(("built", "peak", "flow_Cap_active", "flow_Cap_new"), "power"),
}


class Compared(Run):
    """Figures in a unit that cannot be converted, such as another currency, are NaN."""

    def __init__(self, results: xr.Dataset, label: str, units: dict[str, str]) -> None:
        annual = annual_part(results)
        self.own_units = _units(annual)
        self.own_total = float(annual["TOTEX"])
        factors = {q: _factor(q, own, units[q]) for q, own in self.own_units.items()}
        self.foreign = [quantity for quantity, factor in factors.items() if math.isnan(factor)]
        self._own, self._factors, self._units = annual, factors, units
        super().__init__(self._converted(annual), label)

    @cached_property
    def whole(self) -> View:
        """Pooled before it is converted, since costs that became NaN no longer tell a plant."""
        return View(self._converted(by_technology(self._own)), self.label)

    def _converted(self, data: xr.Dataset) -> xr.Dataset:
        converted = {
            name: data[name] * self._factors[quantity]
            for name, quantity in _QUANTITIES.items()
            if name in data and quantity and self._factors.get(quantity, 1) != 1
        }
        return data.assign(converted).assign_attrs(units=json.dumps(self._units))


def compared(results: Sequence[xr.Dataset], labels: Sequence[str] | None) -> list[Compared]:
    if labels is not None and len(labels) != len(results):
        raise UsageError("There must be one label for each run.")
    names = _distinct(labels if labels is not None else _labels(results))
    return [Compared(r, n, _units(results[0])) for r, n in zip(results, names, strict=True)]


def _units(results: xr.Dataset) -> dict[str, str]:
    """Results of format 1 name no unit for the cost of storage, and have no such cost."""
    units = units_of(results)
    return {"cost_storage": units["cost_energy"]} | units


def _factor(quantity: str, own: str, wanted: str) -> float:
    if own == wanted:
        return 1
    source, target = parse_unit(quantity, own), parse_unit(quantity, wanted)
    if source is None or target is None or source.currency != target.currency:
        return math.nan
    return float(source.size / target.size)


def _labels(results: Sequence[xr.Dataset]) -> list[str]:
    origins = [(str(r.attrs["scenario"]), str(r.attrs["input_file"])) for r in results]
    files_with = Counter(scenario for scenario, _ in set(origins))
    return [f"{name} ({file})" if file and files_with[name] > 1 else name for name, file in origins]


def _distinct(labels: Sequence[str]) -> list[str]:
    counts = Counter(labels)
    if len(counts) == len(labels):
        return list(labels)
    return _distinct([f"{n} #{i}" if counts[n] > 1 else n for i, n in enumerate(labels, 1)])
