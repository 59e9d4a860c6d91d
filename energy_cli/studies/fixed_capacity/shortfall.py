"""A scenario in which demands may go unserved, made of ordinary subprocesses.

A subprocess that may fall short becomes three. It puts out into a commodity of its own, a *filler*
makes up what it lacks, and a *duty* passes the whole on, with the profile, the minimum and the
shares that the subprocess had. So a heater that must follow the heat demand's shape is short in the
coldest hours only, and not by the same share all year. The fillers draw on one *supply* for each
commodity, which is what goes unserved.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import PLAN_NOISE
from energy_cli.basics.wording import quoted
from energy_cli.scenario import derived
from energy_cli.scenario.flows import flows_of
from energy_cli.scenario.parameters import (
    COMMODITY,
    DECLARED,
    EXTRA_FLOWS,
    GROUP,
    OUTSIDE,
    PORTS,
    STEP,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.regions import AT
from energy_cli.scenario.scenario import Scenario, with_groups
from energy_cli.studies.solves import priced_only

_DUTIES = ("output_profile", "min_eout", "demand", "out_frac_min", "out_frac_max")
_EFFICIENCIES = ("efficiency", "efficiency_profile")
_BY_ENERGY = (
    "opex_cost_energy",
    "opex_cost_energy_profile",
    "spec_co2",
    "reserve_need",
    *EXTRA_FLOWS,
)
_RED = "#e0002b"


class Shortfalls:
    def __init__(self, original: Scenario) -> None:
        self._original, data = original, original.data
        taken = {
            str(n) for dim in (SUBPROCESS, COMMODITY, GROUP) for n in data.indexes.get(dim, ())
        }

        def unused(name: str) -> str:
            while name in taken:
                name += "'"
            taken.add(name)
            return name

        self._demands: list[str] = data[SUBPROCESS].values[servable(data).values].tolist()
        ends = {name: str(data["input"].loc[name].item()) for name in self._demands}
        ends |= {name: str(data["output"].loc[name].item()) for name in _bound_suppliers(data)}
        self._supplies = {c: unused(f"unserved {c}") for c in dict.fromkeys(ends.values())}
        self._fillers = {name: unused(f"{name} (unserved)") for name in ends}
        duties = self._duties = {name: unused(f"{name} (asked)") for name in ends}
        added = {supply: (OUTSIDE, supply) for supply in self._supplies.values()}
        for name, commodity in ends.items():
            added[self._fillers[name]] = self._supplies[commodity], duties[name]
            added[duties[name]] = duties[name], str(data["output"].loc[name].item())
        wider = _with_subprocesses(data, added)
        wider["reserve_of"] = xr.full_like(wider["input"], "")
        wider["reserve_of"].loc[list(ends)] = list(ends.values())
        cells = dict(original.sources.cells)
        for (parameter, name, year), cell in original.sources.cells.items():
            if name in duties and parameter in _DUTIES:
                cells[parameter, duties[name], year] = cell
        for name, duty in duties.items():
            wider["output"].loc[name] = duty
            for parameter in _DUTIES:
                wider[parameter].loc[duty] = data[parameter].loc[name].values
                wider[parameter].loc[name] = DECLARED[parameter].default
        _copy(wider, _EFFICIENCIES, self._demands, [self._fillers[name] for name in self._demands])
        sources = replace(original.sources, cells=cells)
        self.scenario = replace(original, data=wider, sources=sources)
        self._group = unused("unserved")

    @property
    def least(self) -> Scenario:
        """Its TOTEX is the unserved energy, all commodities alike."""
        return priced_only(self.scenario, opex_cost_energy=self._is_supply * 1.0)

    def at_most(self, least: xr.Dataset, margin: float) -> Scenario:
        """With no more unserved in any year than in the results of `least`, but for a margin."""
        data, energy = self.scenario.data, least["Eouttot"]
        most = energy.where(self._is_supply).sum(SUBPROCESS) + margin * energy.max()
        added = with_groups(
            data.drop_dims(GROUP, errors="ignore"),
            {self._group: dict.fromkeys(self._supplies.values(), 1.0)},
        )
        added["group_max_eout"].values[0] = most.values
        if GROUP in data.dims:
            added = xr.concat(
                [data, added], GROUP, data_vars="minimal", coords="minimal", compat="override"
            )
        return replace(self.scenario, data=added)

    def in_own_names(self, problem: Problem) -> Problem:
        """What is said of a duty is said of the subprocess that has it."""
        message, remedy = problem.message, problem.remedy
        for name, duty in self._duties.items():
            message = message.replace(quoted(duty), quoted(name))
            remedy = remedy and remedy.replace(quoted(duty), quoted(name))
        return replace(problem, message=message, remedy=remedy)

    def unserved(self, output: xr.DataArray) -> xr.DataArray:
        """By commodity, year and step, from the Pout of a plan for `scenario`."""
        power = output.sel({SUBPROCESS: list(self._supplies.values())})
        power = power.assign_coords({SUBPROCESS: list(self._supplies)}).rename(
            {SUBPROCESS: COMMODITY}
        )
        power = power.reindex({COMMODITY: self._original.data[COMMODITY]}, fill_value=0.0)
        return power.where(power > PLAN_NOISE * output.max(), 0)

    def folded(self, decisions: xr.Dataset) -> tuple[Scenario, xr.Dataset]:
        """The plan in the original's terms, with one supply for all that a commodity lacks.

        A demand is shown in full, unless it pays, earns, emits, needs reserve or has extra flows by
        what it gets. Then its filler stands beside it.
        """
        data, unserved = self._original.data, self.unserved(decisions["Pout"])
        short = data[COMMODITY].values[unserved.any((YEAR, STEP)).values].tolist()
        demands = [name for name in self._demands if data["input"].loc[name].item() in short]
        counted = data[SUBPROCESS].values[derived.has(data, *_BY_ENERGY)]
        apart = [name for name in demands if name in counted]
        supplies, fillers = [self._supplies[c] for c in short], [self._fillers[n] for n in apart]
        added = {supply: (OUTSIDE, c) for supply, c in zip(supplies, short, strict=True)}
        added |= {self._fillers[n]: (data["input"].loc[n].item(), OUTSIDE) for n in apart}
        wider = _with_subprocesses(data, added)
        wider["process"].loc[supplies], wider["color"].loc[supplies] = "unserved", _RED
        _copy(wider, ("process", *_EFFICIENCIES), apart, fillers)
        own = decisions.sel({SUBPROCESS: wider[SUBPROCESS]}).copy(deep=True)
        for flow in ("Pin", "Pout"):
            own[flow].loc[supplies] = unserved.sel({COMMODITY: short}).values
            for name in set(demands) - set(apart):
                own[flow].loc[name] += decisions[flow].loc[self._fillers[name]].values
        return replace(self._original, data=wider), own

    @property
    def _is_supply(self) -> xr.DataArray:
        return self.scenario.data[SUBPROCESS].isin(list(self._supplies.values()))


def servable(data: xr.Dataset) -> xr.Variable:
    """The demands that can go unserved. One with no efficiency takes nothing that could lack."""
    return derived.is_demand(data) & (derived.grid(data, "efficiency")[..., 0] > 0).all(axis=1)


def _bound_suppliers(data: xr.Dataset) -> list[str]:
    """Those that must follow a shape or keep a share in a commodity that only demands take."""
    inputs, outputs = data["input"].values, data["output"].values
    passed_on = [f.commodity for f in flows_of(data) if f.side == "in" and f.far_end != OUTSIDE]
    final = np.setdiff1d(inputs[servable(data).values], passed_on)
    shaped = np.isfinite(derived.grid(data, "output_profile")).all(axis=(1, 2))
    bound = shaped | (data["out_frac_min"].values > 0).any(axis=1)
    return data[SUBPROCESS].values[bound & np.isin(outputs, final)].tolist()


def _with_subprocesses(data: xr.Dataset, added: dict[str, tuple[str, str]]) -> xr.Dataset:
    """`added` gives each one's input and output. Its parameters have their defaults."""
    ends = [commodity for pair in added.values() for commodity in pair if commodity != OUTSIDE]
    labels = {
        SUBPROCESS: [*data[SUBPROCESS].values, *added],
        COMMODITY: [*data[COMMODITY].values, *ends],
    }
    fill = {
        name: DECLARED[name].default if name in DECLARED else "" if array.dtype == object else False
        for name, array in data.data_vars.items()
    }
    indexes = {
        dim: np.array(list(dict.fromkeys(names)), dtype=object) for dim, names in labels.items()
    }
    wider = data.reindex(indexes, fill_value=fill).copy(deep=True)
    for name, (source, target) in added.items():
        wider["process"].loc[name], wider["input"].loc[name] = name, source
        wider["output"].loc[name] = target
        if "region" in wider:
            place = wider["commodity_region"].loc[source if target == OUTSIDE else target].item()
            wider["region"].loc[name] = place
            wider["technology"].loc[name] = name.replace(f"{AT}{place}", "") if place else name
    return wider


def _copy(data: xr.Dataset, names: Sequence[str], sources: list[str], targets: list[str]) -> None:
    for name in (*names, *(PORTS[name] for name in names if name in PORTS)):
        data[name].loc[targets] = data[name].loc[sources].values
