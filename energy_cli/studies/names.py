"""Names as they are typed on the command line: in any case, and with the wildcards * and ?."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import xarray as xr

from energy_cli.basics.problems import UsageError
from energy_cli.basics.wording import quoted
from energy_cli.reading.names import key, suggestion
from energy_cli.scenario.parameters import GROUP, SUBPROCESS
from energy_cli.scenario.regions import technologies


def matching(pattern: str, names: Iterable[str]) -> list[str]:
    """A name that is spelt just so wins, even if it holds a wildcard."""
    known, wanted = list(names), key(pattern)
    expression = re.sub(r"(\\\*)+", ".*", re.escape(wanted)).replace(r"\?", ".")
    exact = [name for name in known if key(name) == wanted]
    return exact or [name for name in known if re.fullmatch(expression, key(name))]


def subprocesses_or_groups(pattern: str, data: xr.Dataset) -> tuple[list[str], list[str]]:
    """The first to have a match: subprocesses, as `wind` or `wind@north`; groups; processes."""
    names, kinds, processes = data[SUBPROCESS].values, technologies(data), data["process"].values
    if found := matching(pattern, [*names, *kinds]):
        return names[np.isin(names, found) | np.isin(kinds, found)].tolist(), []
    if found := groups(pattern, data):
        return [], found
    return names[np.isin(processes, matching(pattern, processes))].tolist(), []


def groups(pattern: str, data: xr.Dataset) -> list[str]:
    return matching(pattern, _groups(data))


def unknown(option: str, pattern: str, searched: Sequence[xr.Dataset]) -> UsageError:
    known = [n for d in searched for n in (*technologies(d), *_groups(d), *d[SUBPROCESS].values)]
    kind = "subprocess or group" if any(map(_groups, searched)) else "subprocess"
    remedy = suggestion(pattern, dict.fromkeys(known))
    return UsageError(f"{option}: there is no {kind} {quoted(pattern)}. {remedy}")


def _groups(data: xr.Dataset) -> list[str]:
    return data[GROUP].values.tolist() if GROUP in data.coords else []
