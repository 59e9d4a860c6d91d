"""The JSON object of one run."""

import math
from typing import Any

import xarray as xr

from energy_cli.output.figures import places_of
from energy_cli.results.costs import costs_of
from energy_cli.results.record import BindingLimit, limits_of, problems_of, units_of
from energy_cli.scenario.derived import has_inflow
from energy_cli.scenario.parameters import PERIOD, SUBPROCESS, YEAR

_TOTALS = {"totex": "TOTEX", "capex": "CAPEX", "opex": "OPEX", "salvage": "TotalSalvageValue"}
_BY_YEAR = {
    "emissions": "Total_annual_co2_emission",
    "cap_active": "Cap_active",
    "cap_new": "Cap_new",
    "invested": "invested",
    "energy_out": "Eouttot",
    "price": "mean_price",
    "co2_shadow_price": "co2_shadow_price",
    "subprocess_emissions": "emissions",
    "full_load_hours": "full_load_hours",
    "curtailment": "curtailment",
    "levelised_cost": "levelised_cost",
    "market_value": "market_value",
    "revenue": "revenue",
    "profit": "profit",
    "storage_cycles": "storage_cycles",
    "capex_cut_to_build": "capex_cut_to_build",
    "co2_budget_price": "co2_budget_price",
    "line_forward": "line_forward",
    "line_reverse": "line_reverse",
    "congested_hours": "congested_hours",
    "congestion_rent": "congestion_rent",
    "running_hours": "running_hours",
    "starts": "starts",
    "idle_energy": "idle_energy",
    "reserve": "mean_reserve",
    "reserve_price": "mean_reserve_price",
    "unserved_energy": "unserved_energy",
    "unserved_hours": "unserved_hours",
}
_OF_STORES = {"storage_size": "E_storage_level_max", "storage_new": "E_storage_new"}
_OF_INFLOWS = {"inflow": "inflow_energy", "spill": "spilt_energy"}
_OF_PERIODS = {
    "cost": "period_cost",
    "emissions": "period_emissions",
    "lowest_level": "period_lowest_level",
    "unserved_energy": "period_unserved",
}
_OF_STUDIES = ("purpose", "foresight", "full_foresight_totex", "marginal_abatement_cost")


def summary(results: xr.Dataset) -> dict[str, Any]:
    """Only finite numbers, so it is valid JSON: a figure that does not apply is left out."""
    answer: dict[str, Any] = {
        "status": results.attrs["status"],
        "scenario": results.attrs["scenario"],
        "units": units_of(results),
    }
    answer |= _finite({key: results[name].item() for key, name in _TOTALS.items()})
    answer["costs"] = _finite({k.lower(): cost.sum() for k, cost in costs_of(results).items()})
    answer |= _finite({key: results.attrs[key] for key in ("gap", "max_violation")})
    answer["method"] = results.attrs["method"]
    answer |= {key: results.attrs[key] for key in _OF_STUDIES if key in results.attrs}
    for key, name in _BY_YEAR.items():
        if name in results and (figures := by_year(results[name])):
            answer[key] = figures
    for key, name in _OF_STORES.items():
        if name in results and (stores := results["storage"].values).any():
            answer[key] = by_year(results[name][stores])
    for key, name in _OF_INFLOWS.items():
        if name in results:
            answer[key] = by_year(results[name][has_inflow(results)])
    if PERIOD in results.dims:
        periods = results[
            [name for name in ("period_share", *_OF_PERIODS.values()) if name in results]
        ]
        answer["periods"] = {
            str(n): _period(periods.sel({PERIOD: n})) for n in periods[PERIOD].values
        }
    if places := places_of(results, SUBPROCESS):
        answer["instances"] = {
            name: {key: str(column[s]) for key, column in places.items() if column[s]}
            for s, name in enumerate(results[SUBPROCESS].values)
        }
    if "limits" in results.attrs and (limits := limits_of(results)):
        answer["binding_limits"] = [_limit(limit) for limit in limits]
    answer["problems"] = [problem.to_json() for problem in problems_of(results)]
    return answer


def by_year(array: xr.DataArray) -> dict[str, Any]:
    """`{"2030": 1.0}`, or one such object for each subprocess or commodity."""
    years = [str(year) for year in array[YEAR].values]
    if array.ndim == 1:
        return _finite(dict(zip(years, array.values, strict=True)))
    array = array.transpose(..., YEAR)
    rows = zip(array[array.dims[0]].values, array.values, strict=True)
    named = {str(name): _finite(dict(zip(years, row, strict=True))) for name, row in rows}
    return {name: figures for name, figures in named.items() if figures}


def _period(figures: xr.Dataset) -> dict[str, Any]:
    yearly = {key: by_year(figures[name]) for key, name in _OF_PERIODS.items() if name in figures}
    return {"share": figures["period_share"].item(), **yearly}


def _limit(limit: BindingLimit) -> dict[str, Any]:
    labels = {
        "parameter": limit.parameter,
        "subprocess": limit.subprocess,
        "group": limit.group,
        "year": limit.year,
        "sheet": limit.cell and limit.cell.sheet,
        "cell": limit.cell and limit.cell.address,
        "unit": limit.unit,
    }
    numbers = {name: getattr(limit, name) for name in ("value", "saving_per_unit", "saving")}
    return {key: label for key, label in labels.items() if label is not None} | _finite(numbers)


def _finite(numbers: dict[str, float]) -> dict[str, float]:
    # Adding zero turns -0.0 into 0.0.
    return {key: float(number) + 0.0 for key, number in numbers.items() if math.isfinite(number)}
