"""How the steps are cut into windows, so that those of one round share no row."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from energy_cli.lp.interior import Structure
from energy_cli.lp.program import Indices, Program

CORE, MARGIN = 30, 9
"""The fewest steps that a window settles, and that it sees beyond those on either side."""
TRIAL_STEPS, TRIALS = 24, 40


@dataclass(frozen=True)
class Span:
    """Steps of one ring in one year. `first` and `end` count from its start, and wrap round."""

    year: int
    ring: range
    first: int
    end: int

    def steps(self, margin: int = 0) -> Indices:
        if self.end - self.first + 2 * margin >= len(self.ring):
            return np.array(self.ring)
        return self.ring.start + np.arange(self.first - margin, self.end + margin) % len(self.ring)


class Timetable:
    """`columns` are by kind, year and step. Raises `NotApplicable`."""

    def __init__(self, program: Program) -> None:
        relaxed = replace(program, lp=program.lp.relaxed())
        structure, self.columns = Structure.of(relaxed), relaxed.by_step()[0]
        self.is_annual_row, self.is_annual = structure.rows.annual, structure.columns.annual
        self.margin = max(MARGIN, 3 * structure.reach // 2)
        self._core = max(CORE, 2 * self.margin + structure.reach)
        self._trial = max(TRIAL_STEPS, 4 * structure.reach)
        ends = [*structure.ring_starts[1:], structure.steps]
        rings = list(map(range, structure.ring_starts, ends))
        self._rings = [(year, ring) for year in range(structure.years) for ring in rings]
        self.steps = structure.years * structure.steps

    def rounds(self, shifted: bool = False) -> tuple[list[Span], list[Span]]:
        """Every other span, and then those between. A short ring is one span."""
        first, second = [], []
        for year, ring in self._rings:
            count = 2 * (len(ring) // (2 * self._core)) or 1
            edges = np.arange(count + 1) * len(ring) // count + shifted * (self._core // 2)
            spans = [Span(year, ring, *pair) for pair in pairwise(edges.tolist())]
            first += spans[::2]
            second += spans[1::2]
        return first, second

    def sample(self) -> list[Span]:
        """Short spans from all over the years. Each begins an hour later in its day, roughly."""
        spans = [
            Span(year, ring, first, min(first + self._trial, len(ring)))
            for year, ring in self._rings
            for first in range(0, len(ring), self._trial + (len(ring) > 3 * self._trial))
        ]
        picks = np.linspace(0, len(spans), min(TRIALS, len(spans)), endpoint=False)
        return [spans[int(pick)] for pick in picks]

    def columns_in(self, year: int, steps: Indices) -> Indices:
        found = self.columns[:, year, steps].ravel()
        return found[found >= 0]
