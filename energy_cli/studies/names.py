"""Names as they are typed on the command line: in any case, and with the wildcards * and ?."""

import re
from collections.abc import Iterable

import xarray as xr

from energy_cli.reading.names import key
from energy_cli.scenario.parameters import SUBPROCESS


def matching(pattern: str, names: Iterable[str]) -> list[str]:
    """A name that is spelt just so wins, even if it holds a wildcard."""
    known, wanted = list(names), key(pattern)
    expression = re.sub(r"(\\\*)+", ".*", re.escape(wanted)).replace(r"\?", ".")
    exact = [name for name in known if key(name) == wanted]
    return exact or [name for name in known if re.fullmatch(expression, key(name))]


def subprocesses(pattern: str, data: xr.Dataset) -> list[str]:
    """Those with such a name or, if there are none, those of such a process."""
    names = data[SUBPROCESS].values
    processes = matching(pattern, data["process"].values)
    return matching(pattern, names) or names[data["process"].isin(processes).values].tolist()
