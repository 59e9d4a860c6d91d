"""One made-up year of 8,760 hours that both energy and PyPSA can express.

Wind, solar and gas under a CO2 limit, with or without a battery and a hydrogen store. With several
years of weather, the series are in a file beside the workbook.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from energy_cli.authoring.draft import Draft, Layer, SeriesRow
from energy_cli.authoring.examples.parts import demand, store, supply
from energy_cli.authoring.examples.weather import made_up_year
from energy_cli.authoring.writer import write_draft

MEAN_LOAD = 1000
"""MW. Costs are in EUR per MW and year, and per MWh."""
GAS = {"opex_cost_power": 60_000, "opex_cost_energy": 70, "spec_co2": 0.4}
RENEWABLE_COSTS = {"wind": 120_000, "solar": 50_000}
STORES = {
    "battery": {
        "opex_cost_power": 60_000, "c_rate": 1 / 4, "efficiency": 0.95, "efficiency_charge": 0.95,
    },
    "hydrogen": {
        "opex_cost_power": 150_000, "c_rate": 1 / 168, "efficiency": 0.55, "efficiency_charge": 0.7,
    },
}  # fmt: skip


def write_workbook(path: Path, with_stores: bool, weathers: int = 1) -> Path:
    year = made_up_year(seed=1)
    load = (year.electricity * MEAN_LOAD).round(1)
    shapes = {"wind": year.wind.round(4), "solar": year.solar.round(4)}
    stores = STORES if with_stores else {}
    co2_limit = load.sum() * GAS["spec_co2"] * (0.03 if with_stores else 0.25)

    base = Layer(years=[2030], by_year={"annual_co2_limit": {2030: co2_limit}})
    draft = Draft("One year", base, steps=year.times)
    draft.add(demand("load", "power", ""), "", min_eout=load.sum(), output_profile=load)
    draft.add(supply("gas", "power", ""), "", **GAS)
    for name, cost in RENEWABLE_COSTS.items():
        source = supply(name, "power", "")
        draft.add(source, "", opex_cost_power=cost, availability_profile=shapes[name])
    for name, parameters in stores.items():
        draft.add(store(name, "power", ""), "", **parameters)
    if weathers > 1:
        base.profiles, draft.steps = {}, ()
        base.series = _weather_years(path.with_suffix(".csv"), weathers)
    return write_draft(draft, path)


def _weather_years(file: Path, count: int) -> list[SeriesRow]:
    """Each calendar year gets other made-up weather. A leap year's last day repeats its first."""
    first, tables = 1981, []
    for n in range(count):
        stamps = pd.date_range(f"{first + n}", f"{first + n + 1}", freq="h", inclusive="left")
        year = made_up_year(seed=1 + n)
        shapes = {"load": year.electricity, "wind": year.wind, "solar": year.solar}
        tables.append(
            pd.DataFrame({k: np.resize(v, len(stamps)) for k, v in shapes.items()}, stamps)
        )
    pd.concat(tables).round(4).to_csv(file, index_label="time (UTC)")
    parameters = {"load": "output_profile"} | dict.fromkeys(RENEWABLE_COSTS, "availability_profile")
    return [
        SeriesRow(parameter, name, file.name, name, data_year=f"{first}-{first + count - 1}")
        for name, parameter in parameters.items()
    ]
