"""Why a store or a line runs both ways at once, or a commodity is bought and sold at once."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from energy_cli.basics.tolerances import BINDING_SLACK
from energy_cli.basics.wording import listed, quoted
from energy_cli.checks.citing import MOST_NAMED, Entry, rounded
from energy_cli.results.economics.indicators import simultaneous_loss
from energy_cli.results.economics.on_paper.loops import Loop, gain_of_trade
from energy_cli.results.economics.on_paper.stakes import NOTABLE, Stakes
from energy_cli.results.economics.outcome import Array, ratio
from energy_cli.scenario.regions import carrier_of, only_moves

_PRICES = ("opex_cost_energy", "opex_cost_energy_profile")


class Cause(NamedTuple):
    """The first entry is the input at fault."""

    sentence: str
    remedy: str
    entries: list[Entry]


def described(r: Stakes, loop: Loop) -> str:
    first, last = r.who(loop.owners[0]), r.who(loop.owners[-1])
    return {
        "store": f"the store {first} charges and discharges at once",
        "line": f"the line {first} runs both ways at once",
        "ring": f"energy goes round through {listed(map(r.who, loop.owners), MOST_NAMED)}",
        "stores": f"the store {last} fills {first}",
        "trade": f"what {last} supplies goes straight to {first}",
    }[loop.kind]


def warn_of_loops(r: Stakes, loops: list[Loop]) -> None:
    """Several subprocesses can well run in a ring, so that takes a gain to be worth a warning."""
    o = r.o
    for loop in loops:
        moved = np.max(list(loop.power["out"].values()), axis=0)
        is_notable = o.timeline.total(moved) > NOTABLE * o["Eouttot"][loop.owners].max(axis=0)
        moved = moved * is_notable[:, None]
        if not moved.any() or loop.kind == "stores":
            continue
        if loop.kind == "trade":
            _warn_of_trade(r, loop, moved)
        elif cause := next(_causes(r, loop, moved), None):
            what = f"{described(r, loop)}: {r.energy(moved)}{_when(r, moved)}"
            r.advise(
                cause.entries[0],
                f"{what[0].upper()}{what[1:]}. {cause.sentence}",
                cause.remedy,
                [*cause.entries[1:], *(Entry("subprocess", s) for s in loop.owners)],
            )


def _when(r: Stakes, power: Array) -> str:
    y, t = r.worst(power)
    year = f" of {r.years[y]}" * int(power.any(axis=1).sum() > 1)
    return f", most of all at time step {r.timeline.label(t)}{year}" * (power.shape[1] > 1)


def _warn_of_trade(r: Stakes, loop: Loop, moved: Array) -> None:
    sale, purchase = loop.owners
    gain = gain_of_trade(r.o, purchase, sale) * moved
    if not (money := r.present_value(gain)):
        return
    honest = r.figure(float(r.o["TOTEX"] + r.timeline.total(gain) @ r.o.weight), "money")
    entries = [*_prices(r, sale, *r.worst(gain)), *_prices(r, purchase, *r.worst(gain))]
    r.advise(
        entries[0] if entries else Entry("subprocess", sale),
        f"{quoted(r['input'][sale])} comes in through {r.who(purchase)} and goes out through "
        f"{r.who(sale)} in the same time step: {r.energy(moved)}{_when(r, gain)}. That gains "
        f"{money}, which one meter would not allow. Without it, this plan costs {honest}.",
        f"If both pass one meter, give {r.who(sale)} an opex_cost_energy_profile by which it never "
        f"earns more than {r.who(purchase)} costs in the same step.",
        entries[1:],
    )


def _prices(r: Stakes, s: int, year: int, step: int) -> list[Entry]:
    entries = [r.entry(name, s, year, step) for name in _PRICES]
    return [entry for entry in entries if r.value(entry)]


def _causes(r: Stakes, loop: Loop, moved: Array) -> Iterator[Cause]:
    """The likeliest first."""
    o, is_single = r.o, loop.kind != "ring"
    earned = -np.sum([o.charges(o.owner[k]) * part for k, part in loop.power["out"].items()], 0)
    if money := r.present_value(earned.clip(min=0)):
        y, t = r.worst(earned)
        paid = min(loop.owners, key=lambda s: o.charges(s)[y, t])
        entries = [*_prices(r, paid, y, t), r.entry("spec_co2", paid, y)]
        yield Cause(
            f"{r.who(paid)} is paid for all that it puts out, so that earns {money}.",
            "Give the payment to what supplies or uses the energy instead.",
            [entry for entry in entries if r.value(entry) < 0],
        )
    c = int(o.ends["in"][next(iter(loop.power["in"]))])
    if is_single or only_moves(o.data)[loop.owners].all():
        money = r.present_value(moved * abs(r.price(c)))
        worth = f" At the plan's prices that energy is worth {money}." if money else ""
        for s in loop.owners:
            circling = sum(part for k, part in loop.power["out"].items() if o.owner[k] == s)
            for entry in _limits_missed(r, s, o.series("Pout", s) - circling):
                yield Cause(
                    f"So {r.cite(entry, entry.year)} is met only on paper: it counts what is put "
                    f"out, and not the net flow.{worth}",
                    "Remove that limit, or set it on what supplies or uses the energy.",
                    [entry],
                )
    lost = (loop.total("in") - loop.total("out")).clip(min=0)
    if is_single:
        lost = simultaneous_loss(o, loop.owners[0]) / o.step_hours
    lost = np.where((moved > 0) & (lost > o.noise), lost, 0)
    if lost.any():
        yield from _gains_from_waste(r, loop, c, lost)
    elif is_single:
        yield Cause(
            "Nothing is gained by it, but its energy and its cycles are overstated.",
            "Give it a small opex_cost_energy.",
            [Entry("subprocess", loop.owners[0])],
        )


def _limits_missed(r: Stakes, s: int, output: Array) -> Iterator[Entry]:
    """Those that would not hold if this were all that it put out."""
    o = r.o
    capacity, energy = o["Cap_active"][s, :, None], o.timeline.total(output)
    change = abs(output - output[:, o.timeline.before]) * o.timeline.follows_on
    margin, less = BINDING_SLACK * capacity + o.noise, o["Eouttot"][s] - energy
    with np.errstate(invalid="ignore"):  # No limit on the ramp, times no capacity.
        missed = {
            "ramp_max": change - o["ramp_max"][s, :, None] * o.timeline.dt * capacity > margin,
            "min_load": o["min_load"][s, :, None] * o.usable[s] * capacity - output > margin,
            "power_min": o["power_min"][s, :, None] - output > margin,
            "min_eout": (o["min_eout"][s] - energy > BINDING_SLACK * energy)[:, None],
            "output_profile": o.shaped[s] & (less > 0)[:, None],
        }
    for name, where in missed.items():
        if where.any():
            yield r.entry(name, s, int(where.any(axis=1).argmax()))
    for g in np.flatnonzero(o["group_factor"][:, s]).tolist():
        factors = o["group_factor"][g]
        total, margin = (
            factors @ o["Eouttot"] - factors[s] * less,
            BINDING_SLACK * abs(factors[s]) * less,
        )
        for name, sign in (("group_min_eout", 1), ("group_max_eout", -1)):
            if (
                where := (sign * (o[name][g] - total) > margin) & (sign * factors[s] * less > 0)
            ).any():
                yield Entry(name, g, int(where.argmax()))


def _gains_from_waste(r: Stakes, loop: Loop, c: int, lost: Array) -> Iterator[Cause]:
    o, (y, t) = r.o, r.worst(lost * (1e-9 + abs(r.price(c))))
    wastes = f"It wastes {r.energy(lost)}"

    def gains(per_unit: Array) -> str:
        money = r.present_value(lost * per_unit.clip(min=0))
        return f" That gains {money}." if money else ""

    carrier = carrier_of(o.data)
    suppliers = [
        s
        for s in r.marked(~only_moves(o.data))
        if carrier[r["output"][s]] == carrier[r.commodities[c]] and o.flow(s, "out")[y, t] > o.noise
    ]
    for s in sorted(suppliers, key=lambda s: o.charges(s)[y, t]):
        if o.charges(s)[y, t] < 0 and not o.shaped[s]:
            waste = (loop.total("in") / np.where(lost > 0, loop.total("out"), np.inf)).max() - 1
            earned = -min(o.charges(s).min(), r.price(c).min()) * waste
            enough = rounded(1.01 * earned / r.units.factor("cost_energy"), upwards=True, digits=2)
            entries = [*_prices(r, s, y, t), r.entry("spec_co2", s, y)]
            yield Cause(
                f"{wastes}, because {r.who(s)} is paid for supplying it.{gains(-o.charges(s))}",
                f"Give {listed(map(r.who, loop.owners), MOST_NAMED)} an opex_cost_energy of "
                f"{r.measure('opex_cost_energy', enough)}, at which waste no longer pays.",
                [entry for entry in entries if r.value(entry) < 0],
            )
        for name in ("group_min_eout", "group_max_eout") if r.groups else ():
            credits = o["group_factor"][:, s] * r.market.duals[name][:, y]
            if credits.max() > 0 and (o["group_factor"][g := int(credits.argmax())] < 0).any():
                entry = Entry(name, g, y)
                credit = ratio(o["group_factor"][g, s] * r.market.duals[name][g], o.weight)
                worth = gains(np.nan_to_num(credit)[:, None])
                yield Cause(
                    f"{wastes}, which {r.cite(entry, y)} counts as if it were used.{worth}",
                    "Limit the other supplies instead: put those in the group, with a max_eout.",
                    [entry],
                )
    if loop.kind != "ring":
        forced = ["min_load", "output_profile", "min_eout", "demand", "ramp_max"]
        forced += ["stable_load", "min_up_time", "power_min"]
        entries = [r.first(n, s) for s in suppliers for n in forced if r.has(n)[s]]
        yield Cause(
            f"{wastes}, to get rid of a surplus that has nowhere to go.{gains(-r.price(c))}",
            f"To see the surplus itself, add a subprocess that takes {quoted(r.commodities[c])} to "
            "Dummy.",
            [Entry("subprocess", loop.owners[0]), *entries],
        )
