"""What a caller may ask of a solve, and what it hears back meanwhile."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

Method = Literal["auto", "direct", "refine"]
DEFAULT_GAP = 1e-6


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
