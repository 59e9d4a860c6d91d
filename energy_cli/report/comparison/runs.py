"""Several results under names that tell them apart, and in the units of the first."""

import json
import math
from collections import Counter
from collections.abc import Sequence

import xarray as xr

from energy_cli.problems import UsageError
from energy_cli.reading.unit_labels import parse_unit
from energy_cli.report.annual import Run, annual_part
from energy_cli.results.record import units_of
from energy_cli.scenario.parameters import PARAMETERS
from energy_cli.scenario.variables import VARIABLES

_QUANTITIES = {name: variable.quantity for name, variable in VARIABLES.items()} | {
    name: parameter.quantity for name, parameter in PARAMETERS.items()
}


class Compared(Run):
    """Figures in a unit that cannot be converted, such as another currency, are NaN."""

    def __init__(self, results: xr.Dataset, label: str, units: dict[str, str]) -> None:
        annual = annual_part(results)
        self.own_units = units_of(annual)
        self.own_total = float(annual["TOTEX"])
        factors = {q: _factor(q, own, units[q]) for q, own in self.own_units.items()}
        self.foreign = [quantity for quantity, factor in factors.items() if math.isnan(factor)]
        converted = {
            name: annual[name] * factors[quantity]
            for name, quantity in _QUANTITIES.items()
            if name in annual and quantity and factors.get(quantity, 1) != 1
        }
        super().__init__(annual.assign(converted).assign_attrs(units=json.dumps(units)), label)
        self.is_plant = Run(annual).is_plant  # costs that became NaN no longer tell


def compared(results: Sequence[xr.Dataset], labels: Sequence[str] | None) -> list[Compared]:
    if labels is not None and len(labels) != len(results):
        raise UsageError("There must be one label for each run.")
    names = _distinct(labels if labels is not None else _labels(results))
    return [Compared(r, n, units_of(results[0])) for r, n in zip(results, names, strict=True)]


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
