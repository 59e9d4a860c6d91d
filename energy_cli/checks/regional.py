"""Warnings that only a workbook with regions can get."""

from collections import defaultdict

import numpy as np

from energy_cli.basics.wording import listed, quoted, typable
from energy_cli.checks.citing import MOST_NAMED, Entry
from energy_cli.checks.network import Network
from energy_cli.checks.remarks import Remarks
from energy_cli.scenario import regions
from energy_cli.scenario.parameters import PARAMETERS, PROFILES
from energy_cli.scenario.regions import AT


def unconnected_regions(network: Network) -> set[str]:
    """Those into which no line leads."""
    region = regions.region_of(network.given.data)
    ends = [
        (region.get(a), region.get(b)) for a, b in zip(network.inputs, network.outputs, strict=True)
    ]
    names = set(regions.region_names(network.given.data))
    return names - {to for start, to in ends if start and start != to} if len(names) > 1 else set()


def cut_off_commodities(network: Network) -> dict[str, list[str]]:
    """By unconnected region, what its demands ask for and it cannot make."""
    given, found = network.given, defaultdict(list)
    if unconnected := unconnected_regions(network):
        region, unsupplied = regions.region_of(given.data), network.unsupplied()
        for commodity in dict.fromkeys(given["input"][given.is_demand]):
            if commodity in unsupplied and region[commodity] in unconnected:
                found[region[commodity]].append(commodity)
    return found


def warn_of_cut_off_regions(r: Remarks) -> None:
    for region, commodities in cut_off_commodities(r.network).items():
        users = [Entry("input", s) for s in r.marked(np.isin(r["input"], commodities))]
        r.findings.add(
            "warning",
            r.scenario.sources.cell("region", region) or r.cell(users[0]),
            f"The region {quoted(region)} is cut off: no line leads into it, and it cannot supply "
            f"itself with {listed(map(quoted, commodities), MOST_NAMED)}.",
            "Add a line from another region, or list it in the column regions of a supply.",
            region,
            r.related(users, None),
        )


def warn_of_missing_profiles(r: Remarks) -> None:
    if "technology" not in r.data:
        return
    technologies = r.technologies
    is_instance = np.array([AT in name for name in r.names])
    can_run = is_instance & ((r["cap_max"] > 0) & (r.most_energy > 0)).any(axis=1)
    for p in map(PARAMETERS.__getitem__, PROFILES):
        given = r.has(p.name) & is_instance
        # A demand without a shape has a warning of its own.
        counts = can_run & ~(r.is_sink & (p.name == "output_profile"))
        for technology in dict.fromkeys(technologies[given]):
            siblings = technologies == technology
            lacking = [
                s
                for s in r.marked(siblings & ~given & counts)
                if not r.own_cell(Entry(p.name, s, 0))
            ]
            if lacking:
                entry = r.first(p.name, r.marked(siblings & given)[0])
                effect = (
                    "the timing is free"
                    if np.isnan(p.default)
                    else f"it is {typable(p.default)} in every time step"
                )
                r.warn(
                    entry,
                    f"{p.name} is given for {r.owner(entry)}, but not for "
                    f"{listed(map(r.who, lacking), MOST_NAMED)}, where {effect}.",
                    f"Add a column for each, or one called {quoted(technology)} for them all.",
                )
