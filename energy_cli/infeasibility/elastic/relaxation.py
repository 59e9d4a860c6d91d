"""The model with limits that give way at a penalty, and with no other costs."""

from dataclasses import dataclass

import xarray as xr

from energy_cli.lp.program import Program
from energy_cli.model.build import Model, build
from energy_cli.model.formulation import penalty_unit
from energy_cli.model.scale import Scale, choose_scale

CO2 = "annual_co2_limit"
PRICES = {CO2: 1e-3, "cap_max": 1.0, "max_eout": 1.25, "min_eout": 30.0}


@dataclass(frozen=True)
class Elastic:
    model: Model
    program: Program
    data: xr.Dataset
    scale: Scale

    @classmethod
    def of(cls, data: xr.Dataset) -> "Elastic":
        model = build(data, Scale(choose_scale(data).power), elastic=True)
        return cls(model, model.program, data, model.scale)

    @property
    def unit_price(self) -> float:
        return penalty_unit(self.data)

    def size_of_unit(self, name: str) -> float:
        return self.model.ledger.limits[name].unit
