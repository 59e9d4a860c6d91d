"""What a standard form will ask of the computer, known before anything large is set up."""

from dataclasses import dataclass

import numpy as np

from energy_cli.lp.interior.cores import Cores
from energy_cli.lp.interior.cuts import Span, spans_of
from energy_cli.lp.interior.graph import Graph
from energy_cli.lp.interior.pattern import Pattern
from energy_cli.lp.interior.standard import StandardForm

# Seconds on one core, fitted to the benchmarks. Only their ratios to each other and to those of
# `direct` decide anything.
PER_COLUMN = 110e-9
"""For all the solves and vector arithmetic of an iteration."""
PER_SPARSE, PER_DENSE, PER_BORDER = 0.7e-9, 0.08e-9, 0.4e-9
"""For a multiplication within steps, in the band and at its cuts, and in the border."""
PART_SECONDS = 0.015
"""Of an iteration. A part that takes less would spend it waiting for Python's lock."""
MOST_PARTS, FEWEST_STEPS = 16, 32
BASE_BYTES, BYTES_PER_COLUMN = 350e6, 420
"""For the libraries; and for the model, its LP and standard form, and the vectors of the path."""


@dataclass(frozen=True)
class YearAnalysis:
    """`seconds` are for an iteration. `kept` numbers last, and each thread needs `passing` more."""

    pattern: Pattern
    graph: Graph
    spans: list[Span]
    seconds: float
    kept: float
    passing: float

    @classmethod
    def of(cls, form: StandardForm, year: int) -> "YearAnalysis":
        pattern = Pattern.of(form, year)
        graph, steps, border = Graph(pattern), form.steps, len(pattern.border_nodes)
        near, far = (
            np.array([size(node) for node in graph.order], float)
            for size in (lambda n: len(graph.near[n]), lambda n: graph.far[n].bit_count())
        )
        ring, cut = len(graph.ring), len(graph.ring) * graph.reach
        sparse = ((near + far)[: graph.eliminated] ** 2).sum() / 2 + 4 * (near + far).sum()
        dense = ring * ((border + 2 * cut) ** 2 / 2 + cut * border)
        seconds = steps * (
            len(pattern.columns) * PER_COLUMN + sparse * PER_SPARSE + dense * PER_DENSE
        )

        def at_cuts(parts: int) -> float:
            return parts * cut * (parts * cut + border) ** 2 / 2 * PER_DENSE

        # One thread joins the parts, so that must stay a small share of the work.
        parts = MOST_PARTS
        while parts > 1 and (
            parts > min(seconds / PART_SECONDS, steps / FEWEST_STEPS)
            or at_cuts(parts) > seconds / 16
        ):
            parts //= 2
        spans = spans_of(steps, form.ring_starts, graph.reach, parts)
        cuts = ring * len({step for span in spans for step in span.cuts.tolist()})
        outer = border + 2 * cut
        factor = 3 * len(graph.order) + near[: graph.eliminated].sum() + ring * (cut + 1)
        # The border's sparse factorisation holds its block in several forms at once.
        kept = steps * factor + len(spans) * outer**2 + 2 * (cuts + border) ** 2 + 10 * border**2
        passing = min(steps, 16) * ((near + far).sum() + ring * outer) + outer**2
        seconds += at_cuts(parts) + border**3 / 3 * PER_BORDER
        return cls(pattern, graph, spans, seconds, kept, passing)


class Analysis:
    def __init__(self, form: StandardForm, cores: Cores) -> None:
        self.form = form
        self.years = cores.map(lambda year: YearAnalysis.of(form, year), range(form.years))
        self.seconds = sum(year.seconds for year in self.years)
        """For an iteration on one core."""
        passing = cores.count * max(year.passing for year in self.years)
        numbers = sum(year.kept for year in self.years) + passing
        self.bytes = BASE_BYTES + 8 * numbers + BYTES_PER_COLUMN * len(form.cost)


def least_seconds(form: StandardForm) -> float:
    """Of an iteration, by the border alone. For many places, even the analysis would take long."""
    touched = form.columns.annual & (~form.rows.annual @ abs(form.matrix) > 0)
    return form.years * float(touched.sum() / form.years) ** 3 / 3 * PER_BORDER
