"""Warnings: a system that can be solved, but is probably not the one that was meant."""

import numpy as np

from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.network import gaining_loops, similar
from energy_cli.checks.regional import cut_off_commodities
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import derived
from energy_cli.scenario.derived import anywhere
from energy_cli.scenario.parameters import COST_PARAMETERS, OUTSIDE, PARAMETERS, PROFILES, STEP
from energy_cli.scenario.peaks import charged
from energy_cli.scenario.regions import only_moves

BEST_EFFICIENCY = 10
"""Beyond any heat pump."""
LEAST_COP = 1.5
_MOST_SUGGESTED = 20


def warn_of_demands(r: Remarks) -> None:
    shaped, sized = r.has("output_profile"), r.is_demand
    if len(r[STEP]) > 1:
        for s in r.marked(
            sized & ~shaped & ~r.has("min_load", "ramp_max", "power_min") & ~r.two_way
        ):
            r.warn(
                r.entry("min_eout", s, r.least_energy[s].argmax()),
                f"The demand {r.who(s)} has no output_profile, so the plan may meet it in "
                "whichever time steps are cheapest.",
                "Give it an output_profile. For a steady demand, use 1 in every time step.",
            )
    forced = r.has("in_frac_min", "out_frac_min", "min_load", "demand", "power_min")
    forced |= r.in_groups_with("min_eout", "max_eout") | r.has("spec_co2")
    forced |= r.earns
    unsized = r.is_sink & shaped & ~sized & ~forced
    for s in r.marked(unsized & r.most_energy.any(axis=1)):
        if not any(r.own_cell(Entry("min_eout", s, year)) for year in range(len(r.years))):
            r.warn(
                r.first("output_profile", s),
                f"{r.who(s)} has an output_profile but no demand or min_eout, so it demands "
                "nothing: a profile gives only the shape.",
                "Give its yearly energy as demand.",
            )


def warn_of_loose_ends(r: Remarks) -> None:
    network = r.network
    # A store that gives back what it took neither makes a commodity nor uses it.
    converts = network.inputs != network.outputs
    made, used = (set(ends[converts]) | {OUTSIDE} for ends in (network.outputs, network.inputs))
    explained: set[object] = {c for cut in cut_off_commodities(network).values() for c in cut}
    for side, known, verb in (("input", made, "makes"), ("output", used, "uses")):
        flows = [f for f in r.flows if f"{f.side}put" == side and f.kind in ("main", "extra")]
        loose = [
            c
            for c in dict.fromkeys(f.commodity for f in flows)
            if c not in known and c not in explained
        ]
        if side == "output":
            loose = [commodity for commodity in loose if commodity in made]
        for count, commodity in enumerate(loose):
            entries = [r.entry_of(flow) for flow in flows if flow.commodity == commodity]
            idle = listed(dict.fromkeys(map(r.owner, entries)), MOST_NAMED)
            match = count < _MOST_SUGGESTED and similar(r, commodity, known)
            explained.add(match)
            hint = f"Did you mean {quoted(match)}? If not, add" if match else "Add"
            way = "from Dummy to it" if side == "input" else "from it to Dummy"
            r.warn(
                entries[0],
                f"No subprocess {verb} {quoted(commodity)}, so {idle} cannot run.",
                f"{hint} a subprocess that {verb} it, such as one {way}.",
                entries,
            )


def warn_of_percentages(r: Remarks) -> None:
    for name, marked in (
        ("efficiency", r["efficiency"] > BEST_EFFICIENCY),
        ("discount_rate", r["discount_rate"] >= 1),
        ("interest_rate", r["interest_rate"] >= 1),
    ):
        for entry, where in r.each(name, marked):
            value = r.value(entry)
            means = f"which means {typable(value * 100)} %"
            message = f"{r.label(entry)} is {typable(value)}{where}, {means}."
            r.warn(entry, message, f"For {typable(value)} %, write {typable(value / 100)}.")


def warn_of_efficiencies(r: Remarks) -> None:
    base, profile = r.grid("efficiency").max(axis=(1, 2)), r.grid("efficiency_profile")
    usual = np.median(profile, axis=(1, 2)) if r.has("efficiency_profile").any() else 1.0
    is_percentage, twice = usual > 2 * BEST_EFFICIENCY, np.minimum(base, usual) > LEAST_COP
    for s in r.marked(is_percentage | twice):
        entry, usually = r.first("efficiency_profile", s), float(np.median(profile[s]))
        r.warn(
            entry,
            f"{r.label(entry)} is about {typable(usually, 2)}, and multiplies its efficiency of "
            f"{typable(base[s])}: that makes {typable(usually * base[s], 2)}.",
            "If the profile is the whole efficiency, remove the other. For 90 %, write 0.9.",
            [r.first("efficiency", s)],
        )
    _warn_of_loops(r, (base > BEST_EFFICIENCY) | is_percentage | twice)


def _warn_of_loops(r: Remarks, explained: np.ndarray) -> None:
    network = r.network
    # What takes in a second commodity may well put out more than it takes of the first.
    explained = explained | r.has("extra_input")
    by_year = np.where(explained[:, None], 0, r.timeline.mean(network.gains))
    for year, gains in enumerate(by_year.T):
        # Only the share that a subprocess may take comes round again.
        gains = (gains * r["in_frac_max"].max(axis=1))[network.subprocess]
        gains = gains * network.factors[:, year]
        loops = gaining_loops(network.inputs, network.outputs, gains)
        for loop in loops:
            entries = [r.entry("efficiency", network.subprocess[arrow], year) for arrow in loop]
            way = " > ".join(quoted(network.inputs[arrow]) for arrow in [*loop[:8], loop[0]])
            through = listed(dict.fromkeys(map(r.owner, entries)), 8)
            when = f" in {r.years[year]}" if by_year.shape[1] > 1 else ""
            r.warn(
                max(entries, key=r.value),
                f"The loop {way} creates energy{when}: through {through}, "
                f"1 unit comes back as {typable(float(gains[loop].prod()))}.",
                "Correct the efficiencies, so that their product is 1 or less.",
                entries,
            )
        if loops:
            return


def warn_of_emissions_counted_twice(r: Remarks) -> None:
    """Where a plant emits just what its fuel's supply has emitted already."""
    rates, efficiency = (r.grid(name)[:, 0, 0] for name in ("spec_co2", "efficiency"))
    for plant in r.marked((rates > 0) & (r["input"] != OUTSIDE) & (r["input"] != r["output"])):
        fuels = (r["output"] == r["input"][plant]) & (r["input"] == OUTSIDE) & (rates > 0)
        same = np.isclose(rates, rates[plant] * np.array([[efficiency[plant]], [1]]), 0.05, 0)
        for fuel in r.marked(fuels & same.any(axis=0))[:1]:
            entry, supply = r.entry("spec_co2", plant, 0), r.entry("spec_co2", fuel, 0)
            r.warn(
                entry,
                f"{r.label(entry)} is {r.shown(entry)}, and {r.cite(supply, 0)} counts the CO2 of "
                "its fuel already, so it is counted twice.",
                "Put spec_co2 on the fuel's supply or on the plants that burn it, not on both.",
                [supply],
            )


def warn_of_sales(r: Remarks) -> None:
    """A revenue is a negative cost, and a line pays its running cost both ways."""
    price = derived.grid(r.data, derived.energy_price(r.data))
    for s in r.marked(r["two_way"] & ((r["input"] == OUTSIDE) | (r["output"] == OUTSIDE))):
        if price[s].any():
            r.warn(
                Entry("two_way", s),
                f"{r.who(s)} trades with {OUTSIDE} both ways at one running cost, so it pays as "
                "much for selling as for buying.",
                "Use two subprocesses, and give the one that sells a negative opex_cost_energy.",
            )
    mean = r.timeline.mean(price).mean(axis=1)
    # A dump may well cost something, but not what the same commodity is bought for.
    for s in r.marked(r.is_sink & (r.least_energy == 0).all(axis=1) & ~r.has("spec_co2")):
        sellers = (r["input"] == OUTSIDE) & (r["output"] == r["input"][s])
        bought = mean[sellers]
        is_like_a_price = ((bought > 0) & (bought < 4 * mean[s])).any()
        by_step = r.has("opex_cost_energy_profile")[s]
        if mean[s] > 0 and (by_step or is_like_a_price):
            r.advise(
                r.first("opex_cost_energy_profile" if by_step else "opex_cost_energy", s),
                f"{r.who(s)} has no demand, and pays for each unit of {quoted(r['input'][s])} "
                "that it takes.",
                "If it sells, make the price negative: a revenue is a negative cost.",
            )


def warn_of_costless_plants(r: Remarks) -> None:
    """Beside a rival that has costs, a plant with none at all has probably lost its own."""
    costly = r.has(*COST_PARAMETERS) | charged(r.data)
    is_stated = r.has("cap_res_max", "cap_min", "demand", "max_eout", "min_eout", "spec_co2")
    is_stated |= r.has(
        "cap_new_max", "out_frac_max", "in_frac_max", "inflow_profile", "extra_input"
    )
    is_stated |= r.in_groups_with("max_eout")
    makes = (r["output"] != OUTSIDE) & ~only_moves(r.data) & ~r["storage"]
    is_source = r["input"] == OUTSIDE
    # That one has a warning of its own.
    is_unlimited_weather = r.has("availability_profile", "technical_availability") & ~r.has(
        "cap_max"
    )
    # What only passes a commodity on is a helper row.
    is_plant = is_source | r.has("efficiency", "efficiency_profile")
    can_run = anywhere(r["cap_max"])
    for s in r.marked(makes & is_plant & can_run & ~(costly | is_stated | is_unlimited_weather)):
        rivals = makes & (r["output"] == r["output"][s])
        rivals &= costly if is_source[s] else r.invests.any(axis=1)
        if rivals.any():
            (r.advise if is_source[s] else r.note)(
                Entry("subprocess", s),
                f"{r.who(s)} has no cost at all{'' if is_source[s] else ' but that of its input'}, "
                f"unlike {r.who(int(rivals.argmax()))}, which also makes {quoted(r['output'][s])}.",
                "Give it a capex_cost_power or an opex_cost_energy. If it stands already, give its "
                "capacity as cap_res_max and as cap_max.",
            )


def warn_of_profiles(r: Remarks) -> None:
    for s in r.marked(~anywhere(r["availability_profile"])):
        entry = r.first("availability_profile", s)
        message = f"{r.label(entry)} is 0 in every modelled time step, so it can never run."
        r.advise(
            entry, message, "Check the column. To switch it off on purpose, set max_eout to 0."
        )
    for p in map(PARAMETERS.__getitem__, PROFILES):
        if r.dims(p.name) == p.dims:
            continue
        given = np.asarray(r.is_given(p.name).any(axis=2))
        for s in r.marked(anywhere(given) & anywhere(~given)):
            lacking = [
                y
                for y in r.marked(~given[s] & (r.most_energy[s] > 0) & (r["cap_max"][s] > 0))
                if not r.own_cell(Entry(p.name, s, y))
            ]
            if lacking:
                entry = r.first(p.name, s)
                r.warn(
                    entry,
                    f"{r.label(entry)} is not given for {r.in_years(lacking)}, so it is "
                    f"{typable(p.default)} there in every time step.",
                    "Give it for every modelled year: rows with no year hold for all others.",
                )
