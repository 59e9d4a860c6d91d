"""What is asked of another solver, and what it says."""

from dataclasses import dataclass

import numpy as np

from energy_cli.lp.options import SolveOptions
from energy_cli.lp.program import LP, Floats
from energy_cli.lp.watch import Watch


@dataclass(frozen=True)
class Request:
    lp: LP
    options: SolveOptions
    watch: Watch
    seconds: float

    @property
    def has_integers(self) -> bool:
        return len(self.lp.integers) > 0

    def settings(self, time_limit: str, gap: str) -> dict[str, str | int | float | bool]:
        """Under the solver's names for these two. The user's own options come last, and win."""
        ours = {
            time_limit: max(int(self.seconds), 1) if self.seconds < 1e9 else None,
            gap: self.options.search_gap if self.has_integers else None,
        }
        given = {name: value for name, value in ours.items() if value is not None}
        return {**given, **self.options.solver_options}


@dataclass(frozen=True)
class Answer:
    """`duals` are for an LP, and `bound` is for a MILP.

    `ending` is "optimal", "time limit", "infeasible", "unbounded", "infeasible or unbounded", or
    else the solver's own words.
    """

    ending: str
    values: Floats | None = None
    duals: Floats | None = None
    bound: float = -np.inf
