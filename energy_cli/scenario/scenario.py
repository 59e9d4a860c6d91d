"""One scenario, ready to be checked and solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from energy_cli.basics.problems import Problem
from energy_cli.scenario import derived, weights
from energy_cli.scenario.parameters import (
    COMMODITY,
    DECLARED,
    EXTRA_FLOWS,
    GROUP,
    GROUP_PARAMETERS,
    OUTSIDE,
    PARAMETERS,
    PORT,
    PORTS,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.sources import Sources
from energy_cli.scenario.timeline import Timeline
from energy_cli.scenario.units import Units


@dataclass(frozen=True)
class Subprocess:
    name: str
    process: str
    input: str
    output: str
    storage: bool = False
    color: str = ""
    two_way: bool = False


def default_data(
    subprocesses: Sequence[Subprocess],
    years: Sequence[int],
    steps: ArrayLike = (1,),
    commodity_colors: dict[str, str] | None = None,
    accounting: str = "standard",
) -> xr.Dataset:
    """The Dataset of a scenario, with every parameter at its default, to be filled in place.

    Years ascend. Steps are whole numbers or datetime64. The commodities are those that the
    subprocesses use, without the outside world. Colours are "#rrggbb" or empty.
    """
    used = dict.fromkeys(name for s in subprocesses for name in (s.input, s.output))
    commodities = [name for name in used if name != OUTSIDE]
    colors = commodity_colors or {}

    def texts(values: Sequence[str]) -> np.ndarray:
        return np.array(values, dtype=object)

    coords = {
        SUBPROCESS: texts([s.name for s in subprocesses]),
        YEAR: np.array(years, dtype=np.int64),
        STEP: np.asarray(steps),
        COMMODITY: texts(commodities),
    }
    arrays: dict[str, tuple[Sequence[str], np.ndarray]] = {
        column: (SUBPROCESS, texts([getattr(s, column) for s in subprocesses]))
        for column in ("process", "input", "output", "color")
    }
    arrays["storage"] = SUBPROCESS, np.array([s.storage for s in subprocesses], dtype=bool)
    arrays["two_way"] = SUBPROCESS, np.array([s.two_way for s in subprocesses], dtype=bool)
    arrays["commodity_color"] = COMMODITY, texts([colors.get(name, "") for name in commodities])
    for p in (p for p in PARAMETERS.values() if p.name not in EXTRA_FLOWS):
        arrays[p.name] = p.dims, np.full([len(coords[d]) for d in p.dims], p.default, dtype=float)
    return xr.Dataset(arrays, coords, attrs={"accounting": accounting})


def by_year(data: xr.Dataset, name: str) -> xr.Dataset:
    """The data with a parameter in its widest shape, so that each year can be filled in place."""
    dims = PARAMETERS[name].widest_dims
    wide = data[name].broadcast_like(data[YEAR]).transpose(*dims)
    return data.assign({name: (dims, wide.values.copy())})


def with_extra_flows(
    data: xr.Dataset, name: str, flows: Mapping[tuple[int, str], ArrayLike]
) -> xr.Dataset:
    """The data with these flows too, by the subprocess's position and a commodity, old or new."""
    known = data.indexes[COMMODITY]
    if new := [c for c in dict.fromkeys(c for _, c in flows) if c not in known]:
        fill = {n: "" if array.dtype == object else 0 for n, array in data.data_vars.items()}
        data = data.reindex({COMMODITY: np.array([*known, *new], dtype=object)}, fill_value=fill)
    kinds = {kind: _extra_flows(data, kind) for kind in EXTRA_FLOWS if kind in data}
    for (s, commodity), values in flows.items():
        kinds.setdefault(name, {}).setdefault(s, {})[commodity] = values
    ports = max((len(own) for kind in kinds.values() for own in kind.values()), default=1)
    arrays: dict[str, xr.Variable] = {}
    for kind, by_subprocess in kinds.items():
        factors = np.zeros((data.sizes[SUBPROCESS], ports, data.sizes[YEAR]))
        commodities = np.full(factors.shape[:2], "", dtype=object)
        for s, own in by_subprocess.items():
            for port, (commodity, values) in enumerate(own.items()):
                factors[s, port], commodities[s, port] = values, commodity
        arrays[kind] = xr.Variable((SUBPROCESS, PORT, YEAR), factors)
        arrays[PORTS[kind]] = xr.Variable((SUBPROCESS, PORT), commodities)
    return data.drop_dims(PORT, errors="ignore").assign(arrays)


def _extra_flows(data: xr.Dataset, name: str) -> dict[int, dict[str, ArrayLike]]:
    factors, commodities = data.variables[name].values, data.variables[PORTS[name]].values
    found: dict[int, dict[str, ArrayLike]] = {}
    for s, port in np.argwhere(commodities != "").tolist():
        found.setdefault(s, {})[commodities[s, port]] = factors[s, port]
    return found


def with_groups(data: xr.Dataset, members: Mapping[str, Mapping[str, float]]) -> xr.Dataset:
    """`members` gives each group's factors by subprocess. Its limits are to be filled in place."""
    if not members:
        return data
    data = data.assign_coords({GROUP: np.array(list(members), dtype=object)})
    for p in GROUP_PARAMETERS.values():
        data[p.name] = p.dims, np.full([data.sizes[d] for d in p.dims], p.default, dtype=float)
    for row, factors in zip(data["group_factor"].values, members.values(), strict=True):
        row[data.indexes[SUBPROCESS].get_indexer(list(factors))] = list(factors.values())
    return data


@dataclass(frozen=True, eq=False)
class Scenario:
    """A scenario's `data` are its parameters as the workbook gives them, in the workbook's units.

    To change one, make a new scenario: `dataclasses.replace(scenario, data=changed)`.
    """

    data: xr.Dataset
    name: str = "base"
    title: str = ""
    units: Units = field(default_factory=Units)
    sources: Sources = field(default_factory=Sources)
    problems: tuple[Problem, ...] = ()
    path: Path | None = None
    input_hash: str = ""

    @property
    def resolved(self) -> xr.Dataset:
        """The data with all that was left to be worked out.

        That is the weights, `demand` as both limits on energy, and shapes whose mean over the year
        is one over the number of steps: where steps weigh the same, they sum to 1. Profiles
        lose the noise that formulas leave, since a solver would take 6e-17 for a real need.
        """
        data = self.data
        given, timeline = data.variables, Timeline(data)
        shape = derived.without_noise(given["output_profile"])
        total = timeline.mean(shape.values)[..., None] * timeline.count
        with np.errstate(invalid="ignore"):  # The checks refuse a shape that is all zero.
            shape = shape.copy(data=shape.values / total)
        return data.assign(
            w=xr.Variable(STEP, timeline.w) if given["w"].ndim else xr.Variable((), timeline.w[0]),
            discount_factor=weights.discount_factor(data),
            year_weight=weights.year_weight(data),
            co2_cost_weight=weights.co2_cost_weight(data),
            salvage_factor=weights.salvage_factor(data),
            investment_weight=weights.investment_weight(data),
            min_eout=derived.least_energy(data),
            max_eout=derived.most_energy(data),
            availability_profile=derived.without_noise(given["availability_profile"]).clip(max=1),
            output_profile=shape,
        )

    @property
    def coherent(self) -> xr.Dataset:
        """The resolved data in one coherent system of units, as the equations need them."""
        return in_coherent_units(self.resolved, self.units)


def in_coherent_units(data: xr.Dataset, units: Units) -> xr.Dataset:
    factors = {name: units.factor(p.quantity) for name, p in DECLARED.items() if name in data}
    scaled = {name: data.variables[name] * f for name, f in factors.items() if f != 1}
    return data.assign(scaled) if scaled else data
