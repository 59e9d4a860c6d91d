"""The trades that earn without limit, from one more solve.

With every finite bound set to 0, the LP's solutions are the directions in which a plan can be
changed without end. The best of them, with each earning column held to 1, shows all trades at once.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from energy_cli.basics.problems import Problem
from energy_cli.basics.wording import counted, listed, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Citations, Entry
from energy_cli.checks.network import Network, reached
from energy_cli.infeasibility.elastic.certificate import marked_members
from energy_cli.infeasibility.messages import MOST_PROBLEMS
from energy_cli.lp import highs
from energy_cli.lp.methods import solve_program
from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import Floats, Program
from energy_cli.lp.watch import Watch
from energy_cli.model.build import Model, build
from energy_cli.model.primal import read_decisions
from energy_cli.model.scale import choose_scale
from energy_cli.scenario.parameters import OUTSIDE, STEP
from energy_cli.scenario.scenario import Scenario
from energy_cli.scenario.trading import meters

FRICTION = 1e-4
"""Added to every cost, of which a usual one is 1, so that nothing flows for no reason."""
_AT_ITS_LIMIT, _SLIGHT = 0.99, 1e-3
_PRICES = ("opex_cost_energy", "opex_cost_energy_profile", "spec_co2")

Earnings = dict[int, dict[int, list[int]]]
"""By subprocess and year, the steps in which it earns. None are named if it has a profile."""


def explain_unboundedness(scenario: Scenario, watch: Watch) -> list[Problem]:
    """A max_eout on each subprocess that is blamed ends all the trades."""
    given, data = Citations(scenario), scenario.coherent
    model = build(data, choose_scale(data, careful=True))
    lp = model.program.lp
    earns = (lp.cost < 0) & (lp.upper == np.inf)
    # Failing a solve, whatever earns and has no limit of its own may be the cause.
    ray, flows = earns.astype(float), np.zeros_like(given["max_eout"], dtype=float)
    for friction in (FRICTION, 0.0):
        with suppress(highs.NoOptimum):
            found = _best_ray(model.program, earns, friction, watch)
            if (found[earns] > _AT_ITS_LIMIT).any():
                ray, flows = found, given.timeline.mean(read_decisions(model, found)["Pout"].values)
                break
    earnings = _earnings(model, earns & (ray > _AT_ITS_LIMIT))
    rows: dict[object, list[int]] = {}
    for s in earnings:
        rows.setdefault(given.row(Entry("subprocess", s)), []).append(s)
    network = Network(given)
    return [_problem(network, row, earnings, flows) for row in rows.values()][:MOST_PROBLEMS]


def _best_ray(program: Program, earns: np.ndarray, friction: float, watch: Watch) -> Floats:
    lp = program.lp
    bounds = {
        name: np.where(np.isfinite(getattr(lp, name)), 0.0, getattr(lp, name))
        for name in ("lower", "upper", "row_lower", "row_upper")
    }
    bounds["upper"][earns] = 1.0
    cone = replace(lp, cost=lp.cost + friction, integers=lp.integers[:0], **bounds)
    return solve_program(replace(program, lp=cone), SolveOptions(), watch).values


def _earnings(model: Model, marks: np.ndarray) -> Earnings:
    found: Earnings = {}
    for family in model.program.columns.values():
        for s, year, columns in marked_members(family, marks, model.data):
            steps = np.flatnonzero(marks[columns]).tolist() if STEP in family.dims else []
            found.setdefault(s, {})[year] = steps
    return found


def _problem(network: Network, row: list[int], earnings: Earnings, flows: Floats) -> Problem:
    given, s = network.given, row[0]
    year, *later = sorted(earnings[s])
    steps = earnings[s][year]
    step = min(steps, key=lambda t: given.value(given.entry(_PRICES[1], s, year, t)), default=None)
    revenues = _prices(given, s, year, step, only_revenues=True)
    partners = _partners(network, s, flows[:, year])
    costs = [entry for other in partners for entry in _prices(given, other, year, step)]
    sentences = [
        f"{given.when(year, steps if len(steps) < len(given[STEP]) else [])} {given.who(s)} earns "
        f"without limit, by {given.cite_all(revenues, year) or 'its salvage value'}."
    ]
    if partners:
        through = listed(map(given.who, partners), MOST_NAMED)
        sentences.append(f"The trade runs through {through}, and nothing limits it.")
    if costs:
        sentences.append(f"It pays even with {given.cite_all(costs, year)}.")
    if later:
        sentences.append(f"The same goes for {given.in_years(later)}.")
    if others := row[1:]:
        sentences.append(f"It is so in {counted(len(others), 'more region')}.")
    who = quoted(given.technologies[s]) if others else given.who(s)
    remedy = (
        f"Give {who} a cap_max or a max_eout, such as the size of its connection or of its market. "
        "Or check the signs and units of these prices."
    )
    if bought := [p for p, sale in meters(given.data) if sale == s and p in partners]:
        remedy = (
            f"If both pass one meter, let {who} never earn more than {given.who(bought[0])} costs "
            f"in the same step. If the trade is real, give {who} a cap_max or a max_eout."
        )
    main = next(iter(revenues), Entry("subprocess", s))
    value = typable(given.value(main), 12) if revenues and not given.values(main).ndim else None
    cell = given.cell(main)
    return Problem(
        "error", " ".join(sentences), cell, value, remedy, given.related([*revenues, *costs], cell)
    )


def _prices(
    given: Citations, s: int, year: int, step: int | None, only_revenues: bool = False
) -> list[Entry]:
    """What counts in the running cost of a subprocess, and else its costs of capacity."""
    co2_price = Entry("co2_price", year=year)
    names = _PRICES if given.value(co2_price) else _PRICES[:-1]
    if only_revenues:
        entries = [given.entry(name, s, year, step) for name in names]
        found = [entry for entry in entries if (given.values(entry) < 0).any()]
    else:
        entries = [
            given.entry(n, s, year, step)
            for n in (*names, "capex_cost_power", "capex_cost_storage", "opex_cost_power")
        ]
        found = [entry for entry in entries if given.values(entry).any()]
    return [*found, co2_price] if found and found[-1].name == "spec_co2" else found


def _partners(network: Network, earner: int, flows: Floats) -> list[int]:
    """The others that run on the way to the earner, or from it. The largest flow comes first."""
    runs = (flows > flows[earner] * _SLIGHT)[network.subprocess]
    inputs, outputs, partners = network.inputs, network.outputs, set[int]()
    for near, far in ((outputs, inputs), (inputs, outputs)):
        inside = runs & (near != OUTSIDE)
        on_the_way = reached(near[inside], far[inside], {far[earner]})
        partners.update(network.subprocess[inside & np.isin(near, list(on_the_way))].tolist())
    return sorted(partners - {earner}, key=lambda other: (-flows[other], other))
