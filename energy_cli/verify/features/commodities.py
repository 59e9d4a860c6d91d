"""The balance of each commodity, and the shares in it."""

from collections.abc import Iterator

import numpy as np

from energy_cli.scenario.parameters import COMMODITY
from energy_cli.verify.residuals import CO_T, CS_T, Residual
from energy_cli.verify.sizes import Sizes
from energy_cli.verify.terms import Array, Terms


def in_year(v: Terms, sizes: Sizes) -> Iterator[Residual]:
    made, used = _total(v, "Pout", v.output, v.input), _total(v, "Pin", v.input, v.output)
    floor = sizes.commodity_floor
    peak = np.maximum(sizes.peak(made, floor), sizes.peak(used, floor))[:-1]
    yield Residual("power balance", CO_T, abs(made - used)[:-1], peak)

    hours = v.step_hours
    for name, side, total, commodity in (
        ("Enetgen", "out", made, v.output),
        ("Enetcons", "in", used, v.input),
    ):
        yield Residual(name, CO_T, abs(v[name] - total[:-1] * hours), peak * hours)
        # Shares of 0 and 1 follow from flows that are not negative.
        for bound, sign, default in (("min", 1, 0), ("max", -1, 1)):
            share = v[f"{side}_frac_{bound}"]
            rows = np.flatnonzero(share != default)
            whole = total[commodity[rows]]
            missed = sign * (share[rows] * whole - v[f"P{side}"][rows])
            scale = sizes.peak(whole, floor[commodity[rows]])
            yield Residual(f"{side}_frac_{bound}", CS_T, missed, scale, rows)


def _total(v: Terms, name: str, forward: np.ndarray, backward: np.ndarray) -> Array:
    totals = np.zeros((v.outside + 1, len(v.steps)))
    for s, power in enumerate(v[name]):
        reverse = v[f"{name}_reverse"][s] if v.two_way[s] else 0
        totals[forward[s]] += power - reverse
        totals[backward[s]] += reverse
    if (extra := f"extra_{name[1:]}put") in v.data:
        named = v.data[f"{extra}_commodity"].values
        owners, ports = np.nonzero(v[extra])
        commodities = v.data.indexes[COMMODITY].get_indexer(named[owners, ports])
        np.add.at(totals, commodities, v[extra][owners, ports, None] * v["Pout"][owners])
    return totals
