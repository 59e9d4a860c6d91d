"""What `--vary` says: which inputs take which values, or are scaled by which factors."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energy_cli.problems import Problem, UsageError
from energy_cli.reading.names import suggestion
from energy_cli.scenario.parameters import PARAMETERS, SUBPROCESS, YEAR
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies import names

_SPEC = re.compile(r"([^\[\]=]+?)\s*(?:\[(.*)\])?\s*(\*?=)([^=\]]*)", re.S)
_WITH_YEAR = re.compile(r"(.*),\s*(\d+)\s*", re.S)
_EXAMPLES = "Write it as discount_rate=0.02,0.06 or as capex_cost_power[wind]*=0.8,1.2."


@dataclass(frozen=True)
class Variation:
    """`target` is what stands before the sign. No `subprocess` or `year` means all of them."""

    target: str
    parameters: tuple[str, ...]
    subprocess: str | None
    year: int | None
    scales: bool
    values: tuple[float, ...]

    @classmethod
    def parse(cls, spec: str) -> "Variation":
        # The Windows command prompt hands single quotes on.
        found = _SPEC.fullmatch(spec.strip().strip("'"))
        if not found:
            raise UsageError(f"--vary '{spec}' is not understood. {_EXAMPLES}")
        name, inside, sign, listed = found.groups()
        parameters = names.matching(name, PARAMETERS)
        if not parameters:
            raise UsageError(
                f"--vary: there is no parameter '{name}'. {suggestion(name, PARAMETERS)}"
            )
        subprocess, year = _place(inside, parameters)
        needed = {dim for dim, at in ((SUBPROCESS, subprocess), (YEAR, year)) if at is not None}
        fitting = tuple(p for p in parameters if needed <= set(PARAMETERS[p].dims))
        if not fitting:
            lacking = " or ".join(sorted(needed - set(PARAMETERS[parameters[0]].dims)))
            raise UsageError(f"--vary '{spec}': {parameters[0]} does not depend on the {lacking}.")
        values = tuple(dict.fromkeys(_number(text, spec) for text in listed.split(",")))
        if sign == "*=" and math.inf in values:
            raise UsageError(f"--vary '{spec}': inf is no factor. To lift a limit, write =inf.")
        target = name if inside is None else f"{name}[{inside.strip()}]"
        return cls(target, fitting, subprocess, year, sign == "*=", values)

    @property
    def name(self) -> str:
        """The spec without its values."""
        return f"{self.target}{'*=' if self.scales else '='}"

    def label(self, value: float) -> str:
        return self.name + repr(value).removesuffix(".0")

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        data = scenario.data
        changed = {}
        for name in self.parameters:
            given = data[name]
            new = self._scaled(scenario, name, value) if self.scales else value
            chosen = self._chosen(data).broadcast_like(given).transpose(*given.dims)
            changed[name] = given.copy(data=np.where(chosen, new, given))
        return replace(scenario, data=data.assign(changed))

    def check(self, scenarios: Sequence[Scenario]) -> Iterator[Problem]:
        """Refuse what names nothing, and warn of what changes nothing."""
        if self.subprocess is not None and not any(
            names.subprocesses(self.subprocess, s.data) for s in scenarios
        ):
            known = dict.fromkeys(name for s in scenarios for name in s.data[SUBPROCESS].values)
            remedy = suggestion(self.subprocess, known)
            raise UsageError(f"--vary: there is no subprocess '{self.subprocess}'. {remedy}")
        years = sorted({int(year) for s in scenarios for year in s.data[YEAR].values})
        if self.year is not None and self.year not in years:
            modelled = ", ".join(map(str, years))
            raise UsageError(f"--vary: {self.year} is not a modelled year. Those are {modelled}.")
        if idle := [s.name for s in scenarios if self._changes_nothing(s)]:
            yield Problem(
                "warning",
                f"Varying {self.target} changes nothing in the scenario {', '.join(idle)}.",
                remedy="Zero, no limit and a shape stay the same when scaled. discount_rate needs "
                "several years, and no discount_factor sheet.",
            )
        if self.scales and "availability_profile" in self.parameters and max(self.values) > 1:
            yield Problem("note", "An availability_profile that is scaled up is capped at 1.")

    def _chosen(self, data: xr.Dataset) -> xr.DataArray:
        chosen = xr.DataArray(True)
        if self.subprocess is not None:
            chosen = chosen & data[SUBPROCESS].isin(names.subprocesses(self.subprocess, data))
        return chosen if self.year is None else chosen & (data[YEAR] == self.year)

    def _scaled(self, scenario: Scenario, name: str, factor: float) -> np.ndarray:
        worked_out = name in ("w", "discount_factor")
        values = (scenario.resolved if worked_out else scenario.data)[name].values
        scaled = values * np.where(np.isinf(values), 1, factor)
        return scaled.clip(max=1) if name == "availability_profile" else scaled

    def _changes_nothing(self, scenario: Scenario) -> bool:
        one, other = (self.applied(scenario, value).resolved for value in (0.5, 1))
        return one.drop_vars("discount_rate").equals(other.drop_vars("discount_rate"))


def _place(inside: str | None, parameters: Sequence[str]) -> tuple[str | None, int | None]:
    """The subprocess and the year that stand in the brackets."""
    if inside is None:
        return None, None
    if both := _WITH_YEAR.fullmatch(inside):
        return both[1].strip(), int(both[2])
    if inside.strip().isdecimal() and not any(SUBPROCESS in PARAMETERS[p].dims for p in parameters):
        return None, int(inside)
    return inside.strip(), None


def _number(text: str, spec: str) -> float:
    digits = text.strip()
    try:
        value = float(digits[:-1] + "e-2") if digits.endswith("%") else float(digits)
    except ValueError:
        value = math.nan
    # The 02 of 0,02 is the rest of a number with a decimal comma.
    if math.isnan(value) or re.match(r"0\d", digits):
        raise UsageError(
            f"--vary '{spec}': '{digits}' is not a number. Commas part the values, so write "
            "decimals with a point, and thousands without a separator."
        )
    return value
