"""What a caller may ask of a solve, and what it hears back meanwhile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, get_args

from energy_cli.basics.problems import UsageError
from energy_cli.basics.tolerances import (
    DEFAULT_GAP,
    DEFAULT_INTEGER_GAP,
    DEFAULT_MACHINE_GAP,
    SMALLEST_GAP,
)
from energy_cli.basics.wording import listed

if TYPE_CHECKING:
    import numpy as np

    from energy_cli.lp.program import Solution

Method = Literal["auto", "direct", "refine", "interior"]


@dataclass(frozen=True)
class Progress:
    """The stage that a run has reached. The bounds on the objective are in the user's money."""

    stage: str
    detail: str = ""
    lower: float | None = None
    upper: float | None = None


Listener = Callable[[Progress], None]
"""May be called from any thread."""


@dataclass(frozen=True)
class SolveOptions:
    solver: str = "highs"
    solver_options: Mapping[str, str | int | float | bool] = field(default_factory=dict)
    time_limit: float | None = None
    gap: float = DEFAULT_GAP
    method: Method = "auto"
    threads: int | None = None
    integer_gap: float = DEFAULT_INTEGER_GAP
    machine_gap: float = DEFAULT_MACHINE_GAP
    """These stand for `gap` with integers, and with some in each step. A user's gap sets all."""
    fallback: Mapping[str, "np.ndarray"] = field(default_factory=dict, compare=False)
    """Whole numbers by their family, for which a plan is known to exist."""

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            known = listed(get_args(Method), word="or")
            raise UsageError(f"There is no method '{self.method}'. Use {known}.")
        if self.method not in ("auto", "direct") and not self.leaves_solving_to_us:
            raise UsageError(
                f"The method {self.method} takes no other solver and no solver options. "
                "Use the method direct."
            )
        for gap in (self.gap, self.integer_gap, self.machine_gap):
            if not 0 <= gap < 1:
                raise UsageError(f"The gap {gap} is not from 0 to below 1. For 0.1 %, give 0.001.")
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"The time limit {self.time_limit} is not a positive number.")

    @property
    def leaves_solving_to_us(self) -> bool:
        """A solver and its options are meant for the LP in one piece."""
        return self.solver == "highs" and not self.solver_options

    @property
    def threading(self) -> dict[str, str | int | float | bool]:
        """For HiGHS, whose own number of threads can be set only once in a process."""
        return {"parallel": "off"} if self.threads == 1 else {}

    @property
    def search_gap(self) -> float:
        """For branch and bound: a little narrower, as fixing the integers moves the last digits."""
        return 0.9 * self.integer_gap

    def is_optimal(self, solution: "Solution") -> bool:
        if solution.has_machines:
            return solution.gap <= max(self.machine_gap, SMALLEST_GAP)
        return self.accepts(solution.gap, solution.has_integers)

    def ends_search(self, solution: "Solution") -> bool:
        return not solution.is_interim if solution.has_machines else self.is_optimal(solution)

    def accepts(self, gap: float, integers: bool = False) -> bool:
        return gap <= max(self.integer_gap if integers else self.gap, SMALLEST_GAP)
