"""What `--vary` says: which inputs take which values, or are scaled by which factors."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem, UsageError
from energy_cli.basics.wording import listed
from energy_cli.reading.names import key, suggestion
from energy_cli.scenario.derived import is_given
from energy_cli.scenario.parameters import (
    CHARGE,
    EXTRA_FLOWS,
    GROUP,
    GROUP_LIMITS,
    OF_STORES,
    PARAMETERS,
    PEAK_CHARGES,
    PORTS,
    SUBPROCESS,
    YEAR,
)
from energy_cli.scenario.regions import carrier_of
from energy_cli.scenario.scenario import Scenario, by_year
from energy_cli.studies import names

_SPEC = re.compile(r"([^\[\]=]+?)\s*(?:\[(.*)\])?\s*(\*?=)([^=\]]*)", re.S)
_WITH_YEAR = re.compile(r"(.*),\s*(\d+)\s*", re.S)
_EXAMPLES = "Write it as discount_rate=0.02,0.06 or as capex_cost_power[wind]*=0.8,1.2."
_FACTOR = "group_factor"
_OTHER_FORMS = {"min_eout": ["demand"], "max_eout": ["demand"], "demand": ["min_eout", "max_eout"]}
_OF_SCENARIOS = ("accounting", "data_year", "time_steps", "time_zone", "start")
_USE_SCENARIOS = "Give each value a scenario in the workbook: a sweep runs them all."


@dataclass(frozen=True)
class Variation:
    """`target` is what stands before the sign. No `owner` or `year` means all of them.

    The owner is a subprocess or a group. `member` is the subprocess of a group's factor, and
    `commodity` that of an extra flow.
    """

    target: str
    parameters: tuple[str, ...]
    owner: str | None
    year: int | None
    scales: bool
    values: tuple[float, ...]
    member: str | None = None
    commodity: str | None = None

    @classmethod
    def parse(cls, spec: str) -> "Variation":
        # The Windows command prompt hands single quotes on.
        found = _SPEC.fullmatch(spec.strip().strip("'"))
        if not found:
            raise UsageError(f"--vary '{spec}' is not understood. {_EXAMPLES}")
        name, inside, sign, numbers = found.groups()
        if key(name) in _OF_SCENARIOS:
            raise UsageError(f"--vary cannot change {name}. {_USE_SCENARIOS}")
        values = tuple(dict.fromkeys(_number(text, spec) for text in numbers.split(",")))
        if sign == "*=" and math.inf in values:
            raise UsageError(f"--vary '{spec}': inf is no factor. To lift a limit, write =inf.")
        target = name if inside is None else f"{name}[{inside.strip()}]"
        if key(name) == _FACTOR:
            group, _, member = (part.strip() for part in (inside or "").partition(","))
            if not member:
                raise UsageError(f"--vary '{spec}': write it as {_FACTOR}[GROUP,SUBPROCESS].")
            return cls(target, (_FACTOR,), group, None, sign == "*=", values, member)
        if key(name) == PEAK_CHARGES.name:
            owner, year = _place(inside, ["opex_cost_power"])
            return cls(target, (PEAK_CHARGES.name,), owner, year, sign == "*=", values)
        parameters = names.matching(name, PARAMETERS)
        if not parameters:
            remedy = suggestion(name, [*PARAMETERS, _FACTOR, PEAK_CHARGES.name])
            raise UsageError(f"--vary: there is no parameter '{name}'. {remedy}")
        owner, year = _place(inside, parameters)
        commodity = None
        if owner and "," in owner and set(parameters) <= set(EXTRA_FLOWS):
            owner, commodity = (part.strip() for part in owner.rsplit(",", 1))
        needed = {dim for dim, at in ((SUBPROCESS, owner), (YEAR, year)) if at is not None}
        fitting = tuple(p for p in parameters if needed <= set(PARAMETERS[p].widest_dims))
        if not fitting:
            lacking = listed(sorted(needed - set(PARAMETERS[parameters[0]].widest_dims)), word="or")
            raise UsageError(f"--vary '{spec}': {parameters[0]} does not depend on the {lacking}.")
        return cls(target, fitting, owner, year, sign == "*=", values, commodity=commodity)

    @property
    def name(self) -> str:
        """The spec without its values."""
        return f"{self.target}{'*=' if self.scales else '='}"

    @property
    def is_pattern(self) -> bool:
        return len(self.parameters) > 1

    def label(self, value: float) -> str:
        return self.name + repr(value).removesuffix(".0")

    def applied(self, scenario: Scenario, value: float) -> Scenario:
        data, sources = scenario.data, scenario.sources
        for name, chosen in self._chosen(data):
            if self.year is not None and YEAR not in data[name].dims:
                data = by_year(data, name)
            given = data[name]
            new = _scaled(data, name, value) if self.scales else value
            chosen = chosen.broadcast_like(given).transpose(*given.dims)
            changed = given.copy(data=np.where(chosen, new, given))
            sources = sources.without(name, data, changed, varied=True)
            data = data.assign({name: changed})
        return replace(scenario, data=data, sources=sources)

    def check(self, scenarios: Sequence[Scenario]) -> Iterator[Problem]:
        """Refuse what names nothing, and warn of what changes nothing."""
        searched = [s.data for s in scenarios]
        for pattern in filter(None, (self.owner, self.member)):
            if not any(any(names.subprocesses_or_groups(pattern, data)) for data in searched):
                raise names.unknown("--vary", pattern, searched)
        years = sorted({int(year) for data in searched for year in data[YEAR].values})
        if self.year is not None and self.year not in years:
            modelled = listed(years, None)
            raise UsageError(f"--vary: {self.year} is not a modelled year. Those are {modelled}.")
        if not self.is_pattern and not any(any(True for _ in self._chosen(d)) for d in searched):
            if self.parameters[0] in (*EXTRA_FLOWS, PEAK_CHARGES.name):
                raise UsageError(
                    f"--vary {self.target}: the workbook has no such row. Give it a value above 0 "
                    f"on the sheet {self.parameters[0]} first."
                )
            takes = "a group, and then a member" if self.member else "a subprocess"
            raise UsageError(
                f"--vary {self.target}: {self.parameters[0]} takes {takes}. A group has only "
                f"{listed([*GROUP_LIMITS, _FACTOR], None)}."
            )
        if clash := self._other_form(searched):
            owner, other = clash
            raise UsageError(
                f"--vary {self.target}: the energy of '{owner}' is given on the sheet {other}. "
                f"Vary {other}[{owner}] instead."
            )
        by_dates = any(s.sources.treatments or s.sources.cell("start") for s in scenarios)
        if "dt" in self.parameters and by_dates:
            raise UsageError(
                "--vary cannot change dt where series come from files, or steps have a start. "
                + _USE_SCENARIOS
            )
        if idle := [s.name for s in scenarios if self._changes_nothing(s)]:
            yield Problem(
                "warning",
                f"Varying {self.target} changes nothing in the scenario {listed(idle)}.",
                remedy=self._why_idle(searched),
            )
        if self.scales and "availability_profile" in self.parameters and max(self.values) > 1:
            yield Problem("note", "An availability_profile that is scaled up is capped at 1.")

    def _chosen(self, data: xr.Dataset) -> Iterator[tuple[str, xr.DataArray]]:
        """Each array that changes, and where."""
        in_year = xr.DataArray(True) if self.year is None else data[YEAR] == self.year
        if self.member:
            members = names.subprocesses_or_groups(self.member, data)[0]
            if members and (groups := names.groups(self.owner or "", data)):
                yield _FACTOR, data[GROUP].isin(groups) & data[SUBPROCESS].isin(members)
            return
        subprocesses, groups = names.subprocesses_or_groups(self.owner or "*", data)
        if self.parameters == (PEAK_CHARGES.name,):
            if CHARGE in data.dims and (own := data["peak_subprocess"].isin(subprocesses)).any():
                yield PEAK_CHARGES.name, own & in_year
            return
        for name in self.parameters:
            if groups:
                if name in GROUP_LIMITS:
                    yield GROUP_LIMITS[name], in_year & data[GROUP].isin(groups)
                continue
            chosen = in_year
            if self.owner is not None:
                chosen = chosen & data[SUBPROCESS].isin(subprocesses)
            if name in EXTRA_FLOWS:
                if name not in data:
                    continue
                chosen = (
                    chosen & is_given(data, name).any(YEAR) & self._is_its_commodity(name, data)
                )
            if name in OF_STORES:
                chosen = chosen & data["storage"]
            if self.is_pattern and PARAMETERS[name].since > 1:
                # Or capex*=500 would bring base costs into a model that has none.
                chosen = chosen & is_given(data, name)
            if chosen.any() or not (self.is_pattern or name in EXTRA_FLOWS):
                yield name, chosen

    def _other_form(self, searched: Sequence[xr.Dataset]) -> tuple[str, str] | None:
        """An owner whose energy is on another sheet, which excludes this one; and that sheet."""
        for data in searched:
            for name, chosen in self._chosen(data):
                if self.scales and (chosen & is_given(data, name)).any():
                    continue
                for other in _OTHER_FORMS.get(name, ()):
                    clashes = (data[other].copy(data=is_given(data, other)) & chosen).any(YEAR)
                    if clashes.any() and not (self.scales and self.is_pattern):
                        return str(data[SUBPROCESS].values[clashes.values][0]), other
        return None

    def _is_its_commodity(self, name: str, data: xr.Dataset) -> xr.Variable:
        typed = carrier_of(data).items()
        fitting = [c for c, of in typed if key(self.commodity or c) in (key(c), key(of))]
        return data[PORTS[name]].isin(np.array(fitting, dtype=object)).variable

    def _changes_nothing(self, scenario: Scenario) -> bool:
        one, other = (self.applied(scenario, value).resolved for value in (0.5, 1))
        rates = ["discount_rate", "interest_rate"]  # these act through the weights
        return one.drop_vars(rates).equals(other.drop_vars(rates))

    def _has_values(self, data: xr.Dataset) -> bool:
        finite = (
            (data[name].copy(data=np.nan_to_num(_scaled(data, name, 1), posinf=0)), chosen)
            for name, chosen in self._chosen(data)
        )
        return any(((values != 0) & chosen).any() for values, chosen in finite)

    def _why_idle(self, searched: Sequence[xr.Dataset]) -> str:
        name = self.parameters[0]
        is_annuity = all(data.attrs["accounting"] == "annuity" for data in searched)
        has_values = any(self._has_values(data) for data in searched)
        if self.scales and not has_values and (is_annuity or name != "interest_rate"):
            return "There is no value to scale: it is 0, or not given. Set one, with = for *=."
        if name == "discount_rate":
            return "It needs several years and no discount_factor sheet, or the accounting annuity."
        if name == "interest_rate":
            return "It needs an investment." if is_annuity else "It needs the accounting annuity."
        if name in OF_STORES and not self.scales:
            return "Only stores have it."
        return "A shape stays the same when it is scaled."


def _scaled(data: xr.Dataset, name: str, factor: float) -> np.ndarray:
    """What is not given and has been worked out is scaled as that."""
    given = data[name]
    if name in ("w", "discount_factor"):
        given = Scenario(data).resolved[name]
    elif name == "interest_rate" and data.attrs["accounting"] == "annuity":
        given = given.fillna(data["discount_rate"])
    scaled = given.values * np.where(np.isinf(given.values), 1, factor)
    return scaled.clip(max=1) if name == "availability_profile" else scaled


def _place(inside: str | None, parameters: Sequence[str]) -> tuple[str | None, int | None]:
    """The owner and the year that stand in the brackets."""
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
    if not value > -math.inf or re.match(r"-?0\d", digits):
        raise UsageError(
            f"--vary '{spec}': '{digits}' is not a number. Commas part the values, so write "
            "decimals with a point, and thousands without a separator."
        )
    return value
