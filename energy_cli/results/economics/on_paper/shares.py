"""Shares and quotas that are met with energy that nobody uses."""

import numpy as np

from energy_cli.basics.tolerances import BINDING_SLACK
from energy_cli.basics.wording import listed, percent, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.results.economics.on_paper.both_ways import described
from energy_cli.results.economics.on_paper.loops import Loop
from energy_cli.results.economics.on_paper.stakes import NOTABLE, Stakes
from energy_cli.results.economics.outcome import Array, Outcome, ratio
from energy_cli.scenario.flows import SIDES, Side
from energy_cli.scenario.regions import only_moves
from energy_cli.scenario.trading import is_outlet


def warn_of_swollen_totals(r: Stakes, loops: list[Loop]) -> set[Loop]:
    """A share is taken of all that flows, even in circles. Return the loops that this explains."""
    o, explained = r.o, set[Loop]()
    for side in SIDES:
        for s in r.marked(r.has(f"{side}_frac_min", f"{side}_frac_max")):
            c = int(o.ends[side][s])
            swelling = {
                loop: part
                for loop in loops
                if (part := _part(o, loop, side, o.ends[side] == c)).any()
            }
            dumps = _dumped(o, c, s) if side == "out" else {}
            if c != o.outside and (swelling or dumps):
                explained |= _warn_of_share(r, s, side, swelling, dumps)
    return explained


def _part(o: Outcome, loop: Loop, side: Side, chosen: np.ndarray) -> Array:
    parts = [power for link, power in loop.power[side].items() if chosen[link]]
    return np.sum([np.zeros(o.usable.shape[1:]), *parts], axis=0)


def _dumped(o: Outcome, c: int, besides: int | None = None) -> dict[int, Array]:
    """What is thrown away of a commodity, by dump, as far as suppliers other than one made it."""
    dumps = is_outlet(o.data) & (o.input == c) & o.runs.any(axis=1) & ~o.has("spec_co2")
    found = {}
    for dump in np.flatnonzero(dumps).tolist():
        power = np.where(o.energy_price[dump] >= 0, o.flow(dump, "in"), 0)
        if besides is not None:
            power = np.minimum(power, o.total(c, "out") - o.flow(besides, "out"))
        found[dump] = np.where(power > o.noise, power, 0)
    return found


def _warn_of_share(
    r: Stakes, s: int, side: Side, swelling: dict[Loop, Array], dumps: dict[int, Array]
) -> set[Loop]:
    o, c = r.o, int(r.o.ends[side][s])
    flow, whole = o.series(f"P{side}", s), o.total(c, side)
    own = flow - sum(_part(o, loop, side, o.owner == s) for loop in swelling)
    real = whole - sum(swelling.values())
    used = np.maximum(real - sum(dumps.values()), own)
    least, most = (o[f"{side}_frac_{end}"][s, :, None] for end in ("min", "max"))
    for end, total, miss in (("max", used, own - most * used), ("min", real, least * real - own)):
        miss = np.where(miss > o.noise + BINDING_SLACK * flow, miss, 0)
        if not (o.timeline.total(miss) > NOTABLE * o.timeline.total(total)).any():
            continue
        y, t = r.worst(miss)
        loops = [loop for loop, part in swelling.items() if part[miss > 0].any()]
        at_fault = [d for d, part in dumps.items() if end == "max" and part[miss > 0].any()]
        causes = [described(r, loop) for loop in loops]
        causes += [f"{r.who(dump)} throws {quoted(r.commodities[c])} away" for dump in at_fault]
        entry = Entry(f"{side}_frac_{end}", s, y)
        r.advise(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}, but is met only on paper: "
            f"{listed(causes, 2)}, and that counts in the share. Without it, the share reaches "
            f"{percent(ratio(own, total)[y, t])}, and the limit is missed by {r.energy(miss)}."
            f"{_worth(r, s, side, miss, end)}",
            _remedy(r, s, side, is_in_loop=any(s in loop.owners for loop in loops), dumps=at_fault),
            [Entry("subprocess", k) for k in (*(k for x in loops for k in x.owners), *at_fault)],
        )
        return set(loops)
    return set()


def _worth(r: Stakes, s: int, side: Side, miss: Array, end: str) -> str:
    """The plan's prices are themselves bent by the loop, so a rival's cost tells more."""
    o, c = r.o, r.o.ends[side][s]
    if side == "out" and end == "max":
        rivals = (o.output == c) & ~only_moves(o.data) & r.market.leeway.open.any(axis=1)
        dearer = {
            k: (r.running_cost(k) - r.running_cost(s)) * miss
            for k in np.flatnonzero(rivals).tolist()
        }
        sums = {
            k: total for k, rate in dearer.items() if (total := o.timeline.total(rate).sum()) > 0
        }
        if sums and (money := r.present_value(dearer[(k := min(sums, key=sums.__getitem__))])):
            return f" From {r.who(k)}, the next dearer supply, that would cost {money} more to run."
    money = r.present_value(miss * abs(r.price(c)))
    return f" At the plan's prices that is worth {money}." if money else ""


def _remedy(r: Stakes, s: int, side: Side, is_in_loop: bool, dumps: list[int]) -> str:
    commodity = quoted(r[f"{side}put"][s])
    if is_in_loop:
        return "Remove that share: a store or a line can meet any share by running both ways."
    if dumps:
        return (
            f"Give the supply that may be thrown away a commodity of its own, with the dump and a "
            f"subprocess that turns it into {commodity}."
        )
    if side == "out":
        return (
            f"Let the plants that make {commodity} put out a commodity of their own, and add a "
            f"subprocess that turns it into {commodity}. The share then counts only them."
        )
    return (
        f"Let those that consume {commodity} take a commodity of their own, and add a subprocess "
        f"that turns {commodity} into it. The share then counts only them."
    )


def warn_of_dumped_quotas(r: Stakes) -> None:
    """A group that sets some outputs against others counts them whether they are used or not."""
    o = r.o
    for g in r.marked(r.has("group_min_eout", "group_max_eout")) if r.groups else ():
        for name, sign in (("group_min_eout", 1), ("group_max_eout", -1)):
            factors = sign * o["group_factor"][g]
            if not ((factors > 0).any() and (factors < 0).any()):
                continue
            counted, dumps, cost = _counted_though_dumped(r, factors)
            slack = factors @ o["Eouttot"] - sign * o[name][g]
            short = np.nan_to_num(counted - slack, neginf=0)
            short = np.where(short > BINDING_SLACK * (abs(factors) @ o["Eouttot"]), short, 0)
            if short.any():
                entry = Entry(name, g, int(short.argmax()))
                money = r.money(float(np.nansum(ratio(short, counted) * cost * o.weight)))
                r.advise(
                    entry,
                    f"{r.label(entry)} is met only on paper: it counts output that "
                    f"{listed(map(r.who, dumps), MOST_NAMED)} throws away. Without that, it is "
                    f"missed by {r.yearly(short)}."
                    + (f" At the plan's mean price that is worth {money}." if money else ""),
                    f"Add {listed(map(r.who, dumps), MOST_NAMED)} to the group, with the factor "
                    f"{typable(-sign * factors.max())}.",
                    [Entry("subprocess", dump) for dump in dumps],
                )


def _counted_though_dumped(r: Stakes, factors: Array) -> tuple[Array, list[int], Array]:
    """By year, what that adds to the sum; the dumps; and by year, its worth at the mean price."""
    o, dumps = r.o, []
    counted, worth = np.zeros((2, len(o.years)))
    for c in set(o.output[factors > 0].tolist()) - {o.outside}:
        thrown = {dump: power for dump, power in _dumped(o, c).items() if not factors[dump]}
        left = sum(thrown.values())
        for s in np.flatnonzero((factors > 0) & (o.output == c)).tolist() if thrown else ():
            own = np.minimum(left, o.flow(s, "out"))
            left, energy = left - own, o.timeline.total(own)
            counted += factors[s] * energy
            worth += factors[s] * energy * o.timeline.mean(abs(r.price(c)))
        dumps += [dump for dump, power in thrown.items() if power.any()]
    return counted, dumps, worth
