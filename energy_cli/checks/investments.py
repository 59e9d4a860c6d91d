"""Warnings: investments that cost, last or bind otherwise than was probably meant."""

import numpy as np

from energy_cli.basics.tolerances import INPUT_NOISE
from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import weights
from energy_cli.scenario.parameters import PARAMETERS

LIFETIME = "technical_lifetime"
HIGHEST_RATE = 0.2
LONGEST_STRETCH = 1.25
"""Of a lifetime. Steps of five years stretch few real ones this much."""
ANNUITY_REMEDY = "Set accounting to annuity on the sheet settings."
_COSTS = ("capex_cost_power", "capex_cost_storage", "capex_cost_base")


def warn_of_discounting(r: Remarks) -> None:
    factors, rate = r["discount_factor"], Entry("discount_rate")
    if np.isnan(factors).any():
        return
    sheet, is_annuity = Entry("discount_factor", year=0), r.data.attrs["accounting"] == "annuity"
    as_interest = is_annuity and (r.invests.any(axis=1) & ~r.has("interest_rate")).any()
    by_rate = (1 + r.value(rate)) ** -(np.array(r.years, dtype=float) - r.years[0])
    if r.value(rate) and not as_interest and not np.allclose(factors, by_rate, rtol=1e-3):
        message = (
            f"discount_rate is {r.shown(rate)}, but has no effect: discount_factor overrides it."
        )
        r.warn(
            rate,
            message,
            "Remove one of the two, or give this scenario its own discount_factor.",
            [sheet],
        )
    elif as_interest and not r.value(rate) and np.ptp(factors):
        message = (
            "Annuities carry no interest: it is discount_rate, which is 0, not discount_factor."
        )
        r.warn(sheet, message, "Give discount_rate or interest_rate as well.", [rate])
    elif factors.max() < HIGHEST_RATE and not np.ptp(factors):
        message = f"discount_factor is {r.shown(sheet)}: each year's costs are multiplied by that."
        r.warn(sheet, message, "For a yearly rate, use the setting discount_rate instead.")


def warn_of_lost_interest(r: Remarks) -> None:
    """Salvage refunds, at the last year's value, all but one year's wear of what is built then."""
    for s in r.marked(r.has("interest_rate") & ~r.invests.any(axis=1)):
        entry = Entry("interest_rate", s)
        message = f"{r.label(entry)} has no effect: it has no investment to pay interest on."
        r.warn(entry, message, "Give it a capex_cost_power, or clear the value.")
    can_build = r.invests & (r["cap_max"] > 0) & (r["cap_new_max"] > 0)
    if not can_build.any():
        return
    is_free = can_build & np.isinf(r[LIFETIME])[:, None]
    if is_free.any():
        is_free &= weights.investment_weight(r.data).values <= 0
    for entry, where in r.each("capex_cost_power", is_free):
        message = (
            f"{r.owner(entry)} never wears out and pays no interest, so building it{where} is free."
        )
        r.advise(Entry(LIFETIME, entry.owner), message, f"Give a finite {LIFETIME}.", [entry])
    rate = float(r["discount_rate"])
    only_last = can_build[:, -1] & ~can_build[:, :-1].any(axis=1) & (r[LIFETIME] > 1)
    if r.data.attrs["accounting"] == "annuity" or not 0 < rate < 1 or not only_last.any():
        return
    sentence, cost = without_interest(r, r.marked(only_last)[0], rate)
    r.advise(Entry("discount_rate"), sentence, ANNUITY_REMEDY, [Entry("accounting"), cost])


def without_interest(r: Remarks, s: int, rate: float) -> tuple[str, Entry]:
    """What building in the last year costs, in a sentence, and the investment that it cites."""
    cost = r.entry(_cost(r, s).name, s, len(r.years) - 1)
    annuities = weights.annuity_factor(r.data.assign(discount_rate=rate)).values
    paid, annuity = (
        r.measure(cost.name, r.value(cost) * factor, 4)
        for factor in (1 / r[LIFETIME][s], annuities[s])
    )
    which = "the only" if len(r.years) == 1 else "the last"
    sentence = (
        f"What is built in {r.years[-1]}, {which} modelled year, pays no interest: a year of "
        f"{r.who(s)} costs {paid}, where its annuity at {typable(rate * 100)} % is {annuity}."
    )
    return sentence, cost


def warn_of_lifetimes(r: Remarks) -> None:
    if lacking := r.marked(r.invests.any(axis=1) & _has_default_lifetime(r)):
        costs = [_cost(r, s) for s in lacking]
        r.advise(
            costs[0],
            f"The investment in {listed(map(r.who, lacking), MOST_NAMED)} has no {LIFETIME}, so it "
            f"is spread over {PARAMETERS[LIFETIME].default} years and looks too cheap.",
            f"Give {LIFETIME}. A cost that is paid every year, such as an annuity, belongs in "
            "opex_cost_power.",
            costs,
        )
    if r.data.attrs["accounting"] == "annuity":
        return
    served = np.einsum("syb,y->sb", r.alive, weights.year_weight(r.data).values)
    # Without an investment, a short life is the way to let capacity fall.
    can_build = r.invests & (r["cap_max"] > 0) & (r["cap_new_max"] > 0)
    stretched = can_build & (served >= LONGEST_STRETCH * r[LIFETIME][:, None].clip(min=1))
    if worst := sorted(r.marked(stretched), key=lambda s: r[LIFETIME][s] / served[s].max()):
        s, *others = worst
        year, entry = int((served[s] * stretched[s]).argmax()), Entry(LIFETIME, s)
        names = dict.fromkeys(quoted(r.technologies[other]) for other in others)
        names.pop(quoted(r.technologies[s]), None)
        r.advise(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}, but what is built in {r.years[year]} serves "
            f"for {typable(served[s, year])}, since a modelled year stands for all years up to the "
            "next. So it looks too cheap."
            + f" The same goes for {listed(names, MOST_NAMED)}."
            * bool(names),
            "Model years that are closer together, or set accounting to annuity on the sheet "
            "settings.",
            [Entry(LIFETIME, other) for other in others],
        )


def warn_of_falling_limits(r: Remarks) -> None:
    """What is built cannot be retired early, so a later limit binds the years before it."""
    unmeant = _has_default_lifetime(r) | ~r.invests.any(axis=1)
    years = np.array(r.years)
    lasts = (years > years[:, None]) & (years - years[0] < r[LIFETIME][:, None, None])
    lasts &= unmeant[:, None, None]
    limits = {"cap_max": (lasts, r["cap_res_max"], r["cap_res_min"])}
    of_size = np.where(r.has("c_rate")[:, None], r["cap_res_max"] / r["c_rate"][:, None], 0)
    of_size = of_size * r.units.factor("power") / r.units.factor("energy") + r["storage_res_max"]
    limits["storage_max"] = lasts & r["storage"][:, None, None], of_size, np.zeros_like(of_size)
    if r.groups:
        factors = r["group_factor"]
        of_all = np.array([lasts[row != 0].all(axis=0) & (row >= 0).all() for row in factors])
        limits["group_cap_max"] = of_all, factors @ r["cap_res_max"], factors @ r["cap_res_min"]
    for name, (linked, old, kept) in limits.items():
        own = np.nan_to_num(r[name], nan=np.inf, posinf=np.inf)
        room = np.where(linked, (own - kept)[:, None], np.inf)
        most = room.min(axis=2).clip(min=0) + old
        for early, _ in r.each(name, most < own * (1 - INPUT_NOISE)):
            late = Entry(name, early.owner, int(room[r.index(early)].argmin()))
            year, later = (r.in_years([entry.year or 0]) for entry in (early, late))
            lifetime = Entry(LIFETIME, early.owner)
            stands = f"its {LIFETIME}" if early.of_group else f"the {r.cite(lifetime)}"
            r.advise(
                late,
                f"{r.label(late)} is {r.shown(late)} in {later}, and that limits {year} to "
                f"{r.measure(name, most[r.index(early)])} too: what is built stands "
                f"for {stands}.",
                f"To let it shrink, set {LIFETIME} to 1 if nothing is invested in it. Or give what "
                "stands already as cap_res_max.",
                [early] if early.of_group else [early, lifetime],
            )


def warn_of_building_limits(r: Remarks) -> None:
    most = np.minimum(r["cap_new_max"], r["cap_max"]).max(axis=1)
    for s in r.marked((most > 0) & (r["unit_size"] * (1 - INPUT_NOISE) > most)):
        entry = Entry("unit_size", s)
        r.warn(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}, but at most {r.measure('cap_max', most[s])} "
            "may be built in any year, so none can be.",
            "Lower unit_size, or raise cap_max and cap_new_max.",
            [r.first(name, s) for name in ("cap_max", "cap_new_max")],
        )
    for entry, where in r.each("cap_new_min", (r["cap_new_min"] > 0) & (r["capex_cost_base"] > 0)):
        r.warn(
            entry,
            f"{r.label(entry)} forces it to be built{where}, at its capex_cost_base.",
            "It is no least size of an optional plant. For a choice, remove it, or use unit_size.",
            [r.entry("capex_cost_base", entry.owner, entry.year)],
        )


def warn_of_old_stores(r: Remarks) -> None:
    """Without a c_rate, the power and the size that stand already are two inputs."""
    for given, lacking, cost, part in (
        ("cap_res_max", "storage_res_max", "capex_cost_storage", "size"),
        ("storage_res_max", "cap_res_max", "capex_cost_power", "power"),
    ):
        for s in r.marked(r.own_size & r.has(given) & r.has(cost) & ~r.has(lacking)):
            if not r.own_cell(Entry(lacking, s, 0)):
                message = (
                    f"{r.who(s)} has a {given} but no {lacking}, so all its {part} must be bought."
                )
                remedy = f"Give the {part} that stands already as {lacking}, even if it is 0."
                r.warn(r.first(given, s), message, remedy, [r.first(cost, s)])


def _has_default_lifetime(r: Remarks) -> np.ndarray:
    typed = [bool(r.own_cell(Entry(LIFETIME, s))) for s in range(len(r.names))]
    return ~r.has(LIFETIME) & ~np.array(typed)


def _cost(r: Remarks, subprocess: int) -> Entry:
    return r.first(next(name for name in _COSTS if r.has(name)[subprocess]), subprocess)
