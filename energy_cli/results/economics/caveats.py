"""Notes on the economic figures themselves: where they come from, and which are left blank."""

from collections.abc import Iterator

import numpy as np

from energy_cli.basics import wording
from energy_cli.basics.problems import Problem
from energy_cli.results.economics.limits import is_limit
from energy_cli.results.economics.outcome import Array, Outcome
from energy_cli.results.economics.scope import can_be_valued
from energy_cli.scenario.parameters import DECLARED, GROUP
from energy_cli.scenario.regions import technologies


def caveats(o: Outcome, savings: dict[str, Array], is_fixed: bool) -> Iterator[Problem]:
    """Where capacity `is_fixed`, nothing is to be said of building."""
    if o.integer.any() and not is_fixed:
        names = _listed(technologies(o.data)[o.integer])
        yield Problem(
            "note",
            "Prices and binding limits come from the plan with its whole-number decisions fixed: "
            f"those of {names}. Prices need not cover the cost of those, and no cut to build is "
            "given for them.",
        )
    if unknown := o.unknown:
        yield Problem(
            "note",
            "Prices in time steps without flow, cuts to build and the savings from limits of zero "
            f"are left blank, since their estimates do not cover {wording.listed(unknown)}.",
        )
    elif blanks := [*(() if is_fixed else _blank_cuts(o)), *_blank_savings(o, savings)]:
        yield Problem(
            "note",
            f"No estimate is made of {wording.listed(blanks, word='or')}.",
            remedy="To learn what a change there would do, run it.",
        )


def _blank_cuts(o: Outcome) -> Iterator[str]:
    costly = (o["capex_cost_power"] > 0).any(axis=1)
    unbuilt = ~o.has_capacity.any(axis=1) & costly & ~can_be_valued(o) & ~o.integer
    if unbuilt.any():
        yield f"the cut to build {_listed(technologies(o.data)[unbuilt])}"


def _blank_savings(o: Outcome, savings: dict[str, Array]) -> Iterator[str]:
    for name, saving in savings.items():
        blank = np.isnan(saving) & is_limit(o, name)
        if blank.any():
            of_group = DECLARED[name].dims[0] == GROUP
            names = o.data[GROUP].values if of_group else technologies(o.data)
            chosen = blank.reshape(len(names), -1).any(axis=1) & (of_group or ~o.integer)
            if chosen.any():
                limit = name.removeprefix("group_")
                yield f"what relaxing the {limit} of {_listed(names[chosen])} would save"


def _listed(names: np.ndarray) -> str:
    return wording.listed(map(wording.quoted, dict.fromkeys(names)), most=4)
