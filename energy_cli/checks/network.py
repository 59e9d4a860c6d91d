"""The system as a graph: commodities, with subprocesses as arrows between them."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from energy_cli.basics.tolerances import SHARE_NOISE
from energy_cli.checks.citing import Citations, Entry
from energy_cli.reading.names import nearest
from energy_cli.scenario import derived
from energy_cli.scenario.parameters import OUTSIDE
from energy_cli.scenario.regions import AT, region_of

_ANY_GAIN = 1e-14
"""A few roundings of a logarithm: a proof must allow for even the faintest gain."""
_NEAR = 0.8


class Network:
    """Each subprocess is an arrow at its own position. Its further flows are arrows after those.

    `factors` are what an arrow carries for each unit of its subprocess's output, by year.
    """

    def __init__(self, given: Citations) -> None:
        self.given = given
        arrows = [
            flow
            if flow.side == "out"
            else flow._replace(commodity=flow.far_end, far_end=flow.commodity)
            for flow in given.flows
            if flow.kind in ("extra", "inflow") or (flow.side == "out" and flow.is_traded)
        ]
        self.subprocess = np.array([arrow.subprocess for arrow in arrows], np.intp)
        self.inputs = np.array([arrow.far_end for arrow in arrows], object)
        self.outputs = np.array([arrow.commodity for arrow in arrows], object)
        self.factors = np.array(
            [np.resize(arrow.coefficient, len(given.years)) for arrow in arrows]
        )
        charging = np.where(given["storage"], given["efficiency_charge"], 1.0)[:, None, None]
        self.gains = given.grid(derived.efficiency(given.data)) * charging
        """Energy out over energy in, by subprocess, year and step. A store may lose more."""

    def unsupplied(self) -> set[str]:
        """Commodities that no energy can reach, from the outside or a loop that might make it."""
        inputs, outputs = self.inputs, self.outputs
        cut_off = {*inputs, *outputs} - reached(inputs, outputs, {OUTSIDE})
        best = self.gains.max(axis=(1, 2))[self.subprocess] * self.factors.max(axis=1)
        gains = np.where([taken in cut_off for taken in inputs], best, 0.0)
        # Energy can also go round a loop without losses, which matters only where it is made to.
        forced = self.given.least_energy.any(axis=1) | self.given.has("min_load")
        is_forced = (gains > 0) & np.isin(outputs, list(cut_off)) & forced[self.subprocess]
        loops = gaining_loops(
            inputs, outputs, gains, -SHARE_NOISE if is_forced.any() else _ANY_GAIN
        )
        in_loops = {inputs[arrow] for loop in loops for arrow in loop}
        return cut_off - reached(inputs, outputs, in_loops)

    def dead_ends(self, commodity: str) -> list[Entry]:
        """The inputs at which the ways to an unsupplied commodity begin."""
        inputs, outputs = self.inputs, self.outputs
        converts = inputs != outputs
        upstream = reached(outputs, inputs, {commodity})
        roots = upstream - set(outputs[converts]) or upstream
        order = np.argsort(~converts[: len(self.given.names)], kind="stable")
        return [Entry("input", int(s)) for s in order if inputs[s] in roots]


def similar(given: Citations, commodity: str, known: set[str]) -> str | None:
    """The commodity that a misspelt one may mean. That of another region is no misspelling."""
    region = region_of(given.data)
    here = region.get(commodity, "")
    suffix = AT + here if here else ""
    carriers = [name.removesuffix(suffix) for name in sorted(known) if region.get(name, "") == here]
    match = nearest(commodity.removesuffix(suffix), carriers, _NEAR)
    return match and match + suffix


def reached(inputs: np.ndarray, outputs: np.ndarray, starts: set[str]) -> set[str]:
    """The commodities to which arrows lead from `starts`, and those."""
    leads_to = defaultdict(set)
    for taken, made in zip(inputs, outputs, strict=True):
        leads_to[taken].add(made)
    found, waiting = set(starts), list(starts)
    while waiting:
        new = leads_to[waiting.pop()] - found
        found |= new
        waiting += new
    return found


def gaining_loops(
    inputs: np.ndarray, outputs: np.ndarray, gains: NDArray[np.float64], margin: float = SHARE_NOISE
) -> list[list[int]]:
    """Loops of subprocesses whose gains multiply to more than 1. Any other such loop meets one."""
    usable = (inputs != OUTSIDE) & (outputs != OUTSIDE) & (gains > 0)
    commodities, ends = np.unique(np.concatenate([inputs, outputs]), return_inverse=True)
    starts, ends = np.split(ends, 2)
    loops = []
    while (gains[usable] > 1 + margin).any():
        arrows = np.flatnonzero(usable)
        lengths = np.log(gains[arrows]) - margin
        loop = _positive_cycle(starts[arrows], ends[arrows], lengths, len(commodities))
        if not loop:
            break
        loops.append([int(arrow) for arrow in arrows[loop]])
        usable[loops[-1]] = False
    return loops


def _positive_cycle(
    starts: np.ndarray, ends: np.ndarray, lengths: NDArray[np.float64], nodes: int
) -> list[int]:
    """By Bellman and Ford. (SciPy's version says that there is such a cycle, but not where.)"""
    longest, last_arrow = np.zeros(nodes), np.full(nodes, -1)
    for _ in range(nodes + 1):
        offers = longest[starts] + lengths
        better = np.flatnonzero(offers > longest[ends])
        if not len(better):
            return []
        better = better[np.argsort(offers[better])]
        longest[ends[better]], last_arrow[ends[better]] = offers[better], better
    path: list[int] = []
    arrow = int(better[-1])
    while arrow >= 0 and arrow not in path:
        path.append(arrow)
        arrow = int(last_arrow[starts[arrow]])
    return path[path.index(arrow) :][::-1] if arrow >= 0 else []
