"""What a caller may ask of a solve, and what it hears back meanwhile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal, get_args

from energy_cli.problems import UsageError
from energy_cli.tolerances import DEFAULT_GAP, DEFAULT_INTEGER_GAP, SMALLEST_GAP

Method = Literal["auto", "direct", "refine"]


@dataclass(frozen=True)
class Progress:
    """The stage that a run has reached. The bounds on TOTEX are in the workbook's money."""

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
    """Stands for `gap` where there are integers. Callers set both to a gap that a user gives."""

    def __post_init__(self) -> None:
        if self.method not in get_args(Method):
            raise UsageError(f"There is no method '{self.method}'. Use auto, direct or refine.")
        if self.method == "refine" and self.solver != "highs":
            raise UsageError("The method refine works with HiGHS only. Use the method direct.")
        if self.method == "refine" and self.solver_options:
            raise UsageError(
                "The method refine sets HiGHS's options itself. Use the method direct."
            )
        if not 0 <= self.gap < 1:
            raise UsageError(f"The gap {self.gap} is not from 0 to below 1. For 0.1 %, give 0.001.")
        if self.time_limit is not None and not self.time_limit > 0:
            raise UsageError(f"The time limit {self.time_limit} is not a positive number.")

    def accepts(self, gap: float, integers: bool = False) -> bool:
        return gap <= max(self.integer_gap if integers else self.gap, SMALLEST_GAP)
