"""A finished business case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from energy_cli.basics.problems import Problem
from energy_cli.basics.tolerances import SAME_RESULT
from energy_cli.results.certainty import possible_saving
from energy_cli.results.costs import turnover
from energy_cli.results.record import units_of
from energy_cli.scenario.scenario import Scenario
from energy_cli.studies.appraisal.cash_flow import (
    Array,
    CashFlow,
    annuities,
    internal_rate,
    payback,
)
from energy_cli.studies.appraisal.site import Supply, supplies_of

SWING = 0.2
_OTHER_RATES = (0.03, 0.05, 0.08, 0.1, 0.12)


class WhatIf(NamedTuple):
    """The same plant, with its investment or its saving times a factor, or at another rate."""

    changed: str
    value: float
    npv: float
    payback: float | None


@dataclass(frozen=True, eq=False)
class Appraisal:
    """A `plan` held `against` another. Both are results, as `solve` gives them.

    Its figures are None where `to_json` leaves them out.
    """

    plan: xr.Dataset
    against: xr.Dataset
    scenario: Scenario
    flow: CashFlow
    problems: Sequence[Problem] = ()
    files: Mapping[str, Path] = field(default_factory=dict)

    @property
    def status(self) -> str:
        statuses = self.plan.attrs["status"], self.against.attrs["status"]
        return next((status for status in statuses if status != "optimal"), "optimal")

    @cached_property
    def npv_range(self) -> tuple[float, float] | None:
        """Between which the NPV would lie if both cases were at their least cost.

        None if their gaps are too narrow to matter.
        """
        if max(results.attrs["gap"] for results in (self.plan, self.against)) <= SAME_RESULT:
            return None
        weight = float((self.plan["discount_factor"] * self.plan["year_weight"]).sum())
        factor = annuities(self.flow.rate, self.flow.horizon) / weight
        less, more = (factor * possible_saving(results) for results in (self.against, self.plan))
        return (self.npv - less, self.npv + more) if less + more > 0.01 * abs(self.npv) else None

    @cached_property
    def is_the_same(self) -> bool:
        """Whether the two differ only by the solver's rounding, which has no rate of return."""
        return bool(abs(self.flow.cash).max() <= SAME_RESULT * turnover(self.plan))

    @cached_property
    def cash(self) -> Array:
        return np.zeros_like(self.flow.cash) if self.is_the_same else self.flow.cash

    @property
    def cash_flow(self) -> list[float]:
        return (self.cash + 0.0).tolist()

    @property
    def investment(self) -> float:
        return 0.0 - self.cash_flow[0]

    @property
    def saving(self) -> float:
        return 0.0 if self.is_the_same else float(self.flow.savings[1])

    @property
    def npv(self) -> float:
        return float(self.flow.discounted(self.cash).sum())

    @property
    def irr(self) -> float | None:
        return internal_rate(self.cash)

    @property
    def begins_with_a_gain(self) -> bool:
        """Then it is like a loan: its rate of return is one that is paid, and not earned."""
        return bool((np.trim_zeros(self.cash)[:1] > 0).any())

    @property
    def payback(self) -> float | None:
        return payback(self.cash)

    @property
    def discounted_payback(self) -> float | None:
        return payback(self.flow.discounted(self.cash))

    @cached_property
    def co2_saved(self) -> Array:
        """In each year up to the horizon."""
        before, after = (r["Total_annual_co2_emission"].values for r in (self.against, self.plan))
        saved = np.where(np.isclose(before, after, rtol=SAME_RESULT, atol=0), 0, before - after)
        return saved[self.flow.runs_as]

    @cached_property
    def supplies(self) -> dict[str, tuple[Supply, Supply]]:
        """Before and after, of each carrier that the site can buy, and makes in either case."""
        before, after = map(supplies_of, (self.against, self.plan))
        pairs = {name: (before[name], after[name]) for name in after if name in before}
        own = {
            n: pair
            for n, pair in pairs.items()
            if any(s.self_consumption is not None for s in pair)
        }
        return dict(sorted(own.items(), key=lambda item: -item[1][1].made))

    @cached_property
    def what_ifs(self) -> list[WhatIf]:
        flow, found = self.flow, []
        if self.is_the_same:
            return []
        for factor in (1 - SWING, 1 + SWING):
            for name, cash in (
                ("investment", flow.scaled(capital=factor)),
                ("saving", flow.scaled(savings=factor)),
            ):
                found.append(
                    WhatIf(name, factor, float(flow.discounted(cash).sum()), payback(cash))
                )
        others = (flow.at_rate(rate) for rate in _OTHER_RATES if abs(rate - flow.rate) > 1e-9)
        rates = [
            WhatIf("discount_rate", other.rate, other.npv, payback(other.cash)) for other in others
        ]
        return [*sorted(found), *rates]

    def to_json(self) -> dict[str, Any]:
        ends = self.npv_range
        figures = (
            "investment",
            "saving",
            "npv",
            "irr",
            "payback",
            "discounted_payback",
            "cash_flow",
        )
        shares = {
            key: {name: getattr(after, key) for name, (_, after) in self.supplies.items()}
            for key in ("self_consumption", "self_sufficiency")
        }
        return _given(
            {
                "status": self.status,
                "scenario": self.plan.attrs["scenario"],
                "against": self.against.attrs["scenario"],
                "units": units_of(self.plan),
                "horizon": self.flow.horizon,
                "discount_rate": self.flow.rate,
                **{name: getattr(self, name) for name in figures},
                "npv_range": list(ends) if ends and np.isfinite(ends).all() else None,
                "totex": float(self.plan["TOTEX"]),
                "totex_against": float(self.against["TOTEX"]),
                "co2_saved": float(self.co2_saved[0]),
                **{key: _given(by_carrier) or None for key, by_carrier in shares.items()},
                "sensitivity": [_given(what_if._asdict()) for what_if in self.what_ifs],
                "problems": [problem.to_json() for problem in self.problems],
                **{role: str(path) for role, path in self.files.items()},
            }
        )


def _given(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
