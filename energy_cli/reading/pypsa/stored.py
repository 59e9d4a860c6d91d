"""A network's tables as they are stored, whatever the kind of file."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from energy_cli.reading import limits
from energy_cli.reading.findings import refusal
from energy_cli.reading.pypsa.attributes import CARRIERS, Kind


@dataclass
class Table:
    """`static` is by scenario and name. A series is by its own names, scenario and snapshot.

    `unread` are the other columns, and `curves` the attributes that are given piecewise.
    """

    names: list[str]
    static: dict[str, np.ndarray] = field(default_factory=dict)
    series: dict[str, tuple[list[str], np.ndarray]] = field(default_factory=dict)
    unread: list[str] = field(default_factory=list)
    curves: list[str] = field(default_factory=list)


@dataclass
class Stored:
    """`snapshots` has their labels and weights as columns. `periods` is by year."""

    about: dict[str, str]
    snapshots: pd.DataFrame
    periods: pd.DataFrame
    scenarios: dict[str, float]
    tables: dict[str, Table]
    unknown_tables: list[str]
    digest: str


def is_wanted(kind: Kind, attribute: str) -> bool:
    """A global constraint may name any column of the carriers."""
    return kind is CARRIERS or kind.is_read(attribute)


def check_size(what: str, count: int, most: int = limits.SUBPROCESS_STEPS) -> None:
    if count > most:
        message = f"The network is too large: it has {count:,} {what}, and the limit is {most:,}."
        raise refusal(message, "Cluster it, or keep fewer snapshots.")
