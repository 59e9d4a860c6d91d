"""Warnings: a system that can be solved, but is probably not the one that was meant."""

import numpy as np

from energy_cli.checks import network
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.remarks import Remarks
from energy_cli.reading.names import nearest
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import OUTSIDE, STEP
from energy_cli.wording import listed, quoted, typable

BEST_EFFICIENCY = 10
"""Beyond any heat pump."""
HOURS_OF_A_LEAP_YEAR = 8784
_NEAR = 0.8
_MOST_SUGGESTED = 20


def similar(commodity: str, known: set[str]) -> str | None:
    return nearest(commodity, sorted(known), _NEAR)


def warn_of_demands(r: Remarks) -> None:
    demand = derived.is_sink(r.data).values
    shaped, sized = r.has("output_profile"), derived.is_demand(r.data).values
    if len(r[STEP]) > 1:
        for s in map(int, np.flatnonzero(demand & sized & ~shaped)):
            r.warn(
                r.entry("min_eout", s, r.least_energy[s].argmax()),
                f"The demand {r.who(s)} has no output_profile, so the plan may meet it in "
                "whichever time steps are cheapest.",
                "Give it an output_profile. For a steady demand, use 1 in every time step.",
            )
    unforced = ~(r["in_frac_min"] + r["out_frac_min"]).any(axis=1) & r.most_energy.any(axis=1)
    for s in map(int, np.flatnonzero(demand & shaped & ~sized & unforced)):
        if not any(r.own_cell(Entry("min_eout", s, year)) for year in range(len(r.years))):
            r.warn(
                Entry("output_profile", s),
                f"{r.who(s)} has an output_profile but no min_eout, so it demands nothing: "
                "a profile gives only the shape.",
                "Give the yearly demand as min_eout.",
            )


def warn_of_loose_ends(r: Remarks) -> None:
    # A store that gives back what it took neither makes a commodity nor uses it.
    net = network.Network(r)
    converts = net.inputs != net.outputs
    made, used = (set(ends[converts]) | {OUTSIDE} for ends in (net.outputs, net.inputs))
    explained: set[object] = set()
    for side, known, verb in (("input", made, "makes"), ("output", used, "uses")):
        loose = [c for c in dict.fromkeys(r[side]) if c not in known]
        if side == "output":
            loose = [commodity for commodity in loose if commodity in made - explained]
        for count, commodity in enumerate(loose):
            entries = [Entry(side, int(s)) for s in np.flatnonzero(r[side] == commodity)]
            idle = listed([r.owner(entry) for entry in entries], MOST_NAMED)
            match = count < _MOST_SUGGESTED and similar(commodity, known)
            explained.add(match)
            hint = f"Did you mean {quoted(match)}? If not, add" if match else "Add"
            way = "from Dummy to it" if side == "input" else "from it to Dummy"
            r.warn(
                entries[0],
                f"No subprocess {verb} {quoted(commodity)}, so {idle} cannot run.",
                f"{hint} a subprocess that {verb} it, such as one {way}.",
                entries,
            )


def warn_of_efficiencies(r: Remarks) -> None:
    efficiency = r["efficiency"]
    percent = efficiency > BEST_EFFICIENCY
    for entry, _ in r.each("efficiency", percent):
        value = r.value(entry)
        r.warn(
            entry,
            f"{r.label(entry)} is {typable(value)}, which means {typable(value * 100)} %.",
            f"For {typable(value)} %, write {typable(value / 100)}.",
        )
    # Only the share that a subprocess may take comes round again.
    gains = network.Network(r).gains.min(axis=(1, 2)) * r["in_frac_max"].max(axis=1)
    gains[r.those(percent)] = 0
    for loop in network.gaining_loops(r["input"], r["output"], gains):
        entries = [r.entry("efficiency", s, 0) for s in loop]
        way = " > ".join(quoted(r["input"][s]) for s in [*loop[:8], loop[0]])
        r.warn(
            max(entries, key=r.value),
            f"The loop {way} creates energy: through {listed([r.who(s) for s in loop], 8)}, "
            f"1 unit comes back as {typable(float(gains[loop].prod()))}.",
            "Correct the efficiencies, so that their product is 1 or less.",
            entries,
        )


def warn_of_lifetimes(r: Remarks) -> None:
    gaps = np.diff(r.years)
    outlived = r["technical_lifetime"][:, None] < gaps
    for s in map(int, np.flatnonzero(outlived.any(axis=1))):
        year, entry = int(outlived[s].argmax()), Entry("technical_lifetime", s)
        effect = ", so it looks too cheap" if r["capex_cost_power"][s].any() else ""
        r.warn(
            entry,
            f"{r.label(entry)} is {r.shown(entry)}, less than the {gaps[year]} years from "
            f"{r.years[year]} to {r.years[year + 1]}. One investment will serve for all of "
            f"them{effect}.",
            "Model years that are closer together, or add the replacements to capex_cost_power.",
        )


def warn_of_idle_inputs(r: Remarks) -> None:
    storage_values = {
        "c_rate": ~np.isnan(r["c_rate"]),
        "efficiency_charge": r["efficiency_charge"] != 1,
    }
    for s in map(int, np.flatnonzero(~r["storage"] & np.any([*storage_values.values()], axis=0))):
        entries = [Entry(name, s) for name, given in storage_values.items() if given[s]]
        r.warn(
            entries[0],
            f"{r.who(s)} is not marked as storage, so the model ignores its "
            f"{listed([entry.name for entry in entries])}.",
            "If it is a store, mark it as one. If not, clear the value.",
            [*entries, Entry("storage", s)],
        )
    in_circles = (r["input"] == r["output"]) & (r["input"] != OUTSIDE) & ~r["storage"]
    for s in map(int, np.flatnonzero(in_circles & ~storage_values["c_rate"])):
        if not storage_values["efficiency_charge"][s]:
            r.warn(
                Entry("output", s),
                f"{r.who(s)} turns {quoted(r['input'][s])} into itself, but is not marked as "
                "storage, so it carries nothing from one time step to the next.",
                "If it is a store, mark it as one and give it a c_rate.",
                [Entry("storage", s)],
            )


def warn_of_settings(r: Remarks) -> None:
    if (rate := float(r["discount_rate"])) >= 1:
        r.warn(
            Entry("discount_rate"),
            f"discount_rate is {typable(rate)}, which means {typable(rate * 100)} % a year.",
            f"For {typable(rate)} %, write {typable(rate / 100)}.",
        )
    steps, dt = len(r[STEP]), float(r["dt"])
    if steps * dt > HOURS_OF_A_LEAP_YEAR * 1.01 and np.isnan(r["w"]):
        r.findings.warn(
            r.cell(Entry("dt")) or r.cell(Entry("year")),
            f"{steps} time steps of {typable(dt)} h last {typable(steps * dt)} h, "
            "more than a year.",
            "Set dt to the length of one step in hours: 0.25 for quarter hours. "
            "If the steps are meant to cover several years of weather, all is well.",
            dt,
        )
