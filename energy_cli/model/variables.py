"""The few variables of the compact LP, and the symbols that are expressions of them."""

import linopy
import numpy as np
import xarray as xr
from linopy import LinearExpression

from energy_cli.scenario.parameters import COMMODITY, OUTSIDE, STEP, SUBPROCESS, YEAR


class Symbols:
    """A linopy model with its inputs and variables, to which constraints are then added.

    Each variable is indexed by just the subprocesses that need it, and is absent if none does:

    - `flow`: Pout where there is no output profile; `mean_flow`: its yearly mean where there is
    - `intake`: Pin where it does not follow from Pout; `level`: the content of stores
    - `Cap_new`, `Cap_res`, `Cap_active`: where capacity has a cost or a maximum
    """

    def __init__(self, data: xr.Dataset) -> None:
        self.data = data
        self.model = linopy.Model(sparse=True)
        self.Pout = self._output()
        self.Pin = self._input()
        self.produced = self._by_commodity(self.Pout, "output")
        self.consumed = self._by_commodity(self.Pin, "input")
        self.mean_output: LinearExpression = self.Pout @ xr.full_like(
            data[STEP], 1 / data.sizes[STEP], dtype=float
        )
        if stores := self.those(data["storage"]):
            self._add("level", stores, STEP)
        if sized := self.those(data["sized"]):
            self._add("Cap_new", sized)
            self._add("Cap_res", sized, **_limits("Cap_res", sized))
            self._add("Cap_active", sized, **_limits("Cap_active", sized))

    def renew(self, data: xr.Dataset) -> None:
        """Take inputs that differ only in costs and yearly limits, and bound variables by them."""
        self.data = data
        for name, role in (("mean_flow", "shaped"), ("Cap_res", "sized"), ("Cap_active", "sized")):
            if of := self.those(data[role]):
                self.model.variables[name].update(**_limits(name, of))

    def those(self, chosen: xr.DataArray) -> xr.Dataset | None:
        """The inputs of the chosen subprocesses, if there are any."""
        return self.data.isel({SUBPROCESS: chosen.values}) if chosen.values.any() else None

    def variable(self, name: str, of: xr.Dataset) -> linopy.Variable:
        return self.model.variables[name].sel({SUBPROCESS: of[SUBPROCESS]})

    def _output(self) -> LinearExpression:
        parts = []
        if free := self.those(~self.data["shaped"]):
            can_run = (free["usable"] > 0) | free["sized"]
            upper = xr.where(can_run & (free["efficiency"] > 0), np.inf, 0.0)
            parts.append(self._add("flow", free, STEP, upper=upper).to_linexpr())
        if shaped := self.those(self.data["shaped"]):
            mean = self._add("mean_flow", shaped, **_limits("mean_flow", shaped))
            parts.append(mean * shaped["shape"])
        return self._joined(parts)

    def _input(self) -> LinearExpression:
        """Pout = Pin * efficiency, for all but storage."""
        parts = []
        if tied := self.those(~self.data["own_input"]):
            parts.append(self.Pout.sel({SUBPROCESS: tied[SUBPROCESS]}) / tied["efficiency"])
        if own := self.those(self.data["own_input"]):
            parts.append(self._add("intake", own, STEP).to_linexpr())
        return self._joined(parts)

    def _by_commodity(self, power: LinearExpression, side: str) -> LinearExpression:
        """Enetgen or Enetcons, as power, for each commodity and the outside world."""
        totals = power.groupby(self.data[side].rename(COMMODITY)).sum()
        return totals.reindex({COMMODITY: [*self.data[COMMODITY].values, OUTSIDE]}).fillna(0)

    def _joined(self, parts: list[LinearExpression]) -> LinearExpression:
        whole = linopy.merge(parts, dim=SUBPROCESS) if len(parts) > 1 else parts[0]
        return whole.sel({SUBPROCESS: self.data[SUBPROCESS]})

    def _add(
        self,
        name: str,
        of: xr.Dataset,
        *more_dims: str,
        lower: xr.DataArray | float = 0.0,
        upper: xr.DataArray | float = np.inf,
    ) -> linopy.Variable:
        coords = [of.indexes[dim] for dim in (SUBPROCESS, YEAR, *more_dims)]
        return self.model.add_variables(lower, upper, coords=coords, name=name)


def _limits(variable: str, of: xr.Dataset) -> dict[str, xr.DataArray]:
    if variable == "mean_flow":
        return {"lower": of["min_eout"], "upper": of["max_eout"].where(of["efficiency"] > 0, 0.0)}
    stem = {"Cap_res": "cap_res", "Cap_active": "cap"}[variable]
    return {"lower": of[f"{stem}_min"], "upper": of[f"{stem}_max"]}
